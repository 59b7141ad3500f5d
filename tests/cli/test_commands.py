"""The commands that work in one process."""

import csv
import io

import pytest
from support.projects import STOCKS, contents, edit, write_catch, write_project, write_rows

import donghai
from donghai.cli import main
from donghai.cli.parser import parse


@pytest.fixture
def call(capsys):
    def call(*arguments, status=0):
        capsys.readouterr()
        assert main(list(map(str, arguments))) == status
        out, err = capsys.readouterr()
        return list(csv.DictReader(io.StringIO(out))), err

    return call


def values(rows, quantity):
    return [float(row["estimate"]) for row in rows if row["quantity"] == quantity]


def test_fit_prints_the_estimates_alone_and_says_what_it_assumed(call, tmp_path):
    rows, said = call("fit", "--catch", write_catch(tmp_path / "c.csv"), "--method", "cmsy")
    assert list(rows[0])[:7] == ["stock", "method", "quantity", "estimate", "lower", "upper", "unit"]
    assert {(row["stock"], row["method"]) for row in rows} == {(stock, "cmsy") for stock in STOCKS}
    assert "Medium" in said


@pytest.mark.parametrize("method", ["cmsy", "bsm"])
def test_kg_t_and_kt_give_the_same_status_with_a_prior_on_k(tmp_path, method):
    results = []
    for scale in (1000, 1, 0.001):
        catch = write_catch(tmp_path / "c.csv", ["cod"], scale, index=True)
        estimates = donghai.fit(catch, method=method, settings={"priors.k": [5e4 * scale, 3e5 * scale]})["estimates"]
        found = estimates.set_index("quantity").estimate
        results.append([found["b_bmsy"], found["f_fmsy"], found["msy"] / scale])
    assert results[0] + results[2] == pytest.approx(results[1] * 2, rel=1e-6)


def test_a_stock_keeps_its_numbers_whatever_the_others(call, tmp_path):
    fit = ("fit", "--catch", write_catch(tmp_path / "c.csv"), "--method", "cmsy")
    assert call(*fit, "--only", "带鱼")[0] == [row for row in call(*fit)[0] if row["stock"] == "带鱼"]
    assert values(call(*fit, "--set", "seed=2")[0], "msy") != values(call(*fit)[0], "msy")


def test_fit_ends_with_3_when_a_stock_has_no_answer(call, tmp_path):
    catch = write_catch(tmp_path / "c.csv")
    edit(catch, r"^cod,(199|200).*\n", "")
    rows, said = call("fit", "--catch", catch, "--method", "cmsy", status=3)
    assert {row["stock"] for row in rows} == set(STOCKS[1:])
    assert "cod: The catch series is too short: it has 5 years" in said
    assert "too short" in call("check", "--catch", catch, status=2)[1]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--method", "cmsy", "--set", "headline=cmsi"], "`cmsy`"),
        (["--method", "cmsy", "--only", "codd"], "Did you mean `cod`?"),
        (["--method", "cmsy", "--set", "priors.ned=[0.1,0.2]"], "Did you mean `end`?"),
        (["--method", "cmsy", "--set", "seed"], "KEY=VALUE"),
        (["--method", "cmsy", "--set", "per_stock.ling.seed=2"], "There is no stock ling."),
        (["--method", "cmsy", "--set", "series.indices=survey"], "There is no index survey."),
        (["--method", "cmsy", "--stocks", "nowhere.csv"], "nowhere.csv"),
    ],
)
def test_a_mistake_ends_with_2_and_a_mend(call, tmp_path, arguments, said):
    rows, error = call("fit", "--catch", write_catch(tmp_path / "c.csv"), *arguments, status=2)
    assert not rows
    assert said in error


def test_a_grid_that_is_too_large_or_wrong_is_refused_before_any_fit(call, tmp_path):
    axes = ", ".join(f"cmsy.{name}: {list(range(300))}" for name in ("pairs", "process_sd", "catch_cv"))
    write_project(tmp_path, config=f"sensitivity: {{grids: [{{design: factorial, axes: {{{axes}}}}}]}}")
    assert "27000000 scenarios" in call("check", tmp_path, status=2)[1]
    write_project(tmp_path, config="sensitivity: {grids: [{axes: {priors.edn: [[0.1, 0.4]]}}]}")
    assert "Did you mean `end`?" in call("check", tmp_path, status=2)[1]


def test_read_catch_converts_units_and_never_prints_a_formula(call, tmp_path):
    file = write_rows(tmp_path / "c.csv", ["stock", "year", "catch"], [["=cmd()", 2001, 1500], ["带鱼", 2001, 2500]])
    rows, _ = call("read", "catch", file, "--set", "unit=kg")
    assert rows == [
        {"stock": "'=cmd()", "year": "2001", "catch_t": "1.5"},
        {"stock": "带鱼", "year": "2001", "catch_t": "2.5"},
    ]
    assert donghai.read_catch(file).catch_t.tolist() == [1500, 2500]


def test_cpue_prints_the_index_that_r_gives(call, shared, tmp_path):
    terms = "C(year) + cut(depth_m, [100, 150, 200]) + lat"
    rows, _ = call(
        "cpue",
        shared / "trips" / "pcod_hauls.csv",
        "--response",
        "density",
        "--terms",
        terms,
        "--model",
        "tweedie",
        "--power",
        1.5,
    )
    with (shared / "trips" / "pcod_ref_index.csv").open() as file:
        expected = [row for row in csv.DictReader(file) if row["model"] == "tweedie_1.5"]
    assert list(rows[0]) == ["year", "index", "se_log"]
    for column in rows[0]:
        assert [float(row[column]) for row in rows] == pytest.approx([float(row[column]) for row in expected], rel=1e-3)


def test_read_trips_restores_zeros(call, tmp_path):
    header = ["date", "vessel", "gear", "power", "days", "species", "catch_kg"]
    trips = [["2020-01-05", "A", "trawl", 200, 3, "cod", 50], ["2020-02-15", "B", "trawl", 100, 2, "ling", 7]]
    rows, _ = call("read", "trips", write_rows(tmp_path / "t.csv", header, trips))
    assert sorted(float(row["catch_kg"]) for row in rows) == [0, 0, 7, 50]


def test_init_passes_the_check_and_never_overwrites(call, tmp_path):
    call("init", tmp_path / "新 project")
    call("check", tmp_path / "新 project")
    (tmp_path / "新 project" / "project.yaml").unlink()
    before = contents(tmp_path, "**/*")
    assert "already there" in call("init", tmp_path / "新 project", status=2)[1]
    assert contents(tmp_path, "**/*") == before


def test_messages_come_in_chinese(call, tmp_path):
    said = call(
        "fit",
        "--catch",
        write_catch(tmp_path / "c.csv"),
        "--method",
        "cmsy",
        "--only",
        "codd",
        "--lang",
        "zh",
        status=2,
    )[1]
    assert "cod" in said
    assert "There is" not in said


@pytest.mark.parametrize(
    "line",
    [
        "run east-china-sea --only a b --set x=1 y=2 --lang zh --quick",
        "run --quick --only a b east-china-sea --set x=1 --set y=2 --lang zh",
        "--lang zh run --only a --only b --set x=1 y=2 east-china-sea --quick",
        "run --lang zh --only a b --set x=1 y=2 --quick east-china-sea",
    ],
)
def test_options_may_come_before_the_project(line):
    got = parse(line.split())
    assert (got.project, got.only, got.set, got.lang) == ("east-china-sea", ["a", "b"], ["x=1", "y=2"], "zh")


def test_check_shows_warnings_beside_faults(call, tmp_path):
    catch = write_catch(tmp_path / "c.csv")
    edit(catch, r"^cod,2001,.*\n", "")
    said = call("check", "--catch", catch, status=2)[1]
    assert "no catch for 2001" in said
    assert "Medium" in said
