"""Catch-MSY, DCAC, DB-SRA, SSS and the estimators of M, against reference programs and simulated stocks."""

from pathlib import Path

import numpy as np
from measuring import markdown_table
from support import catch_only as cases
from support.production import rows

from donghai.methods.catch.dcac import dcac
from donghai.methods.catch.sss import sss

MANY_DRAWS = {"draws": 50_000}
SIMULATED_STOCKS = 100
WRAPPER_SPAN = 0.99 - 0.21  # of steepness


def _deterministic(data):
    _, ours, theirs = zip(*cases.mortality_pairs(data), strict=True)
    table = [["11 estimators of M (some given to 3 decimals)", f"{len(ours)} values", cases.largest_gap(ours, theirs)]]
    for stock in "cowcod", "lingcod":
        misjudged, gap = cases.catch_msy_by_draw(data, stock)
        table.append([f"Catch-MSY, {stock}: final B/k and OFL", f"3,000 draws, {misjudged} judged otherwise", gap])
        viable, accepted, gap = cases.catch_msy_on_the_same_draws(data, stock)
        table.append(
            [f"Catch-MSY, {stock}: medians on R's random numbers", f"{viable} viable, against {accepted}", gap]
        )
    for stock in "cowcod", "china_rockfish":
        ours, _, theirs, accepted = cases.dbsra_by_draw(data, stock)
        gap = cases.largest_gap(ours[:, accepted], theirs[:, accepted])
        table.append([f"DB-SRA, {stock}, with the reference's lag: K and OFL", f"{accepted.sum():,} draws", gap])
    gaps = cases.sss_gaps(data)
    largest = max(max(run.values()) for run in gaps)
    table.append(["SSS: MSY, Fmsy, OFL, and biomass and F in every year", f"{len(gaps)} runs", largest])
    return markdown_table(["Piece", "Compared", "Largest difference"], [[*row[:2], f"{row[2]:.4%}"] for row in table])


def _listed(differences):
    return ", ".join(f"{name} {value:+.1%}" for name, value in differences.items())


def _medians(data):
    table = []
    for method, stock in cases.RUNS:
        many = cases.median_differences(data, method, stock, **{method: MANY_DRAWS})
        table.append([f"`{method}`", stock, _listed(cases.median_differences(data, method, stock)), _listed(many)])
    return markdown_table(["Method", "Stock", "Default draws", "50,000 draws"], table)


def _blue_shark():
    table = []
    for name, (*_, published) in cases.BLUE_SHARK.items():
        ours = cases.blue_shark_case(name).fit(dcac).estimates["dcac"].estimate
        table.append([name, f"{published:.2f}", f"{ours:.2f}", f"{ours / published - 1:+.1%}"])
    return markdown_table(["Index", "Published median, kt", "Ours", "Difference"], table)


def _quirks(data):
    table = []
    for stock in "cowcod", "china_rockfish":
        lagged, viable, theirs, accepted = cases.dbsra_by_draw(data, stock)
        sound, sound_viable, *_ = cases.dbsra_by_draw(data, stock, extra_lag=0)
        ofl = np.median(lagged[1, viable])
        lost = (
            f"{viable.sum():,} viable, against {accepted.sum():,}; OFL {ofl / np.median(theirs[1, accepted]) - 1:+.1%}"
        )
        table.append([f"DB-SRA, {stock}", "K by a bracketed search, which loses no solvable draw", lost])
        shorter = f"OFL {np.median(sound[1, sound_viable]) / ofl - 1:+.1%}"
        table.append([f"DB-SRA, {stock}", "Production lags by the age at maturity, not by a year more", shorter])
    run = rows(cases.folder_of(data, "sss") / "results.csv")[1]
    ours, theirs = (
        cases.sss_case(data, run, steepness_sd=sd).fit(sss).estimates["ofl"] for sd in (0.15, 0.15 * WRAPPER_SPAN)
    )
    wider = (ours.upper / ours.lower) / (theirs.upper / theirs.lower) - 1
    size = f"OFL {ours.estimate / theirs.estimate - 1:+.1%}; the ratio of its interval's ends {wider:+.0%}"
    table.append(["SSS, its example", "The SD of steepness holds after the beta is stretched, not before", size])
    return markdown_table(["Case", "Our form", "Change in the median"], table)


def _recovery():
    trials = {f"`{method}`": cases.recovery(method, SIMULATED_STOCKS) for method in cases.METHODS}
    trials["`catch_msy`, r known within 20%"] = cases.recovery("catch_msy", SIMULATED_STOCKS, r_known=True)
    table = [
        [label, name, f"{np.median(ratios) - 1:+.0%}", f"{np.median(np.abs(ratios - 1)):.0%}", f"{covered:.0%}"]
        for label, found in sorted(trials.items())
        for name, (ratios, covered) in found.items()
    ]
    return markdown_table(["Method", "Quantity", "Median bias", "Median error", "95% interval covers"], table)


def run(data: Path) -> str:
    return f"""## Catch-MSY, DB-SRA, SSS and M: deterministic pieces

Against fishmethods, the Natural Mortality Tool and Stock Synthesis, on their own draws and schedules.

{_deterministic(data)}

## Catch-MSY, DCAC and DB-SRA: Monte Carlo medians

Whole fits, set up through the settings alone, against fishmethods and DLMtool. The reference's Catch-MSY medians rest
on a few hundred viable draws, and carry a sampling error of 2 to 4% of their own: on its random numbers ours are the
same (above). SSS has no Monte Carlo reference run.

{_medians(data)}

## DCAC: the blue shark paper

Geng et al. (2017), table 4. The catch is not published, so its total is worked back from the paper's result without
Monte Carlo; this tests the Monte Carlo step alone. We leave out draws whose denominator is not positive.

{_blue_shark()}

## DB-SRA and SSS: where we differ from the reference

{_quirks(data)}

## Catch-MSY, DCAC, DB-SRA and SSS on simulated stocks

{SIMULATED_STOCKS} simulated stocks for each method follow its own model, with productivity drawn from its prior.
The final depletion is known to within an SD of about 0.04, far better than in real use. Catch-MSY's uniform prior on k
favours low r, since a wider span of k is viable there: unless r is well known, its k is too high, its MSY too low, and
its intervals are too narrow.

{_recovery()}
"""
