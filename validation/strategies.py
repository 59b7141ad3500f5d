"""The advice replayed on real stocks, the closed loop against a published one, and its refit against a full fit."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from measuring import markdown_table
from support import published_loop as published
from support.assessed import assessed_stocks, fit_with, learn_from

from donghai.advice.caps import Strategy
from donghai.advice.catch_advice import advise
from donghai.advice.evaluation.closed_loop import Future
from donghai.advice.evaluation.measures import risk
from donghai.advice.evaluation.operating_models import World
from donghai.advice.procedure import Procedure
from donghai.advice.records import records_of
from donghai.advice.rules.catalogue import named
from donghai.advice.standing import Standing
from donghai.assess.fitting import Fitting
from donghai.core.errors import Log
from donghai.core.quantities import VERY_LIKELY
from donghai.core.settings.overrides import changed
from donghai.core.stock import Catch, Index, StockData
from validation import _replay as replay

LAST, UNCAPPED, DEFAULT, HELD = (
    "keep the last catch",
    "the rule, uncapped",
    "**the default**",
    "the default, if never `data_informed`",
)
KINDS = {"catch": "catch alone", "index": "an index"}
CANDIDATES = {
    "catch": {
        DEFAULT: {},
        **{f"cut capped at {cut:.0%}": {"max_decrease": cut} for cut in (0.1, 0.2, 0.5)},
        "`average_catch`": {"procedure": "average_catch"},
    },
    "index": {
        DEFAULT: {},
        "all the rule's F": {"index_buffer": 1},
        "0.75 of its F": {"index_buffer": 0.75},
        "caps of +10% and −20%": {"max_increase": 0.1, "max_decrease": 0.2},
        "caps of +20% and −20%": {"max_decrease": 0.2},
        "caps of +20% and −50%": {"max_decrease": 0.5},
        **{f"`{name}`": {"procedure": name} for name in ("two_over_three", "rb", "islope", "itarget", "harvest_rate")},
    },
}
LOOP = {"strategies.replicates": 60, "strategies.rivals": ()}
DECISIONS, LAG, REFITTED_AFTER = range(1, 30, 2), 2, (10, 20)


def _advice(fitting: Fitting, kind: str, standing: Standing, **own: object):
    settings = changed(fitting.settings, {f"advice.{name}": value for name, value in own.items()})
    return advise(fitting, replay.METHODS[kind], settings, standing)


def _boldest(kind: str, depleted: bool = False) -> Standing:
    """The grade takes many refits, so every fit to an index is taken as one on which the catch may rise."""
    return Standing("data_informed" if kind == "index" else "prior_driven", depleted)


def _replayed(data: Path, cuts: list[replay.Cut]) -> dict:
    """By half, kind of data and advice: a row a case of the advice, the last catch, the catch at Fmsy and B/Bmsy."""
    stocks, cases = assessed_stocks(data), defaultdict(list)
    learned = {
        half: learn_from([one for one in stocks if replay.is_for_choosing(one) != half]) for half in (True, False)
    }
    for cut, kind in ((cut, kind) for cut in cuts for kind in KINDS):
        if not (fitting := replay.fitted(cut, kind)):
            continue
        half, last = replay.is_for_choosing(cut.stock), fitting.data.catch.tonnes[-1]
        standing = _boldest(kind, fit_with(learned[half], fitting).estimates["p_overfished"].estimate >= VERY_LIKELY)
        tried = {UNCAPPED: {"caps": False}} | (CANDIDATES[kind] if half else {DEFAULT: {}})
        given = {LAST: last} | {name: _advice(fitting, kind, standing, **own).catch_t for name, own in tried.items()}
        if kind == "index" and not half:
            given[HELD] = _advice(fitting, kind, standing._replace(evidence="prior_driven")).catch_t
        for name, tonnes in given.items():
            cases[half, kind, name].append((tonnes, last, cut.catch_at_fmsy, cut.b_bmsy, cut.stock.species))
    return cases


def _scores(cases: list[tuple]) -> list[str]:
    advice, last, at_fmsy, b_bmsy = np.array([case[:4] for case in cases]).T
    shares = np.mean(advice > 1.5 * at_fmsy), np.mean(advice[b_bmsy > 1] == 0)
    kept = np.minimum(advice / at_fmsy, 1).mean() / np.minimum(last / at_fmsy, 1).mean()
    return [*(f"{share:.1%}" for share in shares), f"{np.median(advice / last):.2f}", f"{1 - kept:.0%}"]


def _fewer(cases: list[tuple]) -> str:
    """Points of F > 1.5 Fmsy below the last catch's, with an error that counts a species once."""
    advice, last, at_fmsy = np.array([case[:3] for case in cases]).T
    gain = 100.0 * (last > 1.5 * at_fmsy) - 100.0 * (advice > 1.5 * at_fmsy)
    sums = np.bincount(np.unique([case[4] for case in cases], return_inverse=True)[1], gain - gain.mean())
    return f"{gain.mean():.1f} ± {np.sqrt((sums**2).sum()) / len(gain):.1f}"


@dataclass(frozen=True)
class Watched(Procedure):
    """Manages by a strategy, and keeps the records with what the uncapped rule made of them."""

    strategy: Strategy | None = None
    rule: Strategy | None = None
    kept: dict = field(default_factory=dict)
    description = ""

    def advise(self, records):
        self.kept[int(records.years[-1])] = records, self.rule.advise(replace(records, lag=1))
        return self.strategy.advise(records)


def _against_full_fits(fitting: Fitting, kind: str, watched: Watched, gaps: dict) -> None:
    method, priors = replay.METHODS[kind], fitting.priors_of(replay.METHODS[kind])
    held = {
        f"priors.{name}": (getattr(priors, name).lower, getattr(priors, name).upper)
        for name in ("start", "mid", "end", "k")
    }
    held |= {"priors.mid_year": priors.mid.year, "priors.end_year": priors.end.year}
    versions = (
        {"an index": {}} if kind == "index" else {"catch, priors kept": held, "catch, default priors made anew": {}}
    )
    for replicate, years in enumerate(REFITTED_AFTER):
        records, ours = watched.kept[int(fitting.data.catch.years[-1]) + years]
        seen = np.isfinite(index := records.index[replicate])
        cv = (
            np.append(own.cv, np.full(seen.sum() - len(own.cv), np.nan))
            if (own := next(iter(fitting.data.indices), None))
            else None
        )
        indices = (Index("index", records.years[seen], index[seen], cv),) if seen.sum() and own else ()
        data = StockData(Catch(records.years, records.catch[replicate], ("reported",) * len(seen)), indices)
        for version, changes in versions.items():
            if (full := Fitting(data, changed(fitting.settings, changes))).fit(method):
                theirs = named("harvest_rule", full.settings).advise(records_of(full, method))
                gaps[version].append((ours[replicate], float(theirs)))


def _simulated(cuts: list[replay.Cut]) -> tuple[dict, dict]:
    """On the first stock of each species for choosing: risk and yield over MSY; and the refit's advice."""
    outcomes, gaps = defaultdict(list), defaultdict(list)
    first = {cut.stock.species: cut for cut in reversed(cuts) if replay.is_for_choosing(cut.stock)}
    for cut, kind in ((cut, kind) for cut in first.values() for kind in KINDS):
        if not (fitting := replay.fitted(cut, kind)):
            continue
        method = replay.METHODS[kind]
        world = World(fitting, method, records_of(fitting, method), changed(fitting.settings, LOOP), Log())
        if kind == "index" and "index" not in world.has:
            continue
        model = world.observing(world.models("scoring")["reference"][0], world.has)
        strategies = {LAST: named("current_catch", fitting.settings), UNCAPPED: named("harvest_rule", fitting.settings)}
        strategies |= {
            name: _advice(fitting, kind, _boldest(kind), **own).strategy for name, own in CANDIDATES[kind].items()
        }
        strategies[DEFAULT] = Strategy(watched := Watched(1, strategies[DEFAULT], strategies[UNCAPPED]))
        for name, strategy in strategies.items():
            future = Future(model, strategy, DECISIONS, LAG).run()
            outcomes[kind, name].append((risk(future, 0.5).mean(), (future.catch_t / model.population.msy).mean()))
        _against_full_fits(fitting, kind, watched, gaps)
    return outcomes, gaps


def _agreement(pairs: list[tuple[float, float]]) -> list[object]:
    ours, theirs = np.array(pairs).T
    ratio = (ours + 1e-9) / (theirs + 1e-9)
    within = [f"{np.mean(np.abs(ratio - 1) <= share):.0%}" for share in (0.1, 0.25)]
    return [len(ratio), f"{np.median(ratio):.2f}", *within]


def _published(data: Path) -> str:
    pairs, _, _ = published.compared(data)
    rows = []
    for name, values in pairs.items():
        gap = values[:, 0] - values[:, 1]
        rows.append([f"`{name}`", f"{gap.mean():+.3f}", f"{np.median(abs(gap)):.3f}", f"{abs(gap).max():.3f}"])
    return markdown_table(["measure", "mean gap", "median size", "largest"], rows)


def _size(cuts: list[replay.Cut], half: bool) -> str:
    own = [cut.stock for cut in cuts if replay.is_for_choosing(cut.stock) == half]
    stocks, species = len({one.name for one in own}), len({one.species for one in own})
    return f"{len(own)} cases of {stocks} stocks and {species} species"


def run(data: Path) -> str:
    cuts = replay.cuts(data)
    cases, (outcomes, gaps) = _replayed(data, cuts), _simulated(cuts)
    scores = ["F > 1.5 Fmsy", "closed, of those above Bmsy", "median advice over last catch", "yield given up"]
    judged = [
        [KINDS[kind], name, len(own), *_scores(own), "" if name == LAST else _fewer(own)]
        for (half, kind, name), own in cases.items()
        if not half
    ]
    chosen = [
        [KINDS[kind], name, *_scores(own), *(f"{share:.0%}" for share in np.mean(outcomes[kind, name], axis=0))]
        for (half, kind, name), own in cases.items()
        if half
    ]
    agreement = [[name, *_agreement(own)] for name, own in gaps.items()]
    return f"""### The default on the other half of the species

These are {_size(cuts, False)}. A case in which the base case gave no answer is left out.

{markdown_table(["data", "advice", "cases", *scores, "points fewer over 1.5 Fmsy, ± SE"], judged)}

### The candidates on the first half

These are {_size(cuts, True)}. The last two columns are simulated: the reference model of one
stock of each species, with {LOOP["strategies.replicates"]} replicates of 30 years.

{markdown_table(["data", "advice", *scores, "risk of low biomass", "yield over MSY"], chosen)}

### The refit in the loop against a full fit

On those same stocks, managed by the default advice, one replicate was fitted in full after {REFITTED_AFTER[0]}
simulated years, and another after {REFITTED_AFTER[1]}.
The ratio is the uncapped advice of the refit over that of the full fit.

{markdown_table(["data", "fits", "median ratio", "within 10%", "within 25%"], agreement)}

### The 100 published cases

Ours less the published value, for 25 stocks, two histories of fishing and two rules, with 500 replicates of 150 years.

{_published(data)}
"""
