"""The default advice takes a share of the rule's F from a production model fitted to an index, and only there."""

import pytest
from support.projects import simulated

from donghai.advice.advice_settings import StockSettings
from donghai.advice.catch_advice import advise
from donghai.advice.standing import Standing
from donghai.assess.fitting import Fitting
from donghai.core.settings.overrides import changed

# So that no cap binds, and the buffer alone lies between the rule's figure and the advice.
FREE = {"priors.resilience": "Medium", "priors.end": (0.4, 0.8), "advice.max_increase": 10}
STANDING = Standing("data_informed", very_likely_depleted=True)


@pytest.mark.parametrize(
    ("method", "chosen", "share"),
    [
        ("bsm", {}, 0.5),
        ("bsm", {"advice.index_buffer": 0.8}, 0.8),
        ("bsm", {"advice.caps": False}, 1),
        ("cmsy", {}, 1),
    ],
)
def test_catch_is_in_proportion_to_f_so_the_advice_is_that_share_of_the_rules_figure(method, chosen, share):
    settings = changed(StockSettings(), FREE | chosen)
    fitting = Fitting(simulated(peak=0.8)[0], settings)
    assert fitting.fit(method)
    advice = advise(fitting, method, settings, STANDING)
    assert advice.uncapped.estimate > 0
    assert advice.catch_t == pytest.approx(share * advice.uncapped.estimate)
