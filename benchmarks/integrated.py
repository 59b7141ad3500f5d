"""What a fit to catch, an index and lengths costs, by the years of catch."""

from functools import partial
from pathlib import Path

from measuring import cpu_seconds, markdown_table
from support.synthesis import by_age, by_length

YEARS = (25, 50, 75)


def run(_: Path) -> str:
    rows = []
    for method, simulate in (("integrated", by_age), ("length_structured", by_length)):
        stocks = [simulate(1, years=years) for years in YEARS]
        stocks[0].fitting(method).fit(method)  # its imports
        fittings = (stock.fitting(method, **{"at_age.draws": 500}) for stock in stocks)
        rows.append((f"`{method}`", *(f"{cpu_seconds(partial(one.fit, method)):.1f}" for one in fittings)))
    title = "### Catch, indices and lengths in one fit\n\nCPU seconds for a simulated stock, with intervals."
    return f"{title}\n\n" + markdown_table(["method", *(f"{years} years" for years in YEARS)], rows)
