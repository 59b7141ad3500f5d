import pytest

from donghai.core.errors import Log
from donghai.core.settings.common import SeriesSettings
from donghai.data.assemble import with_raised_catch


def said(reported, raised, **settings):
    """What is told beyond the years that were raised."""
    row, log = {"stock": "a", "lower": 0, "upper": 1e9, "complete": True, "basis": "reported"}, Log()
    series = {"catch": reported, "raised_totals": raised}
    tables = {name: [row | {"year": y, "catch_t": t} for y, t in tonnes.items()] for name, tonnes in series.items()}
    with_raised_catch(tables, SeriesSettings(**settings), log)
    return " ".join(f"{issue.severity}: {issue.message}" for issue in log.issues[1:])


@pytest.mark.parametrize(
    ("raised", "severity", "words"),
    [
        ({2003: 300, 2004: 100}, "warning", "2003 is 3.00 times the reported catch of 2002"),
        ({2003: 70}, "warning", "0.70 times"),
        ({2003: 0}, "warning", "0.01 times"),
        ({2003: 120}, "info", "1.20 times"),
        ({2000: 25, 2003: 110}, "warning", "2000 is 0.50 times the reported catch of 2001"),
    ],
)
def test_a_step_is_checked_with_no_overlap(raised, severity, words):
    message = said({2001: 50, 2002: 100}, raised)
    assert message.startswith(severity) and words in message


def test_a_step_is_measured_near_the_join_where_a_mean_of_all_years_would_hide_it():
    raised = dict(zip(range(2001, 2008), [50, 50, 50, 140, 150, 160, 160], strict=True))
    assert "warning: Raised catch is 1.50 times" in said(dict.fromkeys(range(2001, 2007), 100), raised)


def test_series_that_agree_or_do_not_meet_have_no_step():
    assert not said({2001: 100, 2002: 100}, {2002: 110, 2003: 300})
    assert not said({2002: 100}, {2002: 300, 2003: 300}, raised_years="all")
