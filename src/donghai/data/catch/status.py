"""The flags that FAO and other offices put beside a figure."""

from donghai.core.errors import Log
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.catch.cells import Cell
from donghai.sheets import Table
from donghai.sheets.grid import letters

MISSING, NEGLIGIBLE, ESTIMATED = ("Q", "O", "L", "M", "...", "…"), ("N", "0 0"), ("I", "E", "F")


def flag_columns(table: Table, positions: list[int]) -> dict[int, int]:
    """For each column of catch that has one, its column of flags: just after it, or the only one."""
    sheet, known = table.sheet, {*MISSING, *NEGLIGIBLE, *ESTIMATED, "A", "B", "P", "X"}
    marked = [at for at, side in sheet.sides.items() if side.role == "flag" and set(sheet.labels(at)) <= known]
    if len(positions) == len(marked) == 1:
        return {positions[0]: marked[0]}
    return {at - 1: at for at in marked if at - 1 in positions}


def apply_flags(table: Table, flags: dict[int, int], cells: list[Cell]) -> None:
    """A zero that is flagged as missing is not known. Any other figure stands, as L may also mean landings."""
    sheet, rows = table.sheet, table.frame.index.to_numpy()
    by_address = {cell.cell: cell for cell in cells} if flags else {}
    for position, at in flags.items():
        sheet.take(at, "flag", say("It says which figures are missing or estimated."))
        for row, flag in zip(rows, sheet.cells(at, rows).to_pylist(), strict=True):
            if flag and (cell := by_address.get(f"{letters(position)}{row}")):
                cell.estimated = flag in ESTIMATED
                if flag in MISSING and not cell.value:
                    cell.value, cell.blank_is_zero = None, False
                elif flag in NEGLIGIBLE and cell.value is None:
                    cell.value = 0.0


def note_estimates(cells: list[Cell], log: Log) -> None:
    years: dict[tuple[str, str], list[int]] = {}
    for cell in cells:
        if cell.estimated and cell.used:
            years.setdefault((cell.stock, cell.file), []).append(cell.year)
    for (stock, file), own in years.items():
        message = say("The source imputed or estimated its figures for {years}.", years=spans(own))
        log.note(message, stock=stock, file=file)
