"""Records that break a plain GLM, and files as users have them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.cpue import CASES, MODELS, run, simulated_trips

from donghai.core.errors import InputError, Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.sampling.cpue import standardise_file
from donghai.sampling.sample_settings import CpueSettings

TRIPS = simulated_trips(1200)[0]
IN_2012 = TRIPS.year == 2012
every_model = pytest.mark.parametrize("model", MODELS)


def assert_same_index(one, other):
    pd.testing.assert_frame_equal(*(table[["index", "se_log"]].dropna() for table in (one, other)), rtol=1e-5)


@every_model
def test_a_year_with_no_catch_has_no_index(model):
    index, tables, issues = run(TRIPS.assign(catch=TRIPS.catch.mask(IN_2012, 0)), model=model, terms="gear")
    assert 2012 not in [row["year"] for row in tables["indices"]] and "no index for 2012" in issues
    assert_same_index(index, run(TRIPS[~IN_2012], model=model, terms="gear")[0])


def test_a_year_with_only_positive_records_takes_the_stated_chance():
    trips = TRIPS[~IN_2012 | (TRIPS.catch > 0)]
    (delta, _, issues), positive = run(trips), run(trips, model="lognormal")[0]
    n = delta.rows[2012]
    assert delta["index"][2012] == pytest.approx(positive["index"][2012] * (n + 0.5) / (n + 1))
    assert 1 < delta.se_log[2012] / positive.se_log[2012] < 1.01 and "In 2012 there are too few" in issues


@pytest.mark.parametrize("zeros", [0, 1, 3, 12, 30])
def test_few_zeros_leave_the_delta_index_near_the_lognormal(zeros):
    trips = TRIPS.assign(catch=(TRIPS.catch + 1).mask(TRIPS.index < zeros, 0))
    delta, positive = (run(trips, terms="month + gear + depth", model=m)[0] for m in ("delta-lognormal", "lognormal"))
    np.testing.assert_allclose(delta["index"], positive["index"], rtol=0.06 if zeros else 1e-9)


def test_records_with_no_zeros_get_a_warning():
    assert "No record has a catch of zero" in run(TRIPS[TRIPS.catch > 0])[2]


def test_a_level_that_always_catches_counts_as_certain():
    trips = TRIPS[(TRIPS.gear != "trawl") | (TRIPS.catch > 0)]

    def chance(frame):
        return run(frame, terms="gear")[0]["index"] / run(frame, terms="gear", model="lognormal")[0]["index"]

    np.testing.assert_allclose(chance(trips), (1 + 2 * chance(trips[trips.gear != "trawl"])) / 3, rtol=1e-6)


@every_model
def test_a_level_that_never_catches_is_set_aside(model):
    trips = pd.concat([TRIPS, TRIPS[:100].assign(gear="pot", catch=0.0)])
    assert_same_index(run(trips, model=model)[0], run(TRIPS, model=model)[0])


def test_impossible_records_are_set_aside_and_counted():
    bad = [TRIPS[:3].assign(effort=0.0), TRIPS[:2].assign(effort=-1.0, catch=-1.0), TRIPS[:4].assign(catch=np.nan)]
    bad += [TRIPS[:6].assign(depth=0.0), TRIPS[:7].assign(gear="")]
    index, _, issues = run(pd.concat([TRIPS, *bad]), terms="gear + log(depth)")
    assert_same_index(index, run(TRIPS, terms="gear + log(depth)")[0])
    assert [line.split()[3] for line in issues.splitlines()] == ["5", "4", "7", "6"]


@every_model
@pytest.mark.parametrize(
    ("trips", "terms"),
    [
        (TRIPS.assign(gear=TRIPS.gear.mask(IN_2012, "pot")), "gear"),
        (TRIPS[~IN_2012 | (TRIPS.gear != "net")], "year * gear"),
        (TRIPS.assign(vessel=TRIPS.index % 250 + 1000 * IN_2012), "C(vessel)"),
    ],
)
def test_a_year_that_cannot_be_compared_gets_no_number(trips, terms, model):
    index, _, issues = run(trips, terms=terms, model=model)
    assert index.index[index["index"].isna()].tolist() == [2012] and "2012, which the records cannot tell" in issues


@every_model
@pytest.mark.parametrize("terms", ["price", "C(price)"])
def test_a_term_that_follows_the_year_gives_no_index(terms, model):
    _, tables, issues = run(TRIPS.assign(price=(TRIPS.year - 2000) ** 2 / 7), terms=terms, model=model)
    assert not tables and "cannot tell the years apart" in issues


def test_repeated_and_constant_terms_are_dropped():
    trips = TRIPS.assign(fleet=TRIPS.gear, feet=TRIPS.depth * 3.28, crew=0.7)
    index, _, issues = run(trips, terms="gear + fleet + depth + feet + crew + bs(crew)")
    assert_same_index(index, run(TRIPS, terms="gear + depth")[0])
    assert "Some terms repeat" in issues and not run(TRIPS, terms="gear * depth")[2]


def test_rare_levels_are_pooled_and_spellings_merged():
    rare, pooled = (TRIPS.assign(gear=[*names, *TRIPS.gear[8:]]) for names in ("aabbccdd", "xxxxXXXX"))
    assert_same_index(run(rare, pool_below=5)[0], run(pooled)[0])
    assert "fewer than 5 records: 4" in run(rare)[2]


def test_a_full_stop_makes_no_new_level():
    assert_same_index(run(TRIPS.assign(gear=[*TRIPS.gear[:99] + ".", *TRIPS.gear[99:]]))[0], run(TRIPS)[0])


@pytest.mark.parametrize(
    "keep", ["not gear == 'Net' and 50 < depth <= 150", "gear not in ['net', 'nett'] and abs(depth - 100) < 50"]
)
def test_keep_chooses_records(keep):
    index, _, issues = run(pd.concat([TRIPS, TRIPS[:50].assign(gear=None)]), keep=keep, terms="year")
    assert_same_index(index, run(TRIPS.query("gear != 'net' and 50 < depth <= 150"), terms="year")[0])
    assert ("'nett'" in issues) == ("nett" in keep)


@pytest.mark.parametrize(("terms", "words"), [("dept", "Use one of these: depth"), ("log(gear)", "holds text")])
def test_a_formula_must_suit_the_columns(terms, words):
    with pytest.raises(InputError, match=words):
        run(TRIPS, terms=terms)


@settings(max_examples=40)
@given(
    st.integers(0, 90),
    st.integers(0, 1000),
    st.sampled_from([*MODELS, ["delta-lognormal", "tweedie"]]),
    st.sampled_from(["year", "month + gear", "year * gear", "bs(depth) + gear:depth", "(1 | vessel)", "vessel"]),
)
def test_scant_records_give_a_sound_index_or_a_reason(n, start, model, terms):
    _, tables, issues = run(TRIPS[start : start + n], model=model, terms=terms)
    assert all(0 < row["index"] < np.inf and row["cv"] > 0 for row in tables.get("indices", []))
    assert tables or "No index could be made" in issues


def from_file(path, **settings):
    tables = standardise_file(TableFile(file=str(path)), CpueSettings(**settings), Files(), Log())
    return pd.DataFrame(tables["cpue"]).set_index("year")


def test_the_raw_timor_file_gives_rs_index(shared):
    file, case = CASES["timor_snapper"]
    theirs = pd.read_csv(shared / "trips" / "timor_snapper_ref_index.csv").set_index(["model", "year"])
    assert_same_index(from_file(shared / "trips" / file, **case), theirs.loc["delta_lognormal"])


def test_a_chinese_file_with_dates_gives_the_same_index(tmp_path):
    columns = {
        "日期": TRIPS.year.astype(str) + "年" + TRIPS.month.astype(str) + "月3日",
        "作业方式": TRIPS.gear.map({"line": "钓具", "net": "刺网", "trawl": "拖网"}),
        "水深": TRIPS.depth,
        "产量(kg)": TRIPS.catch,
        "作业天数": TRIPS.effort,
    }
    text = pd.DataFrame(columns).to_csv(index=False) + f"合计,,,{TRIPS.catch.sum()},\n"
    (tmp_path / "a.csv").write_text(text, encoding="gb18030")
    index = from_file(tmp_path / "a.csv", response="`产量(kg)`/作业天数", terms="C(年份) + 月份 + 作业方式 + 水深")
    assert_same_index(index, run(TRIPS, terms="month + gear + depth")[0])


@pytest.mark.parametrize(
    ("trips", "words"),
    [
        (TRIPS.assign(depth=["1O", *TRIPS.depth[1:]]), "E2.*not a number"),
        (TRIPS.drop(columns="year"), "no column “year”"),
        (TRIPS.assign(catch=0), "No usable record"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, trips, words):
    trips.to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(InputError, match=words):
        from_file(tmp_path / "a.csv", terms="depth")
