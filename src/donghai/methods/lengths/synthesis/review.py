"""What a reader needs to judge a fit: its checks, its remarks, and the tables behind its figures."""

from collections.abc import Iterator

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import Issue
from donghai.core.fit import Check, Outcome
from donghai.core.tables import Row, Tables
from donghai.core.text import say, sentences
from donghai.methods.ages.reference_points import Reference, Yardstick
from donghai.methods.lengths.compositions import MISFIT_FAIL, MISFIT_WARN
from donghai.methods.lengths.synthesis.likelihood import HIGHEST_F, Found, log_q
from donghai.methods.lengths.synthesis.model import History
from donghai.methods.lengths.synthesis.observations import FISHERY, Shares, robust
from donghai.methods.lengths.synthesis.search import CONVERGED

LOOSEST_SIZE = 1.0  # the SE of ln SSB0, were the life history known
FAR_FROM_PRIOR = 3.0  # standard deviations
MISSED_CATCH = 4.0  # the same
WILD_RECRUITS = 2.0  # times their stated SD
BOLD_FMSY = 2.0  # times M
LABELS = {"linf": "L∞", "growth_k": "K", "m": "M", "steepness": say("Steepness")}


def checks(found: Found, history: History) -> Iterator[Check]:
    yield _convergence(found, history)
    sample = found.likelihood.seen.shares[0]
    share = float(np.abs((sample.observed - history.shares(sample)).mean(axis=0)).sum() / 2)
    fish = np.minimum(sample.fish, found.likelihood.own.sample_size).sum()
    by_chance = np.sqrt(2 / np.pi * sample.observed.mean(axis=0) / fish).sum() / 2
    share = max(share - by_chance, 0)
    outcome: Outcome = "pass" if share < MISFIT_WARN / 2 else "warn" if share < MISFIT_FAIL / 2 else "fail"
    message = say(
        "Over all years and beyond sampling error, the fit puts {share:.0%} of the fish in the wrong class.",
        share=share,
    )
    yield Check("length_fit", outcome, share, message)


def _convergence(found: Found, history: History) -> Check:
    """An answer that only the penalties and the vague priors hold in place counts as none."""
    layout, terms = found.likelihood.parameters, found.likelihood.terms(found.x, history)
    errors = np.zeros(len(found.x))
    errors[layout.fitted] = np.sqrt(np.abs(found.covariance.diagonal()))
    if not found.gain < CONVERGED:
        message = say("The search stopped before the best fit. Try a model with fewer parameters.")
    elif errors[layout.names.index("ssb0")] > LOOSEST_SIZE:
        message = say("The data do not determine the size of the stock.")
    elif terms["high F"][-1] > 0:
        message = say("F reaches its limit of {f:g}, so the fit may be wrong.", f=HIGHEST_F)
    elif np.abs(terms["catch"]).max() > MISSED_CATCH:
        message = say("The model cannot take the recorded catch and fit the other data too.")
    elif np.sqrt((terms["recruitment"] ** 2).mean()) > WILD_RECRUITS:
        message = say("The fit needs recruitment far from its curve. Check the data, or raise `recruitment_sd`.")
    else:
        return Check("convergence", "pass", found.gain, say("The fit converged."))
    return Check("convergence", "fail", found.gain, message)


def remarks(found: Found) -> Iterator[Issue]:
    likelihood, layout = found.likelihood, found.likelihood.parameters
    if not likelihood.seen.totals:
        message = say(
            "With no index, the status rests on the lengths, and so on the assumed growth, M and selectivity."
        )
        yield Issue("warning", message)
    for name, label in LABELS.items():
        at = layout.names.index(name)
        if abs(found.x[at] - layout.start[at]) > FAR_FROM_PRIOR * layout.log_sd[at]:
            message = say("The data pull {name} far from the value given. Check the life history.", name=label)
            yield Issue("warning", message)
    values = layout.values(found.x)
    message = say(
        "The fit has L∞ {linf:.3g} cm, K {k:.2g} and M {m:.2g}.",
        linf=float(values["linf"]),
        k=float(values["growth_k"]),
        m=float(values["m"]),
    )
    yield Issue("info", message)
    for series, sd in zip(likelihood.seen.totals, likelihood.weights.index_sds, strict=True):
        yield Issue("info", say("The index {name} has a log-SD of {sd:.2f}.", name=series.gear.name, sd=sd.mean()))
    for sample, sizes in zip(likelihood.seen.shares, likelihood.weights.sample_sizes, strict=True):
        known = {"name": sample.gear.name or say("the catch"), "size": sizes.mean()}
        if sample.by_age:
            yield Issue("info", say("A year's ages from {name} count as {size:.0f} fish.", **known))
        else:
            yield Issue("info", say("A year's lengths from {name} count as {size:.0f} fish.", **known))


def reference(yardstick: Yardstick, best: Reference, recent_f: float) -> tuple[Check, Tables]:
    """Curves fitted afterwards would only echo the model's own, so that one is shown, unless another was asked for."""
    tables = yardstick.tables(best, recent_f)
    if yardstick.settings.curve != "auto":
        return yardstick.check(best), tables
    curve, steepness = best.curve, float(best.curve.steepness(yardstick.table))
    row: Row = {"curve": curve.name, "a": float(curve.a), "b": float(curve.b), "sd": curve.sd, "steepness": steepness}
    row |= dict(zip(("fmsy", "bmsy", "msy"), map(float, best.point), strict=True)) | {"determined": False, "used": True}
    message = say(
        "MSY comes from a Beverton-Holt curve with a steepness of {steepness:.2f}, which the data hardly determine.",
        steepness=steepness,
    )
    if (times := float(best.point.f / yardstick.table.m[-1])) > BOLD_FMSY:
        doubt = say(
            "Fmsy is {times:.1f} times M, which is safe only if the fishery does spare the young spawners. Compare "
            "`at_age.curve: none`.",
            times=times,
        )
        message = sentences(message, doubt)
    return Check("reference_points", "warn", np.nan, message), tables | {"recruit_curves": [row]}


def tables(found: Found, history: History) -> Tables:
    likelihood, fish, years = found.likelihood, history.fish, found.likelihood.seen.years
    structure, rows = likelihood.constants.structure, {"length_residuals": list[Row](), "age_fits": []}
    for sample, sizes in zip(likelihood.seen.shares, likelihood.weights.sample_sizes, strict=True):
        compared = _compared(sample, history.shares(sample), sizes, years)
        rows["age_fits" if sample.by_age else "length_residuals"] += compared
    for series, sd in zip(likelihood.seen.totals, likelihood.weights.index_sds, strict=True):
        if series.is_aged:
            total = history.totals(series, series.at)
            expected = total * np.exp(log_q(series, np.log(series.values / total), sd))
            rows["age_fits"] += [
                {"role": "surveys", "series": series.gear.name, "year": year, "age": None, "observed": one}
                | {"expected": fitted, "residual": np.log(one / fitted) / error}
                for year, one, fitted, error in zip(years[series.at], series.values, expected, sd, strict=True)
            ]
    rows["length_fits"] = [
        {name: row[name] for name in ("year", "length_cm", "observed", "expected")}
        for row in rows["length_residuals"]
        if row["series"] == FISHERY
    ]
    rows["length_selectivity"] = [
        {"series": curve, "length_cm": length, "selectivity": share}
        for curve in dict.fromkeys(sample.gear.selectivity for sample in likelihood.seen.shares)
        if curve is not None
        for length, share in zip(structure.middles, fish.selectivity(curve), strict=True)
    ]
    if structure.ages is not None:
        f, selectivity = fish.table.fishing(history.f), fish.table.selectivity / fish.table.selectivity.max()
        rows["age_estimates"] = [
            {
                "year": years[t],
                "age": age,
                "numbers": history.numbers[t, age],
                "f": f[t, age],
                "selectivity": selectivity[age],
            }
            for t, age in np.ndindex(f.shape)
        ]
    return rows


def _compared(sample: Shares, expected: Floats, sizes: Floats, years: np.ndarray) -> list[Row]:
    seen, fitted, name = robust(sample.observed), robust(expected), sample.gear.name
    pearson = (seen - fitted) / np.sqrt(fitted * (1 - fitted) / sizes[:, None])
    label = (
        {"role": "surveys" if name else "fisheries", "series": name or "catch"} if sample.by_age else {"series": name}
    )
    return [
        label
        | {"year": years[sample.at[t]], "age" if sample.by_age else "length_cm": sample.classes[i]}
        | {"observed": sample.observed[t, i], "expected": expected[t, i], "residual": pearson[t, i]}
        for t, i in np.ndindex(expected.shape)
    ]
