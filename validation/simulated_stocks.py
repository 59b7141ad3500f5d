"""Bias and coverage over life histories and fishing histories, and whether the diagnostics see a planted fault."""

from collections import defaultdict
from itertools import product
from pathlib import Path

import numpy as np
from measuring import markdown_table

from donghai.advice.advice_settings import StockSettings
from donghai.assess.base_case import choose_base_case
from donghai.assess.diagnostics.checklist import diagnose
from donghai.assess.evidence import grade
from donghai.assess.fitting import Fitting
from donghai.core.settings.overrides import changed
from donghai.methods.method import MISFIT_CHECKS
from donghai.methods.registry import METHODS
from donghai.populations.simulation.truth import observe, simulate_stock

YEARS = 35
GROWTH = {"Low": (0.05, 0.5), "Medium": (0.2, 0.8), "High": (0.6, 1.5)}
# F/Fmsy at the start, a third, two thirds and the end of the series.
HISTORIES = {
    "one-way trip": (0.2, 0.7, 1.2, 1.6),
    "overfished, then eased": (0.2, 1.7, 1.2, 0.5),
    "lightly fished": (0.1, 0.3, 0.4, 0.5),
    "fished near Fmsy": (0.3, 1.0, 1.0, 1.0),
}
COMPARED = ("base case", "cmsy", "catch_msy", "calibrated", "bsm", "pella", "aspic")
REPLICATES, DIAGNOSED = 8, 4
Q_TREND = 3.0  # percent a year


def stock(resilience: str, history: str, seed: int, q_trend: float = 0.0):
    rng = np.random.default_rng([list(GROWTH).index(resilience), list(HISTORIES).index(history), seed])
    lower, upper = np.log(GROWTH[resilience])
    r = float(np.exp(rng.normal((lower + upper) / 2, (upper - lower) / 4)))
    fishing = np.interp(np.linspace(0, 3, YEARS), range(4), HISTORIES[history]) * rng.lognormal(0, 0.1, YEARS)
    truth = simulate_stock(r, 100_000, fishing, rng, start=0.9, process_sd=0.05)
    return observe(truth, rng, catch_sd=0.1, index_sd=0.18, q_trend=q_trend), truth


def settings(resilience: str, **more: object) -> StockSettings:
    return changed(StockSettings(), {"priors.resilience": resilience, **more})


def accuracy() -> str:
    scores = defaultdict(list)
    for resilience, history, seed in product(GROWTH, HISTORIES, range(REPLICATES)):
        data, truth = stock(resilience, history, seed)
        fitting = Fitting(data, settings(resilience))
        base_case = choose_base_case(fitting).method
        for method in COMPARED:
            if fit := fitting.fit(base_case if method == "base case" else method):
                for quantity, true in (("b_bmsy", truth.b_bmsy[-1]), ("msy", truth.msy)):
                    if interval := fit.estimates.get(quantity):
                        score = (interval.estimate / true - 1, interval.lower <= true <= interval.upper)
                        for group in ("all", history, f"{resilience} resilience"):
                            scores[method, quantity, group].append(score)

    def cell(*key: str) -> str:
        if key not in scores:
            return ""
        errors, covered = np.array(scores[key]).T
        return f"{np.median(errors):+.0%}, {covered.mean():.0%}"

    groups = ["all", *HISTORIES, *(f"{name} resilience" for name in GROWTH)]
    rows = [[f"B/Bmsy: {group}", *(cell(method, "b_bmsy", group) for method in COMPARED)] for group in groups]
    rows.append(["MSY: all", *(cell(method, "msy", "all") for method in COMPARED)])
    rows.append(["stocks with an answer", *(len(scores[method, "b_bmsy", "all"]) for method in COMPARED)])
    return (
        "## Bias and coverage on simulated stocks\n\n"
        f"{len(GROWTH) * len(HISTORIES) * REPLICATES} simulated Schaefer stocks of {YEARS} years, with 5% "
        "process error, 10% error in catch and 18% in the index. Each method knows the resilience and has **default** "
        "priors on depletion, which come from the catch and are often wrong. A cell gives the median bias, then the "
        f"share of 95% intervals that hold the truth.\n\n{markdown_table(['', *COMPARED], rows)}"
    )


def alarms(q_trend: float) -> dict[str, float]:
    raised = defaultdict(list)
    for resilience, history, seed in product(GROWTH, HISTORIES, range(DIAGNOSED)):
        data, truth = stock(resilience, history, seed, q_trend)
        end = float(truth.b_k[-1]) + np.random.default_rng(seed).uniform(-0.15, 0.15)
        windows = {"priors.start": (0.75, 1), "priors.end": (max(end - 0.2, 0.01), min(end + 0.2, 1.1))}
        fitting = Fitting(data, settings(resilience, **windows))
        if fit := fitting.fit("bsm"):
            checks = [*fit.checks, *diagnose(fitting, "bsm", 5)[0]]
            failed = {check.check for check in checks if check.outcome == "fail"}
            for name in ("prior_conflict", *MISFIT_CHECKS):
                raised[f"`{name}` fails"].append(name in failed)
            raised["any of these fails"].append(bool(failed & {"prior_conflict", *MISFIT_CHECKS}))
            raised["graded `conflicting`"].append(grade(METHODS["bsm"], fit, checks)["evidence"] == "conflicting")
    return {name: float(np.mean(values)) for name, values in raised.items()}


def diagnostics() -> str:
    sound, faulty = alarms(0), alarms(Q_TREND)
    rows = [[name, f"{sound[name]:.0%}", f"{faulty[name]:.0%}"] for name in sound]
    return (
        "## Do the diagnostics see a trend in catchability?\n\n"
        f"BSM on {len(GROWTH) * len(HISTORIES) * DIAGNOSED} of those simulated stocks, with priors that hold "
        "the truth, fitted once with a sound index and once with one whose catchability rises by "
        f"{Q_TREND:g}% a year.\n\n" + markdown_table(["", "sound index (false alarms)", "rising catchability"], rows)
    )


def run(data: Path) -> str:
    return f"{accuracy()}\n\n{diagnostics()}"
