import io
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.ages import simulate

from donghai.core.errors import InputError
from donghai.pipeline import direct, one_table
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.request import Request

STOCK = simulate(years=10)
AGES, LONG = STOCK.data.ages, STOCK.table()


def read(path, settings=None, until_year=None, **files):
    _, (entry,), _ = direct._read(Request(None, {"ages": path} | files, settings or {}, until_year=until_year))
    return entry.case, " ".join(row["message"] for row in entry.tables["issues"])


def assert_same(ages, survey=True):
    for name in ("years", "ages", "catch_numbers", "catch_weight", "weight", "maturity", "m"):
        np.testing.assert_allclose(getattr(ages, name), getattr(AGES, name), rtol=1e-8, err_msg=name)
    if survey:
        np.testing.assert_allclose(ages.surveys[0].numbers, AGES.surveys[0].numbers, rtol=1e-8)
        assert (ages.surveys[0].timing, ages.surveys[0].last_age) == (0.5, 7)
    assert ages.units_known


def lowestoft(folder, title="Catch (thousands)", **more):
    def table(title, values, layout=1):
        rows = ("\t".join(map(repr, row)) + " " for row in np.atleast_2d(values).tolist())
        return "\r\n".join([title, "1 2", "2011 2020\t", "1 8", str(layout), *rows])

    survey = "\n".join(" ".join(map(repr, [2, *(2 * row[:7]).tolist()])) for row in AGES.surveys[0].numbers)
    files = {"cn.dat": table(title, AGES.catch_numbers), "cw.dat": table("Weight (kg)", AGES.weight)}
    files |= {"mo.dat": table("Maturity", AGES.maturity[0], 2), "nm.dat": table("M", 0.3, 3)}
    files["survey.dat"] = f"Surveys\n666\nspring\n2011 2020\n1 1 0.4 0.6\n1 7\n{survey}\n"
    folder.mkdir(exist_ok=True)
    for name, text in (files | {name.replace("_", "."): text for name, text in more.items()}).items():
        (folder / name).write_text(text, newline="")
    return folder


def test_lowestoft_files_give_the_stock_and_its_catch(tmp_path):
    case, _ = read(lowestoft(tmp_path / "cod"))
    assert case.stock == "cod"
    assert_same(case.data.ages)
    np.testing.assert_allclose(case.data.catch.tonnes, (AGES.catch_numbers * AGES.weight).sum(axis=1))
    early = read(tmp_path / "cod", until_year=2018)[0].data
    assert early.ages.years[-1] == early.catch.years[-1] == 2018


def test_units_are_converted_or_confirmed_or_else_said_to_be_unknown(tmp_path):
    folder, catch = lowestoft(tmp_path / "cod", title="Catch"), tmp_path / "catch.csv"
    case, said = read(folder)
    assert not case.data.ages.units_known and "state no units" in said
    assert read(folder, {"ages.numbers_unit": "万"})[0].data.catch.tonnes == pytest.approx(10 * AGES.catch)
    reported = pd.DataFrame(
        {"stock": "cod", "year": AGES.years, "catch_t": AGES.catch / np.where(AGES.years == 2015, 1.3, 1)}
    )
    reported.to_csv(catch, index=False)
    case, said = read(folder, catch=catch)
    assert case.data.ages.units_known and "by over 10% in 2015; at most, they are 1.30 times" in said
    assert case.data.catch.tonnes == pytest.approx(reported.catch_t)
    with pytest.raises(InputError, match=r"come to 0\.001 times the reported catch"):
        read(folder, {"ages.numbers_unit": "fish"}, catch=catch)


def test_the_config_can_say_that_there_is_no_plus_group(tmp_path):
    assert not read(lowestoft(tmp_path / "cod"), {"ages.plus_group": False})[0].data.ages.plus_group


def test_a_plus_group_keeps_the_numbers_and_the_tonnes(tmp_path):
    case, said = read(lowestoft(tmp_path / "cod"), {"ages.plus_group": 6})
    ages = case.data.ages
    np.testing.assert_allclose(ages.catch_numbers[:, -1], AGES.catch_numbers[:, 5:].sum(axis=1))
    np.testing.assert_allclose(ages.catch, AGES.catch)
    assert ages.surveys[0].last_age == 5 and "spring does not reach the oldest fish" in said


def test_the_options_of_a_config_lie_under_the_users_and_a_variant_takes_its_parents_data(tmp_path):
    variant = lowestoft(tmp_path / "cod") / "variant"
    variant.mkdir()
    (variant / "model.cfg").write_text("# comment\n$maxAge\n7\n$fbarRange\n2 4\n$fracMixF\n0\n")
    case, _ = read(variant)
    assert (case.settings.at_age.fbar, case.data.ages.ages[-1]) == ((2, 4), 7)
    assert read(variant, {"at_age.fbar": [3, 5]})[0].settings.at_age.fbar == (3, 5)
    before = Plan.make(Request(None, {"ages": variant})).checksums
    lowestoft(tmp_path / "cod", title="Revised")
    assert Plan.make(Request(None, {"ages": variant})).checksums != before


def test_a_survey_with_no_key_of_catchability_is_absolute(tmp_path):
    case, _ = read(lowestoft(tmp_path / "cod", model_cfg="$keyLogFpar\n" + "-1 " * 16))
    assert case.settings.sam.q_keys == {"spring": (-1,) * 8}


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        (
            {"model_cfg": '$obsLikelihoodFlag\n"LN" "ALN"'},
            "model.cfg, line 1: donghai lacks the option `obsLikelihoodFlag`",
        ),
        ({"model_cfg": "$stockRecruitmentModelCode\n50"}, "lacks the option `stockRecruitmentModelCode` = 50"),
        ({"model_cfg": "$somethingNew\n0"}, "lacks the option `somethingNew`"),
        ({"model_cfg": "$keyLogFpar\n0 1 2"}, "`keyLogFpar` has 3 values, and the data call for 16"),
        ({"model_cfg": "$minAge\n0"}, "not those of the data"),
        ({"nm_dat": "M\n1 5\n2011 2020\n1 8\n1\n0.2 0.2"}, "nm.dat, line 6: This line has 2 values, and 8 are needed"),
        ({"nm_dat": "M\n1 5\n2011 2020\n1 8\n3\nO.2"}, "“O.2” is not a number"),
        ({"nm_dat": "M\n1 5\n2011 2020\n1 3\n2\n.2 .2 .2"}, "no value of natural mortality for the ages 4–8"),
        ({"mo_dat": "Maturity\n1 5\n2011 2020\n1 8\n3\n50"}, "year 2011, age 1: 50 cannot be maturity"),
    ],
)
def test_a_fault_or_an_option_that_we_lack_is_named(tmp_path, files, fault):
    with pytest.raises(InputError, match=fault):
        read(lowestoft(tmp_path / "cod", **files))


def test_the_raw_cod_gives_the_plus_group_of_its_assessment(shared):
    raw = read(shared / "structured/sam/raw_north_sea_cod_2016", {"ages.plus_group": 6})[0].data.ages
    made = read(shared / "structured/sam/north_sea_cod")[0].data.ages
    for name in ("catch_numbers", "catch_weight"):  # before the years that were revised
        np.testing.assert_allclose(getattr(raw, name)[:20], getattr(made, name)[:20], rtol=1e-4)


def test_asaps_file_gives_the_catch_and_indices_that_the_program_read(shared):
    folder = shared / "structured/asap/georges_bank_haddock"
    case, said = read(folder / "asap3.dat")
    ages = case.data.ages
    assert (case.stock, case.settings.at_age.fbar, ages.m.shape) == (folder.name, (5, 7), (88, 9))
    theirs = pd.read_csv(folder / "index_fit.csv").observed
    np.testing.assert_allclose(
        np.hstack([one.total[one.total > 0] for one in ages.surveys]), theirs[theirs > 0], rtol=1e-6
    )
    np.testing.assert_allclose(ages.fisheries[0].products, ages.fisheries[0].total)
    assert "The month of DFO is 0.167" in said


@settings(max_examples=40)
@given(st.data())
def test_a_damaged_file_is_read_or_refused_but_never_crashes(shared, tmp_path_factory, data):
    folder = lowestoft(tmp_path_factory.mktemp("damaged"), model_cfg="$maxAge\n8\n$keyVarLogN\n0 1 1 1 1 1 1 1")
    (folder / "asap3.txt").write_bytes((shared / "structured/asap/simple/asap3.dat").read_bytes())
    file = folder / data.draw(st.sampled_from(["cn.dat", "survey.dat", "mo.dat", "model.cfg", "asap3.txt"]))
    lines = file.read_text().splitlines()
    lines[data.draw(st.integers(0, len(lines) - 1))] = data.draw(
        st.sampled_from(["", "NA", "-1", "0 0", "3", "9e99 1"])
    )
    file.write_text("\n".join(lines))
    with suppress(InputError):
        assert read(file if file.suffix == ".txt" else folder)[0].data.ages.catch_years.size


def wide(name):
    return LONG.pivot(index="year", columns="age", values=name)


def _long(path):
    LONG.to_csv(path / "a.csv", index=False)
    return path / "a.csv"


def _tidy(path):
    rows = LONG.melt(["year", "age"], var_name="quantity").dropna()
    rows.assign(fleet=np.where(rows.quantity.isin(["survey", "timing"]), "IBTS", "")).to_csv(
        path / "a.csv", index=False
    )
    return path / "a.csv"


def _printed(path):
    columns, rows, *_ = one_table.read_ages(lowestoft(path / "cod"), {})
    pd.DataFrame(rows, columns=columns).to_csv(path / "a.csv", index=False)
    return path / "a.csv"


def _workbook(path):
    sheets = {"渔获尾数（万尾）": wide("catch (thousands)") / 10, "体重（克）": wide("weight (kg)") * 1000}
    sheets |= {"性成熟比例": wide("maturity"), "自然死亡系数": wide("M"), "春季调查": wide("survey").loc[:, :7]}
    with pd.ExcelWriter(path / "a.xlsx") as book:
        for name, table in sheets.items():
            table.rename(columns=lambda age: f"{age}龄" + "+" * (age == 8)).rename_axis("年份").to_excel(
                book, sheet_name=name
            )
    return path / "a.xlsx"


def _folder(path):
    files = {
        "caa_thousands": "catch (thousands)",
        "waa_kg": "weight (kg)",
        "maa": "maturity",
        "M": "M",
        "survey": "survey",
    }
    for name, column in files.items():
        wide(column).T.to_csv(path / f"{name}.csv")
    return path


@pytest.mark.parametrize("layout", [_long, _tidy, _printed, _workbook, _folder])
def test_every_layout_of_a_spreadsheet_gives_the_same_stock(layout, tmp_path):
    assert_same(read(layout(tmp_path))[0].data.ages)


def written(folder, text, name="a.csv"):
    (folder / name).write_text(text.replace(";", "\n"), encoding="utf-8")
    return folder / name


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("year,age,catch;2000,1,5;2000,1,6", "cell C3: An earlier cell already gives"),
        ("year,age,catch;2000,old,5", "cell B2: `old` cannot be used here"),
        ("year,age,catch;2000,1,-5", "not negative"),
        ("year,age,fleet,numbers;2000,1,trawl,5;2000,1,IBTS,6", "whether trawl is a fishery or a survey"),
        ("year,length,catch;2000,10,5", "Name an age-length key"),
        ("year,age,catch (t);2000,1,5", "This catch is a weight"),
        ("year,age,maturity;2000,1,1", "There is no catch at age"),
    ],
)
def test_a_doubtful_spreadsheet_is_refused(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        read(written(tmp_path, text))


def test_a_header_can_be_named_and_the_receipt_accounts_for_every_column_and_fish(tmp_path):
    file = written(tmp_path, "year,age,N caught (万),weight (kg),reader;2000,1,3,1,a;2000,2,4,2,b;2000,,9,,c")
    answer = one_table.read_ages(file, {"columns.catch": "N caught (万)"})
    taken = {row["label"]: (row["role"], row["name"]) for row in answer.receipt}
    assert (taken["N caught (万)"], taken["reader"][0]) == (("value", "catch"), "unused")
    assert [row["amount"] for row in answer.receipt if row["role"] == "sum"] == [70, 70]
    assert any("A catch with no age" in row["message"] for row in answer.issues)


@pytest.mark.parametrize("text", [",year,1,2;,2000,5,6;,2001,7,8", ",age,2000,2001;,1,5,7;,2,6,8"])
def test_a_wide_table_may_begin_in_the_second_column(tmp_path, text):
    assert read(written(tmp_path, text))[0].data.ages.catch_numbers.tolist() == [[5, 6], [7, 8]]


def test_a_blank_in_the_catch_is_reported(tmp_path):
    _, said = read(written(tmp_path, "year,age,catch;2000,1,5;2000,2,6;2001,1,;2001,2,8"))
    assert "In 2001, some ages of catch are blank" in said


def test_fleets_are_added_and_their_weights_averaged_by_numbers(tmp_path):
    rows = "".join(f";2000,{age},trawl,30,1;2000,{age},seine,10,2" for age in (1, 2))
    ages = read(written(tmp_path, f"year,age,gear,catch,weight{rows}"))[0].data.ages
    assert (ages.catch_numbers.tolist(), ages.catch_weight.tolist()) == ([[40, 40]], [[1.25, 1.25]])


@pytest.mark.parametrize("by_fish", [False, True])
def test_an_age_length_key_shares_each_length_among_its_ages(tmp_path, by_fish):
    lengths = written(
        tmp_path, "year,length,catch,weight;2000,10,100,1;2000,20,60,3;2001,10,40,1;2001,20,0,3;2001,30,8,5"
    )
    key = pd.read_csv(io.StringIO("year,length,1,2\n2000,12,3,1\n2000,21,1,2\n2001,19,1,1"))
    if by_fish:
        key = key.melt(["year", "length"], var_name="age")
        key = key.loc[key.index.repeat(key.pop("value"))]
    key.to_csv(tmp_path / "key.csv", index=False)
    case, said = read(lengths, {"ages.key": str(tmp_path / "key.csv")})
    np.testing.assert_allclose(case.data.ages.catch_numbers, [[75 + 20, 25 + 40], [20 + 8 / 3, 20 + 16 / 3]])
    np.testing.assert_allclose(case.data.ages.catch, [100 + 180, 40 + 40])
    assert "No fish of 30 cm was aged" in said
