"""From what a config names under `ages` to rows of the tables."""

import json
from collections.abc import Container, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from donghai.core.ages import ROLES, Ages, Fleet
from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.at_age import AgeFile
from donghai.core.tables import Row, Tables, combine, labelled
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.ages import asap, sam_config
from donghai.data.ages.draft import Draft, laid_out, placed, refusal
from donghai.data.ages.landings import check_products
from donghai.data.ages.lowestoft import lowestoft_files, read_lowestoft
from donghai.data.ages.plain_text import KG, THOUSANDS
from donghai.data.ages.plus_group import with_plus_group
from donghai.data.ages.rows import as_rows
from donghai.data.stock_names import Names


def read_ages(specs: Sequence[AgeFile], names: Names, files: Files, log: Log) -> Tables:
    found: dict[str, Tables] = {}
    for spec in specs:
        own = replace(log, issues=[])
        with log.gathering():
            for draft in _drafts(spec, files, own):
                if stock := _stock_of(draft, spec, names, found, log):
                    mine = replace(log, issues=[*own.issues])
                    found[stock] = labelled(_tables(draft, spec, mine), stock=stock)
                    log.issues += [replace(issue, stock=stock) for issue in mine.issues]
    return combine(*found.values())


def _stock_of(draft: Draft, spec: AgeFile, names: Names, taken: Container[str], log: Log) -> str | None:
    stock = names.match(draft.stock if draft.named else spec.stock or names.sole or draft.stock, log, draft.file)
    if stock in taken:
        cause = say("The stock {stock} already has data at age.", stock=stock)
        raise refusal(draft.file, "", cause, say("Put all of a stock's tables in one workbook or folder."))
    return stock


def _drafts(spec: AgeFile, files: Files, log: Log) -> list[Draft]:
    path, label = files.path(spec.file), files.label(spec.file)
    config = path / sam_config.FORMAT
    # A folder that holds only another model.cfg is a variant of its parent.
    folders = (path, path.resolve().parent) if config.is_file() else (path,) if path.is_dir() else ()
    if folder := next((one for one in folders if "cn" in lowestoft_files(one)), None):
        draft = read_lowestoft(folder, label if folder == path else folder.name, log)
        draft.oldest = spec.plus_group or None
        if config.is_file():
            ages = laid_out(draft, Log()).ages
            sam_config.add_sam_config(draft, config, f"{label}/{config.name}", range(ages[0], ages[-1] + 1), log)
        return [draft]
    if asap.is_asap(path, label):
        if spec.plus_group is not None:
            raise refusal(label, "", say("An ASAP3 file fixes its own plus group."), say("Remove `plus_group`."))
        return [
            asap.read_asap(path, label, THOUSANDS[spec.numbers_unit or "thousands"], KG[spec.weight_unit or "kg"], log)
        ]
    from donghai.data.ages.spreadsheets import read_spreadsheets

    return read_spreadsheets(spec, files, log)


def _tables(draft: Draft, spec: AgeFile, log: Log) -> Tables:
    if spec.plus_group is False:
        draft.plus_group = False
    ages = _in_our_units(laid_out(draft, log), draft, spec)
    if not ages.units_known:
        log.note(say("No units are stated for the numbers caught or for the weights."), file=draft.file)
    _report_gaps(ages, draft.file, log)
    if draft.landings:
        agree = check_products(ages, placed(draft.landings, ages.years, None), draft.landings.file, log)
        ages = replace(ages, units_known=ages.units_known or agree)
    oldest = spec.plus_group or draft.oldest or int(ages.ages[-1])
    if not ages.ages[0] < oldest <= ages.ages[-1] and (spec.plus_group or len(ages.ages) > 1):
        cause = say(
            "A plus group cannot begin at age {age}: the ages are {first}–{last}.",
            age=oldest,
            first=int(ages.ages[0]),
            last=int(ages.ages[-1]),
        )
        raise refusal(draft.file, "plus_group", cause, say("Choose one of the older ages."))
    if oldest < ages.ages[-1]:
        before, ages = ages, with_plus_group(ages, oldest)
        log.note(
            say("Ages {first}–{last} are gathered in a plus group.", first=oldest, last=int(before.ages[-1])),
            file=draft.file,
        )
        for old, new in zip(before.surveys, ages.surveys, strict=True):
            if new.last_age < oldest <= old.last_age:
                message = say(
                    "{name} does not reach the oldest fish, so its ages from {age} are left out.",
                    name=new.name,
                    age=oldest,
                )
                log.warn(message, file=draft.file)
    caught = [one.blocks.get("numbers") for (role, _), one in draft.fleets.items() if role != "surveys"]
    read = sum(np.nansum(block.values) for block in caught if block) * _units(draft, spec)[0]
    used = sum(np.nansum(fleet.numbers) for fleet in (*ages.fisheries, *ages.discards))
    log.reconcile(draft.file, say("thousand fish") if ages.units_known else "", read, {}, used)
    options = [
        {"file": draft.file, "format": draft.format, "option": name, "value": json.dumps(value, ensure_ascii=False)}
        for name, value in draft.options.items()
    ]
    return as_rows(ages) | {"age_options": options}


def _report_gaps(ages: Ages, file: str, log: Log) -> None:
    for fleet in ages.fisheries:
        blank = np.isnan(fleet.numbers[:, ages.covered(fleet)])
        if len(years := ages.years[blank.any(axis=1) & ~blank.all(axis=1)]):
            message = say(
                "In {years}, some ages of {name} are blank. They are taken as not known, and add nothing to the catch "
                "in tonnes. Write 0 where none were caught.",
                years=spans(years.tolist()),
                name=fleet.name,
            )
            log.warn(message, file=file)


def _units(draft: Draft, spec: AgeFile) -> tuple[float, float, bool]:
    """The thousands in one of its numbers, the kg in one of its weights, and whether both were stated."""
    thousands = THOUSANDS[spec.numbers_unit] if spec.numbers_unit else draft.thousands
    kg = KG[spec.weight_unit] if spec.weight_unit else draft.kg
    return thousands or 1.0, kg or 1.0, bool(thousands and kg)


def _in_our_units(ages: Ages, draft: Draft, spec: AgeFile) -> Ages:
    """A survey's numbers are relative, and keep their own unit."""
    thousands, kg, known = _units(draft, spec)

    def converted(fleet: Fleet, role: str) -> Fleet:
        if role == "surveys":
            return replace(fleet, weight=fleet.weight * kg)
        landings = None if fleet.landings is None else fleet.landings * thousands * kg
        total = fleet.total * thousands * kg
        return replace(
            fleet, numbers=fleet.numbers * thousands, weight=fleet.weight * kg, total=total, landings=landings
        )

    fleets: dict[str, Any] = {role: tuple(converted(one, role) for one in getattr(ages, role)) for role in ROLES}
    spawning = ages.spawning_weight * (1 if np.all(ages.spawning_weight == 1) and draft.format == asap.FORMAT else kg)
    return replace(ages, **fleets, weight=ages.weight * kg, spawning_weight=spawning, units_known=known)


def as_long_table(tables: Tables) -> tuple[list[str], list[Row]]:
    """The columns and rows of one table that shows all that was read, with its units where they are known."""
    fleets = tables.get("age_fleets", [])
    known = {row["stock"] for row in fleets if row["units_known"]}
    timings = [row | {"quantity": "timing", "value": row["timing"]} for row in fleets if row["timing"] is not None]

    def unit(row: Row) -> str:
        own = {"weight": "kg", "spawning_weight": "kg"}
        own |= {} if row["role"] == "surveys" else {"numbers": "thousands", "total": "t", "landings": "t"}
        return own.get(row["quantity"], "") if row["stock"] in known else ""

    columns = ["stock", "role", "fleet", "quantity", "year", "age", "value"]
    rows = [
        {name: row.get(name) for name in columns} | {"unit": unit(row)}
        for row in (*tables.get("at_age", []), *timings)
        if row["quantity"] != "sampled"
    ]
    return [*columns, "unit"], rows
