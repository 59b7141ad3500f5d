"""Read the tables that say what to simulate."""

from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.simulation import SimulationSettings
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say
from donghai.sheets import Column, read_table

FOLLOWED = ["r", "k", "b_k", "f_fmsy"]


class Design(NamedTuple):
    sheet: pd.DataFrame  # the stock sheet, by stock
    stocks: pd.DataFrame  # the same, with the published figures and the histories
    strata: pd.DataFrame
    slips: pd.DataFrame


def read_design(settings: SimulationSettings, files: Files) -> Design:
    log = Log()

    def read(spec: TableFile, texts: str, numbers: str) -> pd.DataFrame:
        columns = [Column(name, required=True) for name in texts.split()]
        columns += [Column(name, "number", required=True, minimum=0) for name in numbers.split()]
        table = read_table(spec, files, columns, log)
        return table.frame.assign(**{name: _typed(table.other(at, Column(name))) for at, name in table.others.items()})

    sheet = read(settings.stocks, "stock name_zh", "first_year start_lo start_hi").set_index("stock")
    published = read(settings.published, "stock quantity", "year estimate")
    histories = read(settings.histories, "stock", "peak_year survey_from depth_m").set_index("stock")
    strata = read(settings.fleet, "gear", "lower_kw upper_kw first_year first_vessels last_vessels days trip_days")
    slips = read(settings.slips, "area stock", "year factor")
    # Of several methods, a stock follows the last that is given for it.
    estimates = published.pivot_table("estimate", "stock", "quantity", aggfunc="last").reindex(columns=FOLLOWED)
    stocks = sheet.join([estimates, published.groupby("stock").year.max(), histories])
    stocks = stocks.assign(start=(stocks.start_lo + stocks.start_hi) / 2)
    for name, stock in stocks.iterrows():
        needed = [*FOLLOWED, "first_year", "start", *([] if name in strata else ["peak_year"])]
        if lacking := ", ".join(stock[needed].index[stock[needed].isna()]):
            cause = say("The stock {stock} cannot be simulated without {names}.", stock=name, names=lacking)
            log.problem("", "simulation", cause, say("Fill in the cell, or delete the row."))
    log.raise_problems()
    stocks = stocks.astype({"first_year": int, "year": int})
    return Design(sheet, stocks, strata.astype({"first_year": int}), slips)


def _typed(texts: pd.Series) -> pd.Series:
    with suppress(ValueError):
        return pd.to_numeric(texts)
    return texts
