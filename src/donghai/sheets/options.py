"""Refuse the options of a table that could have no effect on it."""

from collections.abc import Sequence

from donghai.core.errors import InputError, Problem
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say
from donghai.sheets.column import UNIT, Column


def refuse_options(spec: TableFile, file: str, *idle: str) -> None:
    if given := [name for name in idle if getattr(spec, name) != TableFile.model_fields[name].default]:
        raise InputError(*(Problem(file, "", _no_effect(name), say("Correct it, or remove it.")) for name in given))


def check_options(spec: TableFile, file: str, columns: Sequence[Column]) -> None:
    """`columns` are all that the table may have."""
    used = {"blank": any(c.summed for c in columns), "date_order": any(c.kind == "date" for c in columns)}
    refuse_options(spec, file, *(name for name in used if not used[name]))
    names = dict.fromkeys(column.name for column in (*columns, UNIT))
    if unknown := [name for name in spec.columns if name not in names]:
        mend = say("Choose from: {names}.", names=", ".join(names))
        raise InputError(*(Problem(file, "", _no_effect(f"columns.{name}"), mend) for name in unknown))


def _no_effect(name: str) -> str:
    return say("`{name}` has no effect on this table.", name=name)
