"""Apply the options of a table, and refuse those that could have no effect on it."""

from collections.abc import Sequence

from donghai.core.errors import InputError, Problem
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say
from donghai.sheets.column import AREA, UNIT, Column
from donghai.sheets.roles import BY_CONFIG
from donghai.sheets.sheet import Sheet
from donghai.sheets.words import plain


def refuse_options(spec: TableFile, file: str, *idle: str) -> None:
    if given := [name for name in idle if getattr(spec, name) != TableFile.model_fields[name].default]:
        raise InputError(*(Problem(file, "", _no_effect(name), say("Correct it, or remove it.")) for name in given))


def check_options(spec: TableFile, file: str, columns: Sequence[Column]) -> TableFile:
    """`columns` are all that the table may have. Under `columns`, any name of one becomes our own."""
    used = {"blank": any(c.summed for c in columns), "date_order": any(c.kind == "date" for c in columns)}
    refuse_options(spec, file, *(name for name in used if not used[name]))
    known = {column.name: column for column in (*columns, UNIT)}
    ours = {
        name: name if name in known else next((own for own in known if known[own].rank(name) is not None), None)
        for name in spec.columns
    }
    if unknown := [name for name, own in ours.items() if own is None or (own != name and own in ours)]:
        mend = say("Choose from: {names}.", names=", ".join(known))
        raise InputError(*(Problem(file, "", _no_effect(f"columns.{name}"), mend) for name in unknown))
    return spec.model_copy(update={"columns": {ours[name]: header for name, header in spec.columns.items()}})


def apply_roles(sheets: Sequence[Sheet]) -> None:
    """Take out the columns and rows that the config leaves out. Each of its labels must be in the file."""
    unmet = {plain(label): label for label in sheets[0].spec.roles}
    for sheet in sheets if unmet else ():
        for at, header in enumerate(sheet.headers):
            texts = [header] if sheet.settled(header) else sheet.labels(at)
            # A label such as 27 is a code, and means nothing in a column of amounts.
            is_amount = sheet.has_figures(at) and not sheet.holds_words(at) and at > 0 and sheet.find(AREA) != at
            for text in filter(sheet.settled, [header] if is_amount else texts):
                unmet.pop(plain(text), None)
                if (role := sheet.settled(text)) == "total" or role == "unused":
                    if text == header:
                        sheet.leave_column(at, BY_CONFIG, role)
                    else:
                        sheet.leave_rows(sheet.rows_with(at, [text]), at, BY_CONFIG, role)
    if unmet:
        mend = say("Write a header or a label as the file has it.")
        raise InputError(*(Problem(sheets[0].file, "", _no_effect(f"roles.{label}"), mend) for label in unmet.values()))


def _no_effect(name: str) -> str:
    return say("`{name}` has no effect on this table.", name=name)
