"""Real stocks as they stood in past years, and what a catch would have meant by their own later assessments."""

from dataclasses import dataclass
from zlib import crc32

from support.assessed import Assessed, assessed_stocks

from donghai.advice.advice_settings import StockSettings
from donghai.assess.fitting import Fitting
from donghai.core.stock import StockData

YEARS_CUT = (1, 6, 11)
FEWEST_CATCHES, FEWEST_VALUES = 15, 8
METHODS = {"index": "pella", "catch": "cmsy"}  # the base case for each kind of data
SHORT_CHAINS = {"chains": 2, "draws": 300}


@dataclass(frozen=True)
class Cut:
    stock: Assessed
    year: int  # the last of its data

    def data(self, kind):
        catch, indices = self.stock.seen(0, self.year)
        return StockData(catch, indices[:1] if kind == "index" else ())

    @property
    def b_bmsy(self):
        return self.stock.truth(self.year + 1)["b_bmsy"]

    @property
    def catch_at_fmsy(self):
        """In the year of the advice, if catch is in proportion to F."""
        taken = self.stock.catch.tonnes[self.stock.catch.years == self.year + 1][0]
        return taken / self.stock.truth(self.year + 1)["f_fmsy"]


def cuts(shared):
    stocks = [stock for stock in assessed_stocks(shared) if stock.set == "indexed"]
    every = [Cut(stock, int(stock.catch.years[-1]) - years) for stock in stocks for years in YEARS_CUT]
    return [
        cut
        for cut in every
        if len((data := cut.data("index")).catch.years) >= FEWEST_CATCHES
        and len(data.indices[0].years) >= FEWEST_VALUES
        and cut.catch_at_fmsy > 0
    ]


def settings_of(cut):
    return StockSettings(
        methods=tuple(METHODS.values()),
        priors={"resilience": cut.stock.resilience or None},
        pella=SHORT_CHAINS,
        calibrated={"management": cut.stock.management},
    )


def fitted(cut, kind):
    """With default priors; None if the base case gives no answer."""
    fitting = Fitting(cut.data(kind), settings_of(cut))
    return fitting if fitting.fit(METHODS[kind]) else None


def is_for_choosing(stock):
    """The candidates are compared on these species, and the default is then checked on the others."""
    return crc32(stock.species.encode()) % 2 == 0
