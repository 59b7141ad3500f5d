"""A new project's first files."""

import csv
import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from xlsxwriter import Workbook

from donghai.core.bundled import ROOT
from donghai.core.errors import InputError, Problem
from donghai.core.text import say

STARTER = ROOT / "resources" / "starter"


def start_project(folder: Path) -> list[Path]:
    """Write the starter, with its tables as workbooks. If any of its files is already there, write nothing."""
    targets = {
        source: folder / source.relative_to(STARTER).with_suffix(".xlsx" if source.suffix == ".csv" else source.suffix)
        for source in sorted(STARTER.rglob("*.*"))
    }
    refuse_taken(folder, targets.values())
    for source, target in targets.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        (_as_workbook if source.suffix == ".csv" else shutil.copyfile)(source, target)
    return list(targets.values())


def refuse_taken(folder: Path, targets: Iterable[Path]) -> None:
    if taken := [folder] if folder.is_file() else list(filter(os.path.lexists, targets)):
        mend = say("Choose a new folder: nothing is ever overwritten.")
        raise InputError(Problem(str(taken[0]), "", say("It is already there."), mend))


def _as_workbook(source: Path, target: Path) -> None:
    with source.open(encoding="utf-8-sig", newline="") as file, Workbook(target, {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet(source.stem)
        sheet.set_column(0, 40, 16)
        for number, row in enumerate(csv.reader(file)):
            sheet.write_row(number, 0, row)
