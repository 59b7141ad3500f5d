"""A stock's base fits as rows of the result tables."""

from dataclasses import asdict, replace

import numpy as np

from donghai.assess.base_case import BaseCase, choose_base_case, stands_aside
from donghai.assess.evidence import grade_without_checks, is_full_assessment
from donghai.assess.fitting import Fitting
from donghai.assess.outside import beside_ours, disagreements
from donghai.assess.probabilities import b_bmsy_band, class_probabilities
from donghai.core.errors import Issue
from donghai.core.fit import Fit, Interval, band
from donghai.core.priors import Priors
from donghai.core.quantities import NOT_ASSESSED, status_class
from donghai.core.tables import Row, Tables, combine, labelled
from donghai.core.text import say
from donghai.core.verdicts import side, trend
from donghai.methods.registry import METHODS, UNITS, wanted

KEPT_DRAWS = 500


def tabulate(fitting: Fitting, origins: dict[str, str]) -> Tables:
    """Run every wanted method. `origins` says where each setting that is no default was made."""
    fits, base_case = fitting.fit_all(), choose_base_case(fitting)
    chosen = fits.get(base_case.method or "")
    priors = chosen.priors if chosen and chosen.priors else fitting.data.priors
    issues = [*fitting.log.issues, *(replace(one, location=name) for name, fit in fits.items() for one in fit.issues)]
    if base_case.note:
        issues.append(Issue("warning" if chosen else "error", base_case.note))
    probabilities = class_probabilities(chosen) if chosen and METHODS[base_case.method or ""].intervals else {}
    outside = [beside_ours(finding, chosen) for finding in fitting.raw.findings]
    issues += disagreements(outside, int(chosen.years[-1])) if chosen else []
    calibrated = fitting.calibrated
    own: Tables = {
        "status": [_status(fitting, base_case, probabilities) | (calibrated_status(calibrated) if calibrated else {})],
        "calibrated_classes": _calibrated_classes(calibrated) if calibrated else [],
        "outside_evidence": outside,
        "methods": _methods(fitting, base_case),
        "priors": _priors(priors, origins) if priors else [],
        "issues": [{key: value for key, value in asdict(one).items() if value} for one in dict.fromkeys(issues)],
        "status_chances": [
            {"year": year, "status": status, "chance": probability}
            for year, by_status in probabilities.items()
            for status, probability in by_status.items()
        ],
    }
    by_method = [_fit_rows(fit, METHODS[name].keeps_draws or name == base_case.method) for name, fit in fits.items()]
    return combine(own, *(labelled(rows, method=name) for name, rows in zip(fits, by_method, strict=True)))


def _status(fitting: Fitting, base_case: BaseCase, probabilities: dict[int, dict[str, float]]) -> Row:
    if not base_case.method:
        return {"status": NOT_ASSESSED, "note": base_case.note}
    fit = fitting.fits[base_case.method]
    b, f = fit.estimates["b_bmsy"], fit.estimates.get("f_fmsy", Interval(np.nan))
    year = b_bmsy_band(fit)[0][-1]
    if not METHODS[base_case.method].intervals:
        b, f = Interval(b.estimate), Interval(f.estimate)
    return {
        "method": base_case.method,
        "year": year,
        "status": status_class(b.estimate),
        "p_overfished": round(1 - probabilities[year]["healthy"], 6) if year in probabilities else None,
        "catch_factor": fitting.settings.series.catch_factor,
        "note": base_case.note,
        "full_assessment": is_full_assessment(fit),
        **dict(zip(("b_bmsy", "b_lower", "b_upper", "f_fmsy", "f_lower", "f_upper"), (*b, *f), strict=True)),
        **grade_without_checks(METHODS[base_case.method], fit),
    }


def calibrated_status(fit: Fit) -> Row:
    """The columns of `status` that come from the calibrated fit."""
    p_overfished, p_overfishing = fit.estimates["p_overfished"].estimate, float(np.mean(fit.samples["f_fmsy"] > 1))
    change, p_increase = fit.estimates.get("b_change"), fit.estimates.get("p_increase")
    return {
        **dict(
            zip(("calibrated_b_bmsy", "calibrated_lower", "calibrated_upper"), fit.estimates["b_bmsy"], strict=True)
        ),
        "calibrated_year": int(fit.years[-1]),
        "calibrated_p_overfished": p_overfished,
        "calibrated_p_overfishing": p_overfishing,
        "calibrated_status": side(p_overfished),
        "calibrated_fishing": side(1 - p_overfishing),
        "trend": trend(change.estimate, p_increase.estimate) if change and p_increase else "",
    }


def _calibrated_classes(fit: Fit) -> list[Row]:
    ((year, by_status),) = class_probabilities(fit).items()
    return [{"year": year, "status": status, "probability": share} for status, share in by_status.items()]


def _methods(fitting: Fitting, base_case: BaseCase) -> list[Row]:
    asked = [method.name for method in wanted(fitting.settings)]
    return [
        {
            "method": name,
            "ran": name in asked and name in fitting.fits,
            "headline": name == base_case.method,
            "note": _method_note(fitting, name, base_case) if name in asked else say("It was not asked for."),
        }
        for name in METHODS
    ]


def _method_note(fitting: Fitting, name: str, base_case: BaseCase) -> str:
    return fitting.left_out.get(name) or ("" if name == base_case.method else stands_aside(METHODS[name], fitting))


def _priors(priors: Priors, origins: dict[str, str]) -> list[Row]:
    named = [(name, "", getattr(priors, name)) for name in ("r", "k", "start", "mid", "end")]
    return [
        {
            "quantity": name,
            "series": series,
            "lower": prior.lower,
            "upper": prior.upper,
            "year": prior.year,
            "origin": origins.get(f"priors.{name}", prior.origin)
            if prior.given and not prior.estimated
            else prior.origin,
        }
        for name, series, prior in (*named, *(("q", series, prior) for series, prior in priors.q.items()))
    ]


def _fit_rows(fit: Fit, with_draws: bool) -> Tables:
    rows: Tables = {"estimates": [], "diagnostics": [asdict(check) for check in fit.checks]}
    for key, interval in fit.estimates.items():
        quantity, _, series = key.partition(":")
        unit = fit.units.get(quantity, UNITS[quantity])
        rows["estimates"].append({"quantity": quantity, **interval._asdict(), "unit": unit, "series": series})
    rows["trajectories"] = [
        {"year": year, "quantity": quantity, **Interval(*values)._asdict()}
        for quantity, limits in fit.trajectories.items()
        for year, values in zip(fit.years.tolist(), limits.T.tolist(), strict=True)
        if not np.isnan(values[0])
    ]
    rows["index_fits"] = [
        {"series": index.name, "year": year, "observed": seen, "expected": middle, "lower": lower, "upper": upper}
        | {"residual": np.log(seen / middle)}
        for index in fit.index_fits
        for year, seen, middle, lower, upper in zip(
            fit.years.tolist(), index.observed, *band(index.expected), strict=True
        )
        if not np.isnan(seen)
    ]
    if with_draws and (draws := fit.draws):
        columns: Row = {name: draws.values[name] for name in ("r", "k", "f_fmsy") if name in draws.values}
        columns |= {"msy": draws.population.msy, "b_bmsy": draws.b_bmsy[:, -1]}
        picks = np.linspace(0, len(draws.b_bmsy) - 1, min(KEPT_DRAWS, len(draws.b_bmsy))).astype(int)
        rows["draws"] = [{name: values[pick] for name, values in columns.items()} for pick in picks]
    return combine(rows, fit.tables)
