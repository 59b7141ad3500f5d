import pytest
from support.report import calibrated

from donghai.report.entries import list_entries
from donghai.report.region_page import calibrated_answers
from donghai.report.results import Results


@pytest.mark.parametrize(
    ("b_bmsy", "f_fmsy", "needed"),
    [(1.4, 1.1, True), (1.4, 0.9, False), (0.7, 0.9, False), (0.7, 1.1, True), (0.4, 0, True)],
)
def test_without_a_calibrated_status_a_stock_needs_action_if_it_is_low_or_fished_too_hard(b_bmsy, f_fmsy, needed):
    status = {"stock": "a", "status": "healthy", "b_bmsy": b_bmsy, "f_fmsy": f_fmsy}
    (entry,) = list_entries(Results({"stocks": [{"stock": "a"}], "status": [status]}))
    assert entry.needs_action == needed


def entries(*statuses):
    stocks = [{"stock": str(place)} for place in range(len(statuses))]
    rows = [stock | status for stock, status in zip(stocks, statuses, strict=True)]
    return list_entries(Results({"stocks": stocks, "status": rows}))


@pytest.mark.parametrize(
    ("p_overfished", "p_overfishing", "needed"),
    [(0.7, 0.1, True), (0.05, 0.7, True), (0.95, 0.95, True), (0.6, 0.6, False), (0.05, 0.05, False)],
)
def test_the_need_for_action_follows_the_calibrated_probabilities(p_overfished, p_overfishing, needed):
    opposite = {"status": "healthy", "b_bmsy": 1.5 if needed else 0.1, "f_fmsy": 0.5}
    (entry,) = entries(opposite | calibrated(p_overfished, p_overfishing))
    assert entry.needs_action == needed


def test_a_large_stock_that_the_base_case_has_above_fmsy_still_needs_action():
    (entry,) = entries({"status": "healthy", "b_bmsy": 1.5, "f_fmsy": 1.1} | calibrated(0.05, 0.05))
    assert entry.needs_action


@pytest.mark.parametrize(
    ("probabilities", "likely_below", "sureness", "trend_leads"),
    [
        ((0.95, 0.02, 0.7), 2, "Fairly sure", False),
        ((0.05, 0.2, 0.7), 1, "Partly sure", False),
        ((0.5, 0.6, 0.8), 1, "Not very sure", True),
    ],
)
def test_the_regions_answers_count_the_verdicts(probabilities, likely_below, sureness, trend_leads):
    trends = ("decreasing", "decreasing", "uncertain")
    listed = entries(*(calibrated(p, 0.5, trend) for p, trend in zip(probabilities, trends, strict=True)))
    answers = calibrated_answers(listed)
    assert [answers["likely_below"], answers["sureness"].en] == [likely_below, sureness]
    assert (answers["trend_leads"], answers["trends"]["decreasing"]) == (trend_leads, 2)
    assert [entry.status["calibrated_p_overfished"] for entry in listed] == sorted(probabilities, reverse=True)
