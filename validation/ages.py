"""VPA and the reference points of fits to ages, against frasyr and against simulated stocks."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from measuring import markdown_table
from support.ages import VPA_CASES, fit_vpa_case, simulate, true_points, vpa_gaps
from support.reference_points import JackMackerel

from donghai.core.stock import Index

REPLICATES = 100
QUANTITIES = {
    "ssb": "SSB",
    "fbar": "Fbar",
    "recruits": "recruits",
    "b_bmsy": "B/Bmsy",
    "f_fmsy": "F/Fmsy",
    "msy": "MSY",
}


def run(data: Path) -> str:
    return "\n\n".join([_vpa(data), _reference_points(data), _recovery()])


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


DESIGNS = {
    "a survey at age": simulate,
    "a biomass index": _with_biomass_index,
    "no index": lambda seed: simulate(seed, surveys=0),
}


def _recovery():
    rows, points = [], true_points()
    for design, stock_of in DESIGNS.items():
        found, on_curve = [], 0
        for stock in map(stock_of, range(100, 100 + REPLICATES)):
            if (fit := stock.fitting().fit("vpa")) and fit.converged:
                truth = {name: values[-1] for name, values in stock.truth.items()} | {"msy": points["msy"]}
                truth |= {"b_bmsy": truth["ssb"] / points["bmsy"], "f_fmsy": truth["fbar"] / points["fmsy"]}
                found.append([np.divide(fit.estimates[name], truth[name]) for name in QUANTITIES])
                on_curve += fit.draws.population.basis.target == "MSY"
        estimate, lower, upper = np.transpose(found, (2, 1, 0))
        cells = zip(np.median(estimate, axis=1) - 1, ((lower <= 1) & (upper >= 1)).mean(axis=1), strict=True)
        rows.append((design, len(found), on_curve, *(f"{bias:+.0%} / {covered:.0%}" for bias, covered in cells)))
    header = ["tuned to", f"converged, of {REPLICATES}", "on a curve", *QUANTITIES.values()]
    return "## Simulated stocks\n\n" + markdown_table(header, rows)
