"""Skill of the calibrated status on fully assessed stocks, beside the base case and a constant."""

from itertools import product
from operator import attrgetter
from pathlib import Path

import numpy as np
from measuring import ROOT, markdown_table, reference
from support.assessed import QUANTITIES, assessed_stocks, forecasts_with, held_out
from support.skill import NO_FORECAST, Forecast, forecast

from donghai.core.verdicts import ABOVE, BELOW, INCREASING, UNCERTAIN, side, trend
from donghai.methods.catch.calibrated.features import peak_catch
from validation._status_base_case import base_case
from validation._status_statements import statements
from validation._status_tables import OF_INTERVALS, compared, reliability_plot, scored, table

OURS, MANAGED, BASE, CONSTANT = "`calibrated`", "`calibrated`, management stated", "base case", "constant"
DEPLETED, SHORT_YEARS, OLD_INDEX_YEARS, RESAMPLES = 0.5, 10, 5, 2000


def _calibrated(learned, stocks, case=lambda stock: stock.case()):
    return {stock: forecasts_with(learned[stock], case(stock)) for stock in stocks}


def _both(learned, stocks):
    managed = _calibrated(learned, stocks, lambda stock: stock.case(management=stock.management))
    return {OURS: _calibrated(learned, stocks), MANAGED: managed}


def _constant(stocks):
    """The spread of last-year values among the other species of the same set; of MSY, as a share of peak catch."""
    species, sets = (np.array([getattr(stock, name) for stock in stocks]) for name in ("species", "set"))
    forecasts = {stock: {} for stock in stocks}
    for quantity in QUANTITIES:
        units = np.array([peak_catch(stock.catch) if quantity == "msy" else 1 for stock in stocks])
        truth = np.array([stock.truth()[quantity] for stock in stocks]) / units
        for stock, unit in zip(stocks, units, strict=True):
            others = truth[(species != stock.species) & (sets == stock.set) & np.isfinite(truth)]
            forecasts[stock][quantity] = forecast(others * unit) if len(others) else NO_FORECAST
    return forecasts


def _said(forecasts, stocks, quantity="b_bmsy"):
    """The forecasts as columns, and the truth."""
    columns = Forecast(*np.transpose([forecasts[stock][quantity] for stock in stocks]))
    return columns, np.array([stock.truth()[quantity] for stock in stocks])


def _gain(ours, theirs, stocks):
    """In Brier score, with 95% intervals from resampling whole species."""
    (one, truth), (other, _) = _said(ours, stocks), _said(theirs, stocks)
    gain = (other.below_one - (truth < 1)) ** 2 - (one.below_one - (truth < 1)) ** 2
    group = np.unique([stock.species for stock in stocks], return_inverse=True)[1]
    sums, counts = np.bincount(group, gain), np.bincount(group)
    picks = np.random.default_rng(1).integers(len(sums), size=(RESAMPLES, len(sums)))
    lower, upper = np.quantile(sums[picks].sum(axis=1) / counts[picks].sum(axis=1), [0.025, 0.975])
    return f"{gain.mean():.3f} ({lower:.3f} to {upper:.3f})"


def _share(right):
    return f"{right.sum()} of {len(right)} ({right.mean():.0%})" if len(right) else "none"


def _words(contenders, stocks):
    rows = []
    for (quantity, symbol), label in product({"b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy"}.items(), (OURS, MANAGED)):
        said, truth = _said(contenders[label], stocks, quantity)
        verdicts, known = np.array(list(map(side, said.below_one))), np.isfinite(truth)
        shares = [_share(((truth < 1) == (word in BELOW))[known & (verdicts == word)]) for word in (*BELOW, *ABOVE)]
        rows.append([f"{symbol}, {label}", known.sum(), *shares])
    return markdown_table(["", "stocks", *(word.replace("_", " ") + " 1" for word in (*BELOW, *ABOVE))], rows)


def _trends(contenders, stocks):
    rows = []
    for label, forecasts in contenders.items():
        (said, truth), found = _said(forecasts, stocks, "b_change"), scored(forecasts, stocks, "b_change")
        verdicts = np.array(list(map(trend, said.median, 1 - said.below_one)))
        right = ((verdicts == INCREASING) == (truth > 1))[(verdicts != UNCERTAIN) & np.isfinite(truth)]
        calls = _share(right)
        rows.append([label, found.stocks, f"{found.holds_95:.1%}", f"{found.error:.3f}", f"{found.brier:.3f}", calls])
    return markdown_table(["", "stocks", "95% holds", "error", "Brier", "called trends right"], rows)


def _signs_of_error(contenders, passes_checks, stocks):
    """Each sign splits the stocks in two."""
    ours, truth = _said(contenders[OURS], stocks)
    base = _said(contenders[BASE], stocks)[0]
    width, values = ours.upper / ours.lower, np.array([len(stock.indices[0].years) for stock in stocks])
    signs = {
        "the calibrated interval is narrower than most": width < np.median(width),
        "the calibrated probability is under 1/3 or over 2/3": np.abs(ours.below_one - 0.5) >= 1 / 6,
        "the two agree on the side of Bmsy": (ours.median < 1) == (base.median < 1),
        "the index is longer than most": values > np.median(values),
        "the base case passes its own checks and those of its residuals": np.array(passes_checks),
    }

    def figures(said, among):
        error = np.nanmedian(np.abs(said.median / truth - 1)[among])
        return f"{error:.2f}, {np.mean(((said.median < 1) == (truth < 1))[among]):.0%}"

    rows = [
        [label, holds.sum(), *(figures(said, among) for said in (ours, base) for among in (holds, ~holds))]
        for label, holds in signs.items()
    ]
    return markdown_table(["sign", "stocks with it", f"{OURS}, with", "without", f"{BASE}, with", "without"], rows)


def _btrigger(every, data):
    """RAM's value against ICES's own B/Bmsy and B/Btrigger, for stocks of one species whose catches match."""
    rows = [row for name in ("indexed", "recent") for row in reference(data / "evidence" / name / "stocks.csv")]
    triggers = {row["stock"]: float(row["btrigger_over_bmsy"]) for row in rows if row["btrigger_over_bmsy"]}
    ratios = []
    for ram in filter(attrgetter("over_btrigger"), every):
        for ices in (stock for stock in every if stock.species == ram.species and stock.name in triggers):
            years, here, there = np.intersect1d(ram.catch.years, ices.catch.years, return_indices=True)
            if len(years) >= 10 and np.isclose(ram.catch.tonnes[here], ices.catch.tonnes[there], 0.1).mean() > 0.5:
                ratio = np.nanmedian(ram.b_bmsy[here] / ices.b_bmsy[there])
                ratios.append((ratio, ratio * triggers[ices.name]))
    to_bmsy, to_trigger = np.median(ratios, axis=0)
    return (
        f"RAM gives B/Bmsy as reported for {sum(stock.over_btrigger for stock in every)} ICES stocks. {len(ratios)} "
        f"match a later ICES assessment by species and catch. At the median, RAM's value is {to_bmsy:.2f} times that "
        f"assessment's B/Bmsy, and {to_trigger:.2f} times its B/Btrigger. So all are left out of learning and scoring."
    )


def _plot(contenders, panels):
    def line(forecasts, stocks):
        said, truth = _said(forecasts, stocks)
        answered = np.isfinite(said.below_one)
        return said.below_one[answered], truth[answered] < 1

    lines = {
        title: {label.replace("`", ""): line(contenders[label], stocks) for label in (OURS, MANAGED, BASE)}
        for title, stocks in panels.items()
    }
    reliability_plot(lines, ROOT / "docs" / "validation" / "reliability.png")


def run(data: Path) -> str:
    every = assessed_stocks(data)
    stocks = [stock for stock in every if not stock.over_btrigger]
    indexed, catch_only = ([stock for stock in stocks if bool(stock.indices) == has] for has in (True, False))
    by_species, by_region, by_source = (
        dict(zip(stocks, held_out(stocks, attrgetter(group)), strict=True)) for group in ("species", "region", "source")
    )
    base = {stock: base_case(stock) for stock in stocks}
    main = _both(by_species, stocks) | {BASE: {stock: one.forecasts for stock, one in base.items()}}
    main[CONSTANT] = _constant(stocks)
    elsewhere = {
        f"{label}, {group} left out": forecasts
        for group, learned in (("region", by_region), ("source", by_source))
        for label, forecasts in _both(learned, stocks).items()
    }
    poorer = {
        "the primary index only": lambda stock: stock.with_indices(1).case(),
        f"indices that end {OLD_INDEX_YEARS} years early": lambda stock: stock.case(
            last_index=stock.catch.years[-1] - OLD_INDEX_YEARS
        ),
        "no index": lambda stock: stock.with_indices(0).case(),
        f"the last {SHORT_YEARS} years only": lambda stock: stock.case(stock.catch.years[-SHORT_YEARS]),
    }
    poorer = {label: _calibrated(by_species, indexed, case) for label, case in poorer.items()}
    by_set = {
        f"{label}, `{name}`": scored(main[label], [stock for stock in stocks if stock.set == name])
        for name in ("ram", "recent")
        for label in (OURS, CONSTANT)
    }
    _plot(main, {f"With an index ({len(indexed)} stocks)": indexed, f"Catch alone ({len(catch_only)})": catch_only})

    def depleted(some):
        return [stock for stock in some if stock.b_bmsy[-1] < DEPLETED]

    sections = {
        "B/Bmsy, with an index": compared(main | elsewhere, indexed)
        + f"\n\n`calibrated` gains {_gain(main[OURS], main[CONSTANT], indexed)} in Brier score over the constant, and "
        f"stating management gains a further {_gain(main[MANAGED], main[OURS], indexed)}. The intervals are 95%, from "
        "resampling species.",
        "B/Bmsy, from catch alone": compared(main | elsewhere, catch_only)
        + f"\n\nHere the gains are {_gain(main[OURS], main[CONSTANT], catch_only)} and "
        f"{_gain(main[MANAGED], main[OURS], catch_only)}. By set:\n\n{table(by_set)}",
        "Stocks assessed below half of Bmsy": f"With an index:\n\n{compared(main, depleted(indexed))}\n\n"
        f"From catch alone:\n\n{compared(main, depleted(catch_only))}",
        "F/Fmsy, with an index": compared(main | elsewhere, indexed, "f_fmsy", (*OF_INTERVALS, "Brier")),
        "F/Fmsy, from catch alone": compared(main, catch_only, "f_fmsy", (*OF_INTERVALS, "Brier")),
        "MSY, with an index": compared(main | elsewhere, indexed, "msy", OF_INTERVALS),
        "MSY, from catch alone": compared(main, catch_only, "msy", OF_INTERVALS),
        "How often the words are right": f"All stocks. The rest cannot be told.\n\n{_words(main, stocks)}",
        "The ten-year trend": _trends(
            {label: one for label, one in (main | elsewhere).items() if MANAGED not in label}
            | {f"{OURS}, {label}": one for label, one in poorer.items() if label != "no index"},
            indexed,
        ),
        "B/Bmsy from poorer data": "`calibrated` on the stocks with an index, given less of their data.\n\n"
        + compared(poorer, indexed),
        "Priors and findings": "All stocks, at the default reliabilities. The priors are simulated from the assessed "
        "values; one that is not right is that of a stock picked at random. A neighbour's finding is real: the "
        "assessed B/Bmsy of the same species elsewhere in the region.\n\n" + statements(by_species, main[OURS]),
        "What foretells a smaller error": "The stocks with an index, split by each sign. A cell has the error of "
        "B/Bmsy, and the share on the right side of Bmsy.\n\n"
        + _signs_of_error(main, [base[stock].passes_checks for stock in indexed], indexed),
        "ICES stocks in RAM": _btrigger(every, data),
    }
    return "\n\n".join(f"### {title}\n\n{text}" for title, text in sections.items())
