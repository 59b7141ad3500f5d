import numpy as np
import pandas as pd
import pytest
from support.samples import BANDS, MODEL, STRATA, process, tracking_errors

from donghai.core.errors import InputError
from donghai.core.stock import Stock
from donghai.data.stock_names import Names
from donghai.populations.simulation.fleet import Fleet

REAL = {
    "timor_snapper": {
        "records": "timor_trips.csv",
        "standardise": "snapper",
        "cpue": {
            "terms": "C(year) + C(month) + C(gear) + C(area) + C(motorised) + log(fishers)",
            "keep": "gear in ['gill net', 'hand line', 'long line', 'spear gun'] and fishers > 0",
        },
    },
    "pcod": {
        "records": {"file": "pcod_hauls.csv", "stock": "pcod"},
        "cpue": {"terms": "C(year) + cut(depth_m, [100, 150, 200]) + lat"},
    },
}
SETTINGS = {"records": "trips.csv", "raising": {"fleet": "fleet.csv", "bands": BANDS}, "cpue": MODEL}


@pytest.mark.parametrize("case", REAL)
def test_real_records_give_the_index_of_r_from_settings_alone(shared, case):
    cpue = process(shared / "trips", REAL[case])[0]["cpue"]
    expected = pd.read_csv(shared / "trips" / f"{case}_ref_index.csv").query("model == 'delta_lognormal'")
    assert list(cpue.rows) == list(expected.n)
    np.testing.assert_allclose(cpue[["index", "se_log"]], expected[["index", "se_log"]], rtol=1e-3)


def test_hauls_are_divided_by_their_swept_area(shared):
    cpue = process(shared / "trips", {"records": {"file": "dogfish_hauls.csv", "stock": "dogfish"}})[0]["cpue"]
    hauls = pd.read_csv(shared / "trips" / "dogfish_hauls.csv")
    np.testing.assert_allclose(cpue.nominal, (hauls.catch_weight / hauls.area_swept).groupby(hauls.year).mean())


def test_the_standardised_index_tracks_biomass_better_than_the_nominal():
    errors = tracking_errors(seed=3, years=8, share=0.01)
    assert (errors["index"] < errors.nominal).all()


@pytest.fixture
def landings(tmp_path):
    years = np.arange(2005, 2008)
    fleet = Fleet.launch(STRATA, years, seed=5)
    fleet.register().to_csv(tmp_path / "fleet.csv", index=False)
    trips = fleet.sample(dict.fromkeys(("hairtail", "pomfret"), pd.Series(1e5, years)), 0.005, seed=5)
    trips = trips.rename(columns={"hairtail": "hairtail_kg", "pomfret": "pomfret_kg"})
    trips.to_csv(tmp_path / "trips.csv", index=False)
    return trips


def test_a_stock_depends_on_neither_row_order_nor_other_stocks(tmp_path, landings):
    alone, _ = process(tmp_path, SETTINGS, Names([Stock("hairtail")]))
    landings.sample(frac=1, random_state=1).assign(absent_kg=0).to_csv(tmp_path / "trips.csv", index=False)
    together, log = process(tmp_path, SETTINGS)
    for name, table in alone.items():
        same = together[name].query("stock == 'hairtail'").reset_index(drop=True)
        pd.testing.assert_frame_equal(same, table, check_exact=True)
    assert set(together["indices"].stock) == {"hairtail", "pomfret"}
    assert any(issue.stock == "absent" and "No index" in issue.message for issue in log.issues)


def test_merged_gears_reach_a_formula_that_uses_the_files_own_header(tmp_path, landings):
    landings.rename(columns={"gear": "作业方式"}).to_csv(tmp_path / "trips.csv", index=False)

    def index(header, gears):
        settings = {"records": "trips.csv", "gears": gears, "cpue": {"terms": f"C(year) + C({header})"}}
        return process(tmp_path, settings)[0]["indices"]["index"].to_numpy()

    merged = {"pair trawl": "gill net"}
    assert index("作业方式", merged) == pytest.approx(index("gear", merged))
    assert index("gear", {}) != pytest.approx(index("gear", merged))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"standardise": "hairtale"}, "do not have “hairtale”"),
        ({"cpue": {"terms": "C(year) + C(skipper)"}}, "no column “skipper”"),
        ({"cpue": {"response": "hairtail_kg / days"}}, "same index"),
        ({"records": {"file": "trips.csv", "stock": "hairtail"}}, "no column “catch”"),
        ({"effort": "port"}, "needs numbers"),
    ],
)
def test_checking_finds_settings_that_do_not_suit_the_records(tmp_path, landings, change, words):
    with pytest.raises(InputError, match=words):
        process(tmp_path, SETTINGS | change, fit=False)
