import numpy as np
import pandas as pd
import pytest
from support.length_truths import lbra_truth
from support.lengths import lbra_case, lbra_draws

from donghai.methods.lengths.lbra import lbra


def test_z_and_spr_draw_by_draw(shared):
    z, spr, theirs = lbra_draws(lbra_case(shared))
    np.testing.assert_allclose(z, theirs.Z, rtol=1e-5)
    np.testing.assert_allclose(spr, theirs.SPR, rtol=1e-5)


def test_z_of_pinfish(shared):
    folder = shared / "other-methods" / "lbra" / "pinfish_mean_length_Z"
    lengths = pd.read_csv(folder / "lengths.csv").iloc[:, 0].loc[lambda length: length >= 120]
    beverton_holt = lbra.total_mortality(lengths.mean(), 0.33, 219.9, 120, 219.9)
    truncated = lbra.total_mortality(np.exp(np.log(lengths).mean()), 0.33, 219.9, 120, 215)
    assert [beverton_holt, truncated] == pytest.approx(list(pd.read_csv(folder / "results.csv").z), rel=0.005)


def test_medians_and_risks(shared):
    case = lbra_case(shared)
    estimates, theirs = case.fit(lbra).estimates, case.table("results").set_index("quantity")["median"]
    for ours, name in {"m": "M", "z": "Z", "f": "F", "spr": "SPR", "f_fmax": "F_over_Fmax"}.items():
        assert estimates[ours].estimate == pytest.approx(theirs[name], rel=0.05)
    risks = [estimates[name].estimate for name in ("p_overfishing", "p_low_ssb", "p_low_spr")]
    assert risks == pytest.approx(list(case.values("risk_2015").values()), abs=0.05)


@pytest.mark.parametrize("f_m", [0.5, 2])
def test_recovers_the_truth(f_m):
    stock = lbra_truth(f_m, np.random.default_rng(1), fish=10**5, draws=500)
    estimates = stock.fit(lbra).estimates
    assert estimates["z"].estimate == pytest.approx(stock.values["z"], rel=0.02)
    assert estimates["spr"].estimate == pytest.approx(stock.values["spr"], rel=0.06)
