"""The result tables: the one thing that stages share. Rows are plain dicts, so that fitting needs no pandas."""

from typing import Any

from donghai.core.tables import catch, cpue, fits, inputs, samples, trust

Row = dict[str, Any]
Tables = dict[str, list[Row]]

SPECS = inputs.SPECS | catch.SPECS | samples.SPECS | cpue.SPECS | fits.SPECS | trust.SPECS


def combine(*parts: Tables) -> Tables:
    """Put the rows of like tables one after another."""
    whole: Tables = {}
    for part in parts:
        for name, rows in part.items():
            whole.setdefault(name, []).extend(rows)
    return whole


def labelled(tables: Tables, **labels: object) -> Tables:
    """The same rows, each with these columns added."""
    return {name: [labels | row for row in rows] for name, rows in tables.items()}
