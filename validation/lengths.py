"""The methods from lengths against their reference programs, against known truths, and as a prior for CMSY."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from measuring import markdown_table
from support import length_truths as truths
from support import lengths as cases

from donghai.assess.fitting import Fitting
from donghai.core.errors import CannotFit
from donghai.core.quantities import status_class
from donghai.methods.lengths.lbb import lbb
from donghai.methods.lengths.lbra import lbra
from donghai.methods.lengths.lbspr import lbspr
from donghai.methods.lengths.lime import lime
from donghai.methods.lengths.lime.laplace import Marginal

REPLICATES, FISHERIES = 12, 80
EXACT_LIFE = {"linf_error": 0, "m_k_error": 0}


def run(data: Path) -> str:
    rng = np.random.default_rng(1)
    fisheries = [truths.fishery(rng) for _ in range(FISHERIES)]
    parts = [
        _reference(data),
        _differences(data),
        _own_assumptions(rng),
        _broken_assumptions(fisheries),
        _prior_from_lbb(fisheries),
    ]
    return "\n\n".join(parts)


def _apart(ours, theirs):
    return np.abs(np.asarray(ours) / np.asarray(theirs) - 1)


def _row(what, gaps, near, form):
    gaps = np.hstack(gaps)
    return what, f"{gaps.max():{form}}", f"{np.sum(gaps <= near)} of {len(gaps)} within {near:{form}}"


def _lbspr_gaps(data, as_package):
    chosen = [cases.lbspr_case(data, name) for name in cases.LBSPR_CASES]
    fits = [case.fit(lbspr, lbspr={"as_package": as_package} | EXACT_LIFE) for case in chosen]
    return np.hstack(
        [fit.trajectories["spr"][0] - case.table("results").SPR for fit, case in zip(fits, chosen, strict=True)]
    )


def _lbb_gaps(data, names, table):
    chosen = [cases.lbb_case(data, name) for name in names]
    return [_apart(case.fit(lbb).trajectories["b_b0"][0], case.table(table).BB0) for case in chosen]


def _reference(data):
    rng = np.random.default_rng(1)
    long_chains = [cases.lbb_case(data, name) for name in cases.LBB_LONG_CHAINS]
    as_original = [_apart(cases.lbb_as_original(c, rng), c.table("results_long_chain").BB0) for c in long_chains]
    likelihoods, sprs = [], []
    for case in (cases.lime_case(data, name) for name in cases.LIME_CASES):
        model, theta, rho = cases.lime_at_reference(case)
        joint, given = model.joint(model.cohorts(theta[None]), rho[None]), case.values("parameters")
        ours = joint.lengths[0], joint.value[0], Marginal(model)(theta)[0]
        likelihoods.append(_apart(ours, [given[name] for name in ("nll_lengths", "joint_nll", "marginal_nll")]))
        sprs.append(np.abs(case.fit(lime, lime=EXACT_LIFE).trajectories["spr"][0] - case.table("results").SPR))
    case = cases.lbra_case(data)
    z, spr, draws = cases.lbra_draws(case)
    estimates, medians = case.fit(lbra).estimates, case.table("results").set_index("quantity")["median"]
    names = {"m": "M", "z": "Z", "f": "F", "spr": "SPR", "f_fmax": "F_over_Fmax"}
    rows = [
        _row(
            "LBSPR, forward grid, with `as_package`", _apart(*cases.lbspr_forward(data, as_package=True)), 0.005, ".2%"
        ),
        _row("LBSPR, fitted SPR, with `as_package`", np.abs(_lbspr_gaps(data, True)), 0.02, ".3f"),
        _row("LBSPR, fitted SPR, by default", np.abs(_lbspr_gaps(data, False)), 0.02, ".3f"),
        _row("LBB, B/B0 of the long chains, on the original's rows and priors", as_original, 0.1, ".1%"),
        _row("LBB, B/B0 of the long chains", _lbb_gaps(data, cases.LBB_LONG_CHAINS, "results_long_chain"), 0.1, ".1%"),
        _row("LIME, length, joint and marginal likelihood", likelihoods, 0.005, ".2%"),
        _row("LIME, fitted SPR", sprs, 0.03, ".3f"),
        _row("LBRA, Z and SPR draw by draw", [_apart(z, draws.Z), _apart(spr, draws.SPR)], 0.005, ".2%"),
        _row(
            "LBRA, medians of M, Z, F, SPR, F/Fmax",
            [_apart(estimates[a].estimate, medians[b]) for a, b in names.items()],
            0.05,
            ".1%",
        ),
    ]
    table = markdown_table(["What", "Largest difference", "Comparisons"], rows)
    return (
        "## Agreement with the reference programs\n\n"
        f"With the settings of each reference run. Each year or draw is one comparison.\n\n{table}"
    )


def _differences(data):
    lower = -_lbspr_gaps(data, False)
    short = np.hstack(_lbb_gaps(data, cases.LBB_CASES[2:], "results"))
    depletion = [
        _apart(case.fit(lime, lime=EXACT_LIFE).trajectories["ssb_ssb0"][0], case.table("results").depletion).max()
        for case in (cases.lime_case(data, name) for name in cases.LIME_CASES)
    ]
    case = cases.lbra_case(data)
    ours, theirs = case.fit(lbra).estimates, case.table("results").set_index("quantity")
    rows = [
        (
            "LBSPR",
            "One model serves the fit and SPR, with selectivity at the middle of each class. The package takes it "
            "half a class lower in the fit, and a whole class lower for SPR.",
            f"SPR is lower by {lower.min():.3f} to {lower.max():.3f} (median {np.median(lower):.3f})",
        ),
        (
            "LBB",
            "The tail after an empty class is kept. Whether a file lists its empty classes changes nothing.",
            f"Against the original's short chains, B/B0 differs by {np.median(short):.0%} in the median year, by "
            f"under 20% in {np.sum(short < 0.2)} of {len(short)} years, and by {short.max():.0%} at most",
        ),
        (
            "LIME",
            "The plus group dies at its own rate, and counts in the unfished spawners. Classes start at zero.",
            f"S/S0 differs by up to {max(depletion):.0%}",
        ),
        (
            "LBRA",
            "Mean length varies by its own standard error, not by its spread between years.",
            f"Its SD is {(ours['l_mean'].upper - ours['l_mean'].lower) / 3.92:.2f} cm, against "
            f"{theirs.sd.mean_length:.2f}; the risk of SPR < 0.4 is {ours['p_low_spr'].estimate:.2f}, against "
            f"{case.values('risk_2015')['SPR<0.4']:.2f}",
        ),
    ]
    return "## Differences made on purpose\n\n" + markdown_table(["Method", "Here", "Size"], rows)


def _score(label, method, quantity, stocks):
    scored = []
    for stock in stocks:
        try:
            scored.append([*stock.fit(method).estimates[quantity], stock.values[quantity]])
        except CannotFit:
            continue
    estimate, lower, upper, truth = np.array(scored).T
    error, covered = estimate / truth - 1, np.mean((lower <= truth) & (truth <= upper))
    shares = f"{np.median(error):+.0%}", f"{np.median(np.abs(error)):.0%}", f"{covered:.0%}"
    return label, f"`{quantity}`", f"{len(scored)} of {len(stocks)}", *shares


SCORES = ["Method", "Quantity", "Fitted", "Median error", "Median absolute error", "95% interval holds the truth"]


def _own_assumptions(rng):
    designs = [
        ("LBSPR", lbspr, "spr", truths.lbspr_truth, EXACT_LIFE),
        ("LBSPR with `as_package`", lbspr, "spr", truths.lbspr_truth, EXACT_LIFE | {"as_package": True}),
        ("LBB", lbb, "b_b0", truths.lbb_truth, {"model_error": 0}),
        ("LIME", lime, "spr", truths.lime_truth, EXACT_LIFE),
        ("LBRA", lbra, "spr", truths.lbra_truth, {"linf_error": 0}),
        ("LBRA in yearly steps", lbra, "spr", truths.lbra_truth, {"linf_error": 0, "steps_per_year": 1, "draws": 500}),
    ]
    rows = [
        _score(label, method, quantity, [make(f_m, rng, **options) for f_m in (0.5, 1, 2.5) * REPLICATES])
        for label, method, quantity, make, options in designs
    ]
    return (
        "## Data made under each method's assumptions\n\n"
        "F/M is 0.5, 1 or 2.5. The life history is known, and the intervals allow for sampling error only.\n\n"
        + markdown_table(SCORES, rows)
    )


def _with(stocks, **sections):
    return [replace(stock, settings=cases.changed(stock.settings, **sections)) for stock in stocks]


def _broken_assumptions(fisheries):
    rows = [
        _score("LBSPR", lbspr, "spr", fisheries),
        _score("LBB", lbb, "b_b0", fisheries),
        _score("LBB with `pile_up: false`", lbb, "b_b0", _with(fisheries[:30], lbb={"pile_up": False})),
        _score("LIME", lime, "spr", fisheries[:30]),
        _score("LBRA", lbra, "spr", fisheries),
    ]
    return (
        "## Stocks that break the assumptions\n\n"
        "Age-structured stocks with 40 years of changing F, a recruitment SD of 0.4, and errors of 5% in L∞ and 20% in "
        "M. In each of the last three years, 1,000 fish are measured all year round. Settings are the defaults.\n\n"
        + markdown_table(SCORES, rows)
    )


def _prior_from_lbb(fisheries):
    rows = []
    for label, from_lbb in (("The default rule", False), ("From LBB", True)):
        scored = []
        for stock in _with(fisheries, priors={"from_lbb": from_lbb}):
            fitting = Fitting(stock.data, stock.settings)
            if fit := fitting.fit("cmsy"):
                window = fitting.data.priors.end
                inside = window.lower <= stock.values["b_b0"] <= window.upper
                scored.append([*fit.estimates["b_bmsy"], stock.values["b_bmsy"], stock.values["b_b0"], inside])
        estimate, lower, upper, truth, b_b0, inside = np.array(scored).T
        figures = [
            np.mean(inside),
            np.median(_apart(estimate / 2, b_b0)),
            np.median(_apart(estimate, truth)),
            np.mean([status_class(a) == status_class(b) for a, b in zip(estimate, truth, strict=True)]),
            np.mean((lower <= truth) & (truth <= upper)),
        ]
        rows.append((label, len(scored), *(f"{figure:.0%}" for figure in figures)))
    header = [
        "Prior on terminal depletion",
        "Stocks",
        "Its range holds the truth",
        "Median error of B/k",
        "Median error of B/Bmsy",
    ]
    return "## CMSY with a prior from LBB\n\nThe same stocks, with their catch.\n\n" + markdown_table(
        [*header, "Right class of status", "95% interval holds B/Bmsy"], rows
    )
