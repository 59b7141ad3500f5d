import pytest

from donghai.report.entries import list_entries
from donghai.report.results import Results


@pytest.mark.parametrize(
    ("b_bmsy", "f_fmsy", "needed"),
    [(1.4, 1.1, True), (1.4, 0.9, False), (0.7, 0.9, False), (0.7, 1.1, True), (0.4, 0, True)],
)
def test_a_stock_needs_action_if_it_is_low_or_fished_too_hard(b_bmsy, f_fmsy, needed):
    status = {"stock": "a", "status": "healthy", "b_bmsy": b_bmsy, "f_fmsy": f_fmsy}
    (entry,) = list_entries(Results({"stocks": [{"stock": "a"}], "status": [status]}))
    assert entry.needs_action == needed
