"""Tables at age: one table, a workbook with a sheet for each quantity, or a folder of such tables."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import PurePath

import numpy as np

from donghai.core.errors import Log
from donghai.core.files import TABLES, Files, members
from donghai.core.settings.at_age import AgeFile
from donghai.core.text import say
from donghai.data.ages import vocabulary as words
from donghai.data.ages.age_length_key import at_age, read_key
from donghai.data.ages.cells import KNOWN, Cell, cells_of
from donghai.data.ages.draft import Block, Draft
from donghai.data.ages.lowestoft import CATCH
from donghai.data.ages.plain_text import KG, kg_in, thousands_in
from donghai.sheets import Sheet, read_sheets

OF_THE_STOCK = {"stock_weight": "weight"} | {
    name: name for name in ("spawning_weight", "maturity", "m", "f_before_spawning", "m_before_spawning")
}
WEIGHTS = ("weight", "stock_weight", "spawning_weight")


def read_spreadsheets(spec: AgeFile, files: Files, log: Log) -> list[Draft]:
    label, sheets = files.label(spec.file), list(_sheets(spec, files, log))
    by_stock: dict[str, list[Cell]] = defaultdict(list)
    for sheet in sheets:
        for cell in cells_of(sheet, alone=len(sheets) == 1):
            by_stock[cell.stock].append(cell)
    log.raise_problems()
    common = by_stock.pop("", [])
    key = spec.key and read_key(spec.key, files, log)
    drafts = []
    for stock, cells in (by_stock or {"": []}).items():
        cells = [*cells, *common]
        if by_length := [cell for cell in cells if cell.length is not None and cell.age is None]:
            if not (key and spec.key):
                raise by_length[0].fault(
                    say("These numbers are by length, not by age."), say("Name an age-length key under `key`.")
                )
            cells = [cell for cell in cells if cell.length is None or cell.age is not None]
            cells += at_age(by_length, key, files.label(spec.key.file), log)
        elif spec.key:
            log.warn(say("Nothing is given by length, so the age-length key is not used."), file=label)
        drafts.append(_draft(Draft(label, stock or PurePath(label).stem, named=bool(stock)), cells, log))
    return drafts


def _sheets(spec: AgeFile, files: Files, log: Log) -> Iterator[Sheet]:
    if not (folder := files.path(spec.file)).is_dir():
        yield from read_sheets(spec, files, KNOWN, log)
        return
    label = files.label(spec.file)
    for path in members(folder, *TABLES):
        if not (spec.key and path == files.path(spec.key.file)):
            name = f"{label}/{path.name}"
            if words.meaning_in(path.stem) not in (None, "numbers"):
                yield from read_sheets(spec.model_copy(update={"file": name}), _Inside(placed={name: path}), KNOWN, log)
            else:
                log.warn(say("This file has none of the names that we know, and is not read."), file=name)


class _Inside(Files):
    def label(self, name: str) -> str:
        return name


def _draft(draft: Draft, cells: list[Cell], log: Log) -> Draft:
    roles = _roles(cells)
    fisheries = [(role, name) for name, role in roles.items() if role == "fisheries"]
    surveys = {("surveys", cell.fleet) for cell in cells if cell.meaning == "survey"}
    groups: dict[tuple[str, str, str], list[Cell]] = defaultdict(list)
    for cell in cells:
        if cell.meaning in OF_THE_STOCK or (cell.meaning == "weight" and cell.role == "stock"):
            groups["stock", "", OF_THE_STOCK.get(cell.meaning, "weight")].append(cell)
        elif cell.meaning in words.ROLES or cell.meaning == "numbers":
            role = words.ROLES.get(cell.meaning) or _stated_role(cell) or roles[cell.fleet]
            groups[role, cell.fleet, "total" if cell.age is None else "numbers"].append(cell)
        elif cell.fleet in roles and (cell.fleet or cell.meaning != "timing"):
            groups[_stated_role(cell) or roles[cell.fleet], cell.fleet, cell.meaning].append(cell)
        else:  # it names no fleet, so it is of all that it can be
            for role, name in surveys if cell.meaning == "timing" else fisheries:
                groups[role, name, cell.meaning].append(cell)
    caught = [
        cell
        for (role, _, quantity), own in groups.items()
        if (role, quantity) == ("fisheries", "numbers")
        for cell in own
    ]
    draft.thousands = _unit(caught, thousands_in)
    draft.kg = _unit([cell for cell in cells if cell.meaning in WEIGHTS], kg_in)
    for (role, name, quantity), own in sorted(groups.items(), key=lambda group: group[0][0]):
        if role == "stock":
            draft.schedules[quantity] = _block(own)
        elif role == "fisheries" and quantity in ("total", "landings"):
            _add_landings(draft, own, len(fisheries), log)
        else:
            _add(draft, role, name or ("survey" if role == "surveys" else CATCH), quantity, own)
    for (role, name), fleet in draft.fleets.items():
        if role == "surveys" and "timing" not in fleet.traits:
            fleet.traits["timing"] = 0.5
            log.warn(say("{name} has no `timing`, so it is taken to be at mid-year.", name=name), file=draft.file)
        if role == "surveys" and "numbers" not in fleet.blocks:
            log.note(
                say("{name} has no ages, so it is total biomass unless `at_age.indices` says otherwise.", name=name),
                file=draft.file,
            )
    return draft


def _stated_role(cell: Cell) -> str | None:
    if cell.role and cell.role != "stock" and words.meaning_of(cell.role) not in words.ROLES:
        raise cell.fault(
            say("`{value}` cannot be used here.", value=cell.role),
            say("Use one of: {names}.", names="fishery, survey, discards"),
        )
    return words.ROLES.get(words.meaning_of(cell.role) or "")


def _roles(cells: list[Cell]) -> dict[str, str]:
    """Of each fleet's name. A survey must never be added to the catch by a guess."""
    counted = {
        (cell.fleet, cell.meaning, cell.role): cell for cell in cells if cell.meaning in ("numbers", *words.ROLES)
    }
    timed = {cell.fleet for cell in cells if cell.meaning == "timing"}
    roles: dict[str, str] = {}
    for (name, meaning, _), cell in counted.items():
        by_name = "surveys" if name in timed else words.ROLES.get(words.meaning_in(name) or "") if name else "fisheries"
        role = words.ROLES.get(meaning) or _stated_role(cell) or by_name
        if not role and len({fleet for fleet, *_ in counted} - timed) > 1:
            cause = say("It is not clear whether {name} is a fishery or a survey.", name=name)
            raise cell.fault(cause, say("Add a column `role`, with fishery or survey in it."))
        if roles.get(name) != "fisheries":
            roles[name] = role or "fisheries"
    return roles


def _add(draft: Draft, role: str, name: str, quantity: str, cells: list[Cell]) -> None:
    fleet = draft.fleet(role, name)
    if quantity == "timing":
        if wrong := next((cell for cell in cells if not 0 <= cell.value <= 1), None):
            raise wrong.fault(say("A survey's start and end are shares of the year."), say("Give a share from 0 to 1."))
        fleet.traits["timing"] = float(np.mean([cell.value for cell in cells]))
        return
    if quantity in ("cv", "sample_size"):
        cells = [cell._replace(age=None) for cell in cells]
    if quantity in ("numbers", "total") and (undated := next((cell for cell in cells if cell.year is None), None)):
        raise undated.fault(say("These numbers have no year."), say("Add a `year` column."))
    fleet.blocks[quantity] = _block(cells)
    if quantity == "numbers" and role == "surveys":
        fleet.traits["measure"] = "numbers"


def _add_landings(draft: Draft, cells: list[Cell], fisheries: int, log: Log) -> None:
    """A catch with no age can check the sum of products, if it is the stock's whole catch in tonnes."""
    if kg_in(cells[0].unit_words) == KG["t"] and (fisheries == 1 or not cells[0].fleet):
        draft.landings = _block(cells)
    else:
        message = say(
            "A catch with no age is used only as the whole stock's tonnes. Values left out: {count}.", count=len(cells)
        )
        log.warn(message, file=cells[0].table.file, location=cells[0].table.address(cells[0].row, cells[0].position))


def _unit(cells: list[Cell], named_in: Callable[[str], float | None]) -> float | None:
    units = {
        size: cell for cell in {cell.unit_words: cell for cell in cells}.values() if (size := named_in(cell.unit_words))
    }
    if len(units) > 1:
        raise [*units.values()][1].fault(
            say("This is in another unit than the other values of its kind."), say("Give them all in one unit.")
        )
    return next(iter(units), None)


def _block(cells: list[Cell]) -> Block:
    """A value with no year holds in every year, and one with no age at every age."""
    years, ages = ({getattr(cell, axis) for cell in cells} - {None} for axis in ("year", "age"))
    rows, columns = ({label: at for at, label in enumerate(sorted(labels))} for labels in (years, ages))
    values = np.full((len(rows) or 1, len(columns) or 1), np.nan)
    for cell in cells:
        at = rows.get(cell.year, slice(None)), columns.get(cell.age, slice(None))
        if cell.value < 0:
            raise cell.fault(
                say("`{value}` cannot be used here.", value=f"{cell.value:g}"),
                say("Give a number that is not negative."),
            )
        is_count = cell.meaning in ("numbers", *words.ROLES)
        if (np.isfinite(values[at]) & (is_count | (values[at] != cell.value))).any():
            cause = say("An earlier cell already gives this value for this year and age.")
            raise cell.fault(cause, say("Keep one of them, or name their fleets in a column `fleet`."))
        values[at] = cell.value
    own_years, own_ages = (np.array(list(labels)) if labels else None for labels in (rows, columns))
    return Block(own_years, own_ages, values, cells[0].table.file)
