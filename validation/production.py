"""CMSY, BSM and the Pella-Tomlinson model against the original programs, the paper and simulated truth."""

from pathlib import Path

import numpy as np
from measuring import markdown_table
from scipy import stats
from support import production as cases
from support.state_space import calibration

from donghai.core.errors import CannotFit
from donghai.core.quantities import status_class
from donghai.methods.catch.cmsy import cmsy
from donghai.methods.index.bsm import bsm
from donghai.methods.index.pella import pella

SEEDS = range(1, 6)
SIMULATED_STOCKS = 600
HEADER = ("r", "k", "MSY", "B/Bmsy")


def run(data: Path) -> str:
    parts = _priors(data), _cmsy(data), _east_china_sea(data), _bsm(data), _calibration(), _pella(data), _ram(data)
    return "\n\n".join(parts)


def _worst(fits, reference):
    """The largest difference among the fits, for each of `HEADER`."""
    found = [cases.differences(fit, reference) for fit in fits]
    worst = {name: max((one[name] for one in found), key=abs) for name in found[0]}
    return [f"{value:+.3f}" if name == "b_bmsy" else f"{value:+.1%}" for name, value in worst.items()]


def _check(fit, name):
    return next(check for check in fit.checks if check.check == name)


def _priors(data):
    pairs = cases.default_priors(data).values()
    equal = sum(np.allclose(ours, theirs, rtol=1e-6, atol=0) for ours, theirs in pairs)
    return (
        "## Default priors\n\nThe ranges of r and k, the three priors on depletion and the intermediate year equal "
        f"the original program's for **{equal} of {len(pairs)}** stocks."
    )


def _cmsy(data):
    reference, rows = cases.original_results(data, "CMSY"), []
    for stock, case in cases.original_cases(data).items():
        fits = [case.fit(cmsy, seed) for seed in SEEDS]
        rows.append((stock, reference[stock][0]["n_viable_pairs"], *_worst(fits, reference[stock])))
    return (
        f"## CMSY against the original\n\nThe largest difference among {len(SEEDS)} of our seeds from the mean of the "
        "original's one to three. The original's own seeds differ by up to 9% where few pairs are viable.\n\n"
        + markdown_table(("stock", "original's viable pairs", *HEADER), rows)
    )


def _east_china_sea(data):
    reference, rows, msy_gaps, same_class = cases.east_china_sea_results(data), [], [], 0
    published = cases.rows(data / "east-china-sea" / "published_results.csv")
    paper = {row["stock"]: row for row in published if row["method"] == "cmsy"}
    for stock, case in cases.east_china_sea_cases(data).items():
        fits = [case.fit(cmsy, seed) for seed in SEEDS]
        msy, b_bmsy, theirs = (
            fits[0].estimates["msy"].estimate / 1000,
            fits[0].estimates["b_bmsy"].estimate,
            paper[stock],
        )
        msy_gaps.append(abs(msy / float(theirs["msy_kt"]) - 1))
        same_class += status_class(b_bmsy) == theirs["status"]
        beside = f"{msy:.0f} / {theirs['msy_kt']}", f"{b_bmsy:.2f} / {float(theirs['b_bmsy']):.2f}"
        rows.append((stock, *_worst(fits, reference[stock]), *beside))
    return (
        f"## CMSY in the East China Sea, to 2019\n\nThe largest difference among {len(SEEDS)} of our seeds from the "
        "original program on the same catches. Beside it are the CMSY results of "
        "Liu et al. (2023), whose catches are not public.\n\n"
        + markdown_table(("stock", *HEADER, "MSY (kt), ours / paper", "B/Bmsy, ours / paper"), rows)
        + f"\n\nMSY is within {np.median(msy_gaps):.1%} of the paper's at the median, and {same_class} of {len(rows)} "
        "stocks are in its class of status. The paper took the catch of Collichthys from another source."
    )


def _bsm(data):
    reference, rows = cases.original_results(data, "BSM"), []
    for stock, case in cases.original_bsm_cases(data).items():
        fits = [case.fit(bsm, seed) for seed in SEEDS]
        r_hat, ess = max(_check(f, "r_hat").value for f in fits), min(_check(f, "ess").value for f in fits)
        rows.append((stock, *_worst(fits, reference[stock]), f"{r_hat:.3f}", f"{ess:.0f}"))
    return f"## BSM against the original\n\nThe worst of {len(SEEDS)} of our seeds.\n\n" + markdown_table(
        ("stock", *HEADER, "R-hat", "ESS"), rows
    )


def _calibration():
    ranks, exact, covered = calibration(SIMULATED_STOCKS)
    rows = [
        (
            name,
            *(f"{stats.kstest(found[name], 'uniform').pvalue:.2f}" for found in (ranks, exact)),
            f"{np.mean(ranks[name]) - np.mean(exact[name]):+.3f}",
            f"{np.mean(covered[name]):.1%}" if name in covered else "",
        )
        for name in ranks
    ]
    header = "quantity", "p of uniform ranks", "p by importance sampling", "difference in mean rank", "coverage"
    return (
        f"## BSM on simulated stocks\n\nSimulation-based calibration (Talts et al. 2018) on {SIMULATED_STOCKS} stocks "
        "simulated from BSM's own prior. If the sampler is right, the truth's rank among the draws (0 to 1) is "
        "uniform, so the Kolmogorov-Smirnov p is rarely small. Importance sampling gives the same stocks' ranks with "
        "no Markov chain, which tells an unlucky sample from a fault. Coverage is that of 95% intervals. This "
        "says nothing of stocks that break BSM's assumptions.\n\n" + markdown_table(header, rows)
    )


def _pella(data):
    fit = cases.swordfish_case(data).fit(pella)

    def shown(values):
        return "{} ({}-{})".format(*(f"{value:,.0f}" if value > 100 else f"{value:.3f}" for value in values))

    rows = [
        (name, shown(fit.estimates[name]), shown(theirs), f"{fit.estimates[name].estimate / theirs[0] - 1:+.1%}")
        for name, theirs in cases.jabba_results(data).items()
    ]
    return (
        "## Pella-Tomlinson against JABBA\n\nSouth Atlantic swordfish with the settings of JABBA's example."
        "\n\n" + markdown_table(("quantity", "ours", "JABBA", "difference"), rows)
    )


def _ram(data):
    outcomes = {"bsm": [], "pella": []}
    for case in cases.ram_cases(data).values():
        try:
            handed_on = case.with_priors(case.fit(cmsy).priors)
        except CannotFit:
            handed_on = case
        for name, method in ("bsm", bsm), ("pella", pella):
            outcomes[name].append(_check(handed_on.fit(method), "convergence").outcome)
    rows = [(name, *(found.count(outcome) for outcome in ("pass", "warn", "fail"))) for name, found in outcomes.items()]
    return (
        "## Convergence on other real stocks\n\nEvery RAM Legacy stock in the reference data with a CPUE or survey "
        "series, with default priors.\n\n" + markdown_table(("method", "converged", "some divergences", "failed"), rows)
    )
