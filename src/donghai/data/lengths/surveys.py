"""Lengths of the fish behind an index, which are kept apart from those of the catch."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.overrides import suggestion
from donghai.core.settings.table_file import LengthFile
from donghai.core.stock import Index
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.data.lengths import as_lengths, read_lengths

if TYPE_CHECKING:
    from donghai.data.stock_names import Names


def read_all_lengths(specs: Sequence[LengthFile], names: "Names", files: Files, log: Log) -> Tables:
    tables = read_lengths([spec for spec in specs if not spec.index], names, files, log)
    for index in dict.fromkeys(spec.index for spec in specs if spec.index):
        rows = read_lengths([spec for spec in specs if spec.index == index], names, files, log)["lengths"]
        tables.setdefault("survey_lengths", []).extend(row | {"series": index} for row in rows)
    return tables


def with_survey_lengths(indices: Sequence[Index], rows: Sequence[Row], log: Log) -> tuple[Index, ...]:
    """One stock's indices, each with its rows of `survey_lengths`."""
    known = [index.name for index in indices]
    for stock, name in sorted({(row["stock"], row["series"]) for row in rows if row["series"] not in known}):
        cause = say("There are lengths of the index {name}, but {stock} has no such index.", name=name, stock=stock)
        log.problem("", "lengths", cause, suggestion(name, known) if known else say("Leave out the setting."))
    return tuple(
        replace(index, lengths=as_lengths(own)) if (own := [r for r in rows if r["series"] == index.name]) else index
        for index in indices
    )
