"""The mean weight of a fish, from a column beside the catch."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from donghai.core.errors import Log
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.data.catch.cells import Cell
from donghai.sheets import Column, Table
from donghai.sheets.values import read_values

MEAN_WEIGHT = Column(
    "mean_weight",
    "number",
    ("average_weight", "avg_weight", "mean_body_weight", "平均体重", "平均體重", "平均个体重量"),
    unit="mass",
    positive=True,
)


def add_mean_weights(table: Table, cells: list[Cell]) -> None:
    """Few methods want these, so a column that cannot be read is left out with a warning, and stops nothing."""
    sheet, rows = table.sheet, table.frame.index.to_numpy()
    if "catch" not in table.frame or (at := sheet.find(MEAN_WEIGHT)) is None or sheet.settled(sheet.headers[at]):
        return
    trial = replace(sheet, log=Log())
    read_values(trial, at, MEAN_WEIGHT, rows, np.zeros(len(rows), bool))
    if trial.log.problems or not MEAN_WEIGHT.units(sheet.headers[at]):
        message = say(
            "The mean weights are not read. They must be above zero, under a header that ends in (kg) or (g)."
        )
        sheet.warn(at, message)
        return
    beside = {cell.cell: cell for cell in cells}
    for row, tonnes in table.other(at, MEAN_WEIGHT).dropna().items():
        if cell := beside.get(table.cell(row, "catch")):
            cell.fish_kg = 1000 * tonnes


def mean_weight_rows(cells: list[Cell]) -> list[Row]:
    """Where a year has several rows, this is their catch over their fish."""
    years: dict[tuple[str, int], list[tuple[float, float]]] = defaultdict(list)
    for cell in cells:
        if cell.used and cell.value and cell.fish_kg:
            years[cell.stock, cell.year].append((cell.value, cell.value / cell.fish_kg))
    return [
        {"stock": stock, "year": year, "mean_weight_kg": float(np.divide(*np.sum(parts, axis=0)))}
        for (stock, year), parts in sorted(years.items())
    ]
