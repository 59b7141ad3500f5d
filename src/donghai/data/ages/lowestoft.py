"""A folder of files in the Lowestoft format (Darby and Flatman 1994), under SAM's names or those that ICES uses."""

from pathlib import Path

import numpy as np

from donghai.core import limits
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import Log
from donghai.core.files import members
from donghai.core.receipt import Entry, Role
from donghai.core.text import say
from donghai.data.ages.draft import OLDEST, Block, Draft, placed, refusal
from donghai.data.ages.plain_text import at_line, kg_in, lines_of, number, thousands_in, words_of

CATCH = "catch"  # the name of the one fishery
SUFFIXES = (".dat", ".txt")
STEMS = {
    "cn": ("cn", "canum"),
    "cw": ("cw", "weca"),
    "sw": ("sw", "west"),
    "mo": ("mo", "matprop", "mo_raw"),
    "nm": ("nm", "natmor"),
    "pf": ("pf", "fprop"),
    "pm": ("pm", "mprop"),
    "lf": ("lf",),
    "lw": ("lw",),
    "dw": ("dw",),
    "la": ("la", "caton"),
    "survey": ("survey", "fleet", "tun"),
}
SCHEDULES = {"sw": "weight", "mo": "maturity", "nm": "m", "pf": "f_before_spawning", "pm": "m_before_spawning"}
HOLDS = SCHEDULES | {"cn": "catch", "cw": "weight", "sw": "stock_weight", "survey": "survey", "dw": ""}
HOLDS |= dict.fromkeys(("lf", "lw", "la"), "landings")


class _Lines:
    """The lines that hold anything, after the title."""

    def __init__(self, path: Path, file: str) -> None:
        self.file, (self.title, *rest) = file, lines_of(path, file) or [""]
        self.left = [(at, line) for at, line in enumerate(rest, 2) if words_of(line)][::-1]
        self.at = 1

    def text(self) -> str:
        if not self.left:
            raise self.fault(say("The file ends too soon."), say("Check its years and ages against its rows."))
        self.at, line = self.left.pop()
        return line

    def numbers(self, count: int) -> Floats:
        """The first of the next line."""
        words = words_of(self.text())
        if len(words) < count:
            cause = say("This line has {found} values, and {count} are needed.", found=len(words), count=count)
            raise self.fault(cause, say("Check its years and ages against its rows."))
        return np.array([number(word, self.file, self.at) for word in words[:count]])

    def span(self, lowest: int, highest: int) -> Ints:
        first, last = self.numbers(2)
        if not (lowest <= first <= last <= highest and first % 1 == last % 1 == 0):
            cause = say(
                "This should be a first and a last year or age, from {lowest} to {highest}.",
                lowest=lowest,
                highest=highest,
            )
            raise self.fault(cause, say("docs/ages.md shows how to give it."))
        return np.arange(int(first), int(last) + 1)

    def fault(self, cause: str, mend: str) -> Exception:
        return at_line(self.file, self.at, cause, mend)


def lowestoft_files(folder: Path) -> dict[str, Path]:
    found = {path.stem.lower(): path for path in reversed(members(folder, *SUFFIXES))}
    return {kind: found[stem] for kind, stems in STEMS.items() for stem in stems[::-1] if stem in found}


def read_lowestoft(folder: Path, label: str, log: Log) -> Draft:
    paths = lowestoft_files(folder)
    for path in sorted(set(members(folder, ".dat")) - set(paths.values())):
        log.warn(say("This file has none of the names that we know, and is not read."), file=f"{label}/{path.name}")
    if "mo" in paths and paths["mo"].stem.lower() == "mo_raw":
        log.note(say("There is no mo.dat, so maturity comes from this file."), file=f"{label}/{paths['mo'].name}")
    files = {kind: _Lines(path, f"{label}/{path.name}") for kind, path in paths.items()}
    for kind, lines in files.items():
        role: Role = "unused" if kind == "dw" else "total" if kind in ("lf", "lw", "la") else "value"
        reason = say("It does not enter the fit.") if role != "value" else say("By the name of the file.")
        log.account(Entry(lines.file, "", " ".join(lines.title.split())[:80], role, reason, HOLDS[kind]))
    tables = {kind: _table(lines) for kind, lines in files.items() if kind != "survey"}
    draft = Draft(
        label,
        folder.resolve().name,
        schedules={name: tables[kind] for kind, name in SCHEDULES.items() if kind in tables},
    )
    draft.thousands, draft.landings = thousands_in(files["cn"].title), tables.get("la")
    units = {kg_in(files[kind].title) for kind in ("cw", "sw", "lw") if kind in files} - {None}
    if len(units) > 1:
        raise refusal(
            label, "", say("The files of weights name different units."), say("Give all weights in one unit.")
        )
    draft.kg = next(iter(units), None)
    caught = tables["cn"]._replace(values=np.where(tables["cn"].values < 0, np.nan, tables["cn"].values))
    fishery = draft.fleet("fisheries", CATCH).blocks
    fishery |= {"numbers": caught} | ({"weight": tables["cw"]} if "cw" in tables else {})
    if "lf" in tables and (weight := tables.get("lw") or tables.get("cw")):
        fishery |= _landings(caught, tables["lf"], weight, log)
    if "survey" in files:
        _surveys(files["survey"], draft)
    return draft


def _table(lines: _Lines) -> Block:
    lines.text()
    years, ages = lines.span(limits.FIRST_YEAR, limits.LAST_YEAR), lines.span(0, OLDEST)
    layout = lines.numbers(1)[0]
    shapes = {1: (len(years), len(ages)), 2: (1, len(ages)), 3: (1, 1), 5: (len(years), 1)}
    if layout not in shapes:
        raise lines.fault(
            say("There is no layout {code:g}.", code=layout), say("Use one of: {names}.", names="1, 2, 3, 5")
        )
    rows, columns = shapes[int(layout)]
    values = np.array([lines.numbers(columns) for _ in range(rows)])
    if lines.left and layout in (1, 5):
        lines.text()
        raise lines.fault(say("There are more rows than years."), say("Check its years and ages against its rows."))
    return Block(years if layout in (1, 5) else None, ages if layout in (1, 2) else None, values, lines.file)


def _landings(caught: Block, landed: Block, weight: Block, log: Log) -> dict[str, Block]:
    if caught.years is None or caught.ages is None:
        return {}
    numbers = placed(landed, caught.years, caught.ages)
    if (numbers > 1.01).any():
        log.note(say("These values exceed 1, so they are read as numbers landed, not as shares."), file=landed.file)
    else:
        numbers = numbers * caught.values
    mass = np.nansum(numbers * placed(weight, caught.years, caught.ages), axis=1, keepdims=True)
    return {"landings": Block(caught.years, None, np.where(mass > 0, mass, np.nan))}


def _surveys(lines: _Lines, draft: Draft) -> None:
    """The count of surveys on the second line is often wrong, so the file is read to its end."""
    if lines.left:
        lines.text()
    while lines.left:
        name = stem = " ".join(lines.text().split()).strip("\"',")
        while name == CATCH or ("surveys", name) in draft.fleets:
            name = f"{stem} ({len(draft.fleets)})" if name == stem else name + "'"
        years = lines.span(limits.FIRST_YEAR, limits.LAST_YEAR)
        start, end = lines.numbers(4)[2:]
        if not (0 <= start <= 1 and 0 <= end <= 1):
            raise lines.fault(say("A survey's start and end are shares of the year."), say("Give a share from 0 to 1."))
        ages = lines.span(-OLDEST, OLDEST)
        is_biomass = ages[0] < 0
        rows = np.array([lines.numbers(2 if is_biomass else 1 + len(ages)) for _ in years])
        effort, seen = rows[:, :1], rows[:, 1:]
        values = np.divide(seen, effort, out=np.full(seen.shape, np.nan), where=(effort > 0) & (seen >= 0))
        survey = draft.fleet("surveys", name)
        survey.traits = {"timing": float(start + end) / 2, "measure": "ssb" if is_biomass else "numbers"}
        survey.blocks["total" if is_biomass else "numbers"] = Block(
            years, None if is_biomass else ages, values, lines.file
        )
