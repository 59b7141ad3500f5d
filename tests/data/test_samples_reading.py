import contextlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from donghai.core.errors import InputError, Log
from donghai.core.files import Files
from donghai.core.settings.port_samples import RecordFile
from donghai.data.samples import trips_table

LONG = """date,port,vessel,gear,power_kw,days,species,catch_kg
2019-03-01,North,A,trawl,200,5,cod,100
2019-03-01,North,A,trawl,200,5,hake,40
2019-03-09,North,B,gill net,50,2,hake,7
2020-04-02,South,A,trawl,200,4,,0
"""
EXPECTED = [
    (2019, 1000, "cod", 100),
    (2019, 1000, "hake", 40),
    (2019, 100, "cod", 0),
    (2019, 100, "hake", 7),
    (2020, 800, "cod", 0),
    (2020, 800, "hake", 0),
]
SAME_TRIPS = {
    "long": LONG,
    "wide, tonnes": """Landing date,Vessel,Engine power,Days fished,cod (t),hake (t),total (t)
2019-03-01,A,200,5,0.1,0.04,0.2
2019-03-09,B,50,2,0,0.007,0.007
2020-04-02,A,200,4,0,0,0
""",
    "wide, Chinese, no units": """序号,日期,船名,作业方式,主机功率,作业天数,船员数,cod,hake,合计
1,2019年3月1日,甲,单拖,200,5,8,100,40,140
2,2019年3月9日,乙,刺网,50,2,3,0,7,7
3,2020年4月2日,甲,单拖,200,4,8,0,0,0
""",
    "details on the first line": """序号,日期,船名,主机功率(kW),作业天数,种类,产量(斤)
1,2019/3/1,甲,200,5,cod,200
2,,,,,hake,80
3,2019/3/9,乙,50,2,hake,14
4,2020/4/2,甲,200,4,cod,0
""",
    "trip numbers that restart, with subtotals": """year,trip,vessel,power,days,species,catch
2019,1,A,200,5,cod,100
2019,1,A,,,hake,40
2019,1,A,200,5,total,140
2019,1,B,50,2,hake,7
2020,1,A,200,4,cod,0
""",
}


def read(folder, text, **options):
    (folder / "trips.csv").write_text(text, encoding="utf-8")
    log = Log()
    return trips_table(RecordFile(file="trips.csv", **options), Files(folder), log), log


def essentials(table):
    return list(table[["year", "effort", "stock", "catch_kg"]].itertuples(index=False, name=None))


def said(log, words):
    (issue,) = (issue for issue in log.issues if words in issue.message)
    return issue


@pytest.mark.parametrize("layout", SAME_TRIPS)
def test_every_layout_gives_the_same_trips_with_their_zeros(tmp_path, layout):
    assert essentials(read(tmp_path, SAME_TRIPS[layout])[0]) == EXPECTED


def test_columns_and_units_follow_the_settings(tmp_path):
    text = "when,boat,motor,n,c1,c2,ice_kg\n2019-03-01,A,100,5,0.1,0.04,500\n"
    columns = {"date": "when", "power": "motor", "days": "n"}
    table, _ = read(tmp_path, text, columns=columns, species={"cod": "c1", "hake": "c2"}, unit="t", power_unit="hp")
    assert dict(zip(table.stock, table.catch_kg, strict=True)) == {"cod": 100, "hake": 40}
    assert table.effort[0] == pytest.approx(73.55 * 5)


def test_one_column_of_catch_is_one_stock_and_its_assumed_unit_is_told(tmp_path):
    table, log = read(tmp_path, "year,area_swept,catch\n2019,0.5,3\n2019,0.25,0\n", stock="cod")
    assert essentials(table) == [(2019, 0.5, "cod", 3), (2019, 0.25, "cod", 0)]
    assert said(log, "taken as kg").location == "cell C1"


@pytest.mark.parametrize("effort", ["200,0", "200,-1", "200,", "200,400", "0,3", "250000,3"])
def test_impossible_effort_is_set_aside_and_counted(tmp_path, effort):
    table, log = read(tmp_path, f"{LONG}2020-05-01,South,C,trawl,{effort},cod,9\n")
    assert essentials(table) == EXPECTED
    assert said(log, "set aside: 1 of 4").location in ("cell E6", "cell F6")


def test_a_copied_line_counts_once_and_grades_add_up(tmp_path):
    table, log = read(tmp_path, LONG + "2019-03-01,North,A,trawl,200,5,cod,100\n2019-03-01,North,A,trawl,200,5,cod,5\n")
    assert table.catch_kg[0] == 105
    assert said(log, "repeats an earlier one").location == "cell A6"
    assert said(log, "added up").location == "cell A7"


@pytest.mark.parametrize(("key", "trips", "words"), [("trip", 2, "left out"), ("vessel", 3, "is kept")])
def test_like_rows_are_one_trip_only_if_they_share_its_number(tmp_path, key, trips, words):
    table, log = read(tmp_path, f"{key},date,hours,cod_kg\n7,2019-03-01,2,1\n8,2019-03-01,2,1\n7,2019-03-01,2,1\n")
    assert len(table) == trips
    assert said(log, words).location == "cell A4"


def test_an_outlier_is_flagged_and_kept(tmp_path):
    catches = [*range(10, 40), 25_000]
    table, log = read(tmp_path, "year,days,cod_kg\n" + "".join(f"2019,1,{kg}\n" for kg in catches))
    assert list(table.catch_kg) == catches
    assert said(log, "1,000 times the usual").location == "cell A32"


def test_a_blank_is_zero_only_when_declared(tmp_path):
    text = "year,days,cod_kg,hake_kg\n2019,1,5,\n2019,2,,3\n"
    with pytest.raises(InputError, match="blank: zero"):
        read(tmp_path, text)
    assert list(read(tmp_path, text, blank="zero")[0].catch_kg) == [5, 0, 0, 3]
    table, log = read(tmp_path, text + "2019,3,0,0\n")
    assert table.catch_kg.isna().sum() == 2
    assert sum("not taken as zero: 1" in issue.message for issue in log.issues) == 2


def test_species_that_exceed_their_total_are_flagged(tmp_path):
    _, log = read(tmp_path, "year,days,total_kg,cod_kg\n2019,1,50,5\n2019,1,5,50\n")
    assert said(log, "more than this total").location == "cell C3"


def test_all_problems_come_at_once_with_their_cells(tmp_path):
    text = LONG.replace("200,5,hake,40", "200,6,hake,-40").replace("2,hake,7", "2,,7").replace("2020-04-02", "spring")
    with pytest.raises(InputError) as raised:
        read(tmp_path, text)
    assert {problem.location for problem in raised.value.problems} == {"cell F3", "cell H3", "cell G4", "cell A5"}


def test_lines_that_cannot_be_joined_into_trips_are_refused(tmp_path):
    with pytest.raises(InputError, match="belong to one trip"):
        read(tmp_path, "year,days,species,catch\n2019,1,cod,5\n2019,1,hake,6\n")


def test_timor_landings_keep_every_kilogram(shared):
    table = trips_table(RecordFile(file="timor_trips.csv"), Files(shared / "trips"), Log())
    raw = pd.read_csv(shared / "trips" / "timor_trips.csv").dropna(subset="hours")
    totals = raw.filter(like="_kg").drop(columns="total_kg").sum().rename(lambda name: name.removesuffix("_kg"))
    assert len(table) == len(raw) * len(totals)
    assert table.groupby("stock").catch_kg.sum().to_dict() == pytest.approx(totals.to_dict())


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=12), st.randoms())
def test_long_lines_in_any_order_restore_the_matrix(tmp_path, matrix, random):
    lines = [f"T{trip},2019,1,,0\n" for trip in range(len(matrix))]
    lines += [f"T{t},2019,1,fish{s},{kg}\n" for t, row in enumerate(matrix) for s, kg in enumerate(row) if kg]
    random.shuffle(lines)
    table, _ = read(tmp_path, "trip,year,days,species,catch_kg\n" + "".join(lines))
    assert len(table) == len(matrix) * np.any(matrix, axis=0).sum()
    assert all(row.catch_kg == matrix[int(row.trip[1:])][int(row.stock[-1])] for row in table.itertuples())


@settings(max_examples=30)
@given(st.sampled_from(list(SAME_TRIPS.values())), st.data())
def test_damage_gives_a_result_or_our_own_error(tmp_path, text, data):
    rows = [line.split(",") for line in text.splitlines()]
    for _ in range(data.draw(st.integers(1, 4))):
        row = data.draw(st.sampled_from(rows))
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(
            st.sampled_from(["", "x", "-1", "1e99", "合计", "year"])
        )
    with contextlib.suppress(InputError):
        table, _ = read(tmp_path, "\n".join(map(",".join, rows)))
        assert (table.effort > 0).all() and not (table.catch_kg < 0).any()


@pytest.mark.parametrize("slip", ["1,2019-03-01,Norht,A", "1,2019-03-10,North,A", "1,2019-03-01,North,A1"])
def test_a_slip_that_splits_a_trip_is_flagged(tmp_path, slip):
    text = "trip,date,port,vessel,days,species,catch_kg\n1,2019-03-01,North,A,5,cod,1\n{},5,hake,2\n"
    assert said(read(tmp_path, text.format(slip))[1], "only in").location.endswith("3")
    assert len(read(tmp_path, text.format("1.0,2019/3/1,north.,a"))[0]) == 2


def test_a_covariate_with_units_in_its_cells_does_not_become_text(tmp_path):
    with pytest.raises(InputError, match="“73 m” is not a number"):
        read(tmp_path, "year,depth,cod_kg\n2019,73 m,5\n")


def test_a_stock_setting_that_would_have_no_effect_is_refused(tmp_path):
    with pytest.raises(InputError, match="Only one of"):
        read(tmp_path, LONG, stock="cod")


@pytest.mark.parametrize("gear", ["trawl.", "trawl。", "Trawl"])
def test_a_gear_is_one_however_it_is_typed(tmp_path, gear):
    rows, _ = read(tmp_path, LONG.replace("South,A,trawl", f"South,A,{gear}"))
    assert set(pd.DataFrame(rows).gear) == {"trawl", "gill net"}


@pytest.mark.parametrize(("unit", "kg"), [("kg", 147), ("t", 147e3), ("kt", 147e6), ("万吨", 147e7)])
def test_records_take_the_units_that_catch_tables_do(tmp_path, unit, kg):
    assert pd.DataFrame(read(tmp_path, LONG, unit=unit)[0]).catch_kg.sum() == pytest.approx(kg)
