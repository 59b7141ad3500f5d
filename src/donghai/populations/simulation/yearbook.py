"""Print simulated catch as a statistical yearbook does: a sheet a year, provinces by species, with slips."""

from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from donghai.core.numerics.streams import stream

REPORTING_SD = 0.05  # of the log of a province's catch
HEADING = ("模拟数据，并非真实记录 SIMULATED DATA: not real records", "单位：吨")
AREA, TOTAL = "地区", "合计"


def reported_catch(catch_t: dict[str, pd.Series], areas: tuple[str, ...], seed: int) -> pd.DataFrame:
    """Share each stock's yearly catch among the areas. The result has a row a year and area, and a column a stock."""
    columns = {}
    for stock, tonnes in catch_t.items():
        rng = stream(seed, f"reports of {stock}")
        cells = np.outer(tonnes, rng.dirichlet(np.full(len(areas), 4.0)))
        columns[stock] = pd.DataFrame(
            cells * rng.lognormal(0, REPORTING_SD, cells.shape), tonnes.index, list(areas)
        ).stack()
    return pd.DataFrame(columns).sort_index().reindex(list(areas), level=1)


def with_slips(cells: pd.DataFrame, slips: pd.DataFrame) -> pd.DataFrame:
    """Multiply cells by each slip's factor; 0 leaves them out. An empty area or stock means all."""
    cells = cells.copy()
    for slip in slips.itertuples():
        stocks = cells.columns.intersection([slip.stock] if slip.stock else cells.columns)
        cells.loc[(slip.year, slip.area or slice(None)), stocks] *= slip.factor or np.nan
    return cells


def write_yearbook(cells: pd.DataFrame, path: Path) -> None:
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        book.set_properties({"title": HEADING[0], "created": datetime(2000, 1, 1)})  # a fixed date keeps the bytes
        for year, rows in cells.round().groupby("year"):
            table = rows.droplevel("year").dropna(how="all").dropna(axis="columns", how="all")
            if table.empty:
                continue
            sheet = book.add_worksheet(f"{year}年")
            sheet.write_column(0, 0, HEADING)
            sheet.write_row(len(HEADING), 0, [AREA, *table.columns])
            lines = [(TOTAL, table.sum()), *table.iterrows()]
            for row, (area, tonnes) in enumerate(lines, len(HEADING) + 1):
                sheet.write_row(row, 0, [area, *("—" if np.isnan(value) else value for value in tonnes)])
