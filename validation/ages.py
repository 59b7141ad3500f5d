"""The models of ages and their reference points, against SAM, ASAP and frasyr, and against simulated stocks."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from measuring import markdown_table
from support.ages import VPA_CASES, fit_vpa_case, simulate, true_points, vpa_gaps
from support.catch_at_age import ASAP_CASES, SAM_CASES, differences, fitting
from support.catch_at_age_truths import separable, state_space
from support.recovery import by_quantity
from support.reference_points import JackMackerel

from donghai.core.errors import CannotFit
from donghai.core.stock import Index
from donghai.methods.registry import METHODS

SEEDS = range(100, 200)
QUANTITIES = {
    "ssb": "SSB",
    "fbar": "Fbar",
    "recruits": "recruits",
    "b_bmsy": "B/Bmsy",
    "f_fmsy": "F/Fmsy",
    "msy": "MSY",
}


def run(data: Path) -> str:
    return "\n\n".join([_sam_and_asap(data), _vpa(data), _reference_points(data), _status(), _history()])


def _sam_and_asap(data):
    cases = [("sam", name, data / "structured/sam" / name, "") for name in SAM_CASES]
    cases += [("scaa", name, data / "structured/asap" / name, "asap3.dat") for name in ASAP_CASES]
    columns = {"objective": "objective", "numbers": "numbers", "f": "F", "ssb": "SSB", "se": "standard errors"}
    rows = []
    for method, name, folder, file in cases:
        gaps = differences(fitting(folder / file).fit(method), folder)
        rows.append((f"`{method}`", name, *(f"{gaps[one]:.0e}" if one in gaps else "" for one in columns)))
    return "## Against SAM and ASAP\n\n" + markdown_table(["method", "case", *columns.values()], rows)


def _vpa(data):
    rows = []
    for case in VPA_CASES:
        with TemporaryDirectory() as scratch:
            gaps = vpa_gaps(data, case, fit_vpa_case(data, case, Path(scratch)))
        rows.append((case.partition("vpa/")[2], *(f"{gap:.0e}" for gap in gaps.values())))
    return "## VPA against frasyr\n\n" + markdown_table(["case", "numbers", "F", "objective"], rows)


def _reference_points(data):
    case = JackMackerel(data)
    curves = case.curve_gaps().query("not (curve == 'HS' and autocorrelation == 'joint')")
    rows = [
        ("F0.1, Fmax, F10% to F90%, and the curves per recruit", case.per_recruit_gaps()),
        ("the log-likelihood of 11 stock-recruit fits (absolute)", curves.loglik),
        ("their a and b", curves[["a", "b"]].to_numpy()),
        ("F, SSB and catch at MSY, under three curves", case.msy_gaps()),
        ("the same, stochastic, under the hockey stick", case.stochastic_gaps()),
        ("SSB and catch in three forecasts of ten years", case.forecast_gaps()),
    ]
    shown = [(what, f"{np.abs(gaps).max():.1e}") for what, gaps in rows]
    return "## Reference points against frasyr\n\n" + markdown_table(["what", "largest difference"], shown)


def _with_biomass_index(seed):
    stock = simulate(seed, surveys=0)
    ages = stock.data.ages
    biomass = (stock.numbers * np.exp(-(stock.f + ages.m) / 2) * ages.weight).sum(axis=1)
    values = biomass * np.random.default_rng([seed, 1]).lognormal(0, 0.2, len(biomass))
    return replace(stock, data=replace(stock.data, indices=(Index("index", ages.years, values, np.nan * values),)))


STATUS_DESIGNS = [
    *((method, "a survey at age", simulate) for method in ("sam", "scaa", "vpa")),
    *((method, "a biomass index", _with_biomass_index) for method in ("sam", "scaa", "vpa")),
    ("vpa", "no index", partial(simulate, surveys=0)),
]
HISTORY_DESIGNS = [
    ("sam", "drifting", state_space, {}),
    ("sam", "separable", separable, {}),
    ("scaa", "separable", separable, {}),
    ("scaa", "separable, errors not stated", partial(separable, stated=False), {}),
    ("scaa", "separable, with ASAP's constants", separable, {"constants": True}),
    ("scaa", "drifting", state_space, {}),
]


def _status_row(method, design, stock_of):
    ratios, on_curve, points = [], 0, true_points()
    for stock in map(stock_of, SEEDS):
        if (fit := stock.fitting().fit(method)) and fit.converged:
            truth = {name: values[-1] for name, values in stock.truth.items()} | {"msy": points["msy"]}
            truth |= {"b_bmsy": truth["ssb"] / points["bmsy"], "f_fmsy": truth["fbar"] / points["fmsy"]}
            ratios.append([np.divide(fit.estimates[name], truth[name]) for name in QUANTITIES])
            on_curve += fit.draws.population.basis.target == "MSY"
    return f"`{method}`", design, len(ratios), on_curve, *by_quantity(ratios)


def _status():
    header = ["method", "tuned to", f"converged, of {len(SEEDS)}", "on a curve", *QUANTITIES.values()]
    return "## Simulated status\n\n" + markdown_table(header, [_status_row(*design) for design in STATUS_DESIGNS])


def _history_row(method, design, stock_of, options):
    ratios = []
    for stock in map(stock_of, SEEDS):
        with suppress(CannotFit):
            if (fit := stock.fit(METHODS[method].module, at_age={"draws": 50}, **{method: options})).converged:
                ratios.append([np.divide(fit.estimates[name], truth[-1]) for name, truth in stock.truth.items()])
    return f"`{method}`", design, len(ratios), *by_quantity(ratios)


def _history():
    header = ["method", "stocks", f"converged, of {len(SEEDS)}", "SSB", "Fbar", "recruits"]
    rows = [_history_row(*design) for design in HISTORY_DESIGNS]
    return "## Simulated selectivity\n\n" + markdown_table(header, rows)
