"""CMSY against plain NumPy, BSM against JAGS on the same model, and BSM and `pella` on assessed stocks."""

import json
import math
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from measuring import RELEASE, ROOT, cpu_seconds, markdown_table, release_source
from support.assessed import assessed_stocks
from support.production import east_china_sea_cases, original_bsm_cases, plain_round, swordfish_case

from donghai.core.numerics.sampler.convergence import ess_bulk
from donghai.core.priors import smooth_catch
from donghai.methods.catch.cmsy import cmsy
from donghai.methods.catch.cmsy.trials import Design, Round
from donghai.methods.index.bsm import bsm
from donghai.methods.index.pella import pella

CHAINS, BURN_IN, KEPT, THIN = 3, 12_000, 12_000, 4  # the original drops half too, of chains 2.5 times as long
WATCHED = ("log_r", "log_k", "last_log_p")
SEEDS = range(5)


def run(data: Path) -> str:
    cmsy.warm_up()
    bsm.warm_up()
    return "\n\n".join((_cmsy(data), _bsm(data), _pella(data), _surveyed(data)))


def _cmsy(data):
    cases, rng, rows = east_china_sea_cases(data), np.random.default_rng(1), []
    for stock in "hairtail", "anchovy":
        given = cases[stock].data
        plain = cpu_seconds(partial(plain_round, given, rng), 2)
        ours = cpu_seconds(partial(Round, given.catch, given.priors, Design(20_000, 0.1, 0.3), rng), 10)
        rows.append((stock, len(given.catch.years), f"{plain:.2f}", f"{ours:.4f}", f"{plain / ours:.0f}"))
    fits = [cpu_seconds(partial(case.fit, cmsy), 2) for case in cases.values()]
    return (
        "### CMSY\n\nOne round of 20,000 pairs, 11 starts and 3 replicates, beside vectorised NumPy that draws fresh "
        "errors (CPU seconds).\n\n"
        + markdown_table(("stock", "years", "NumPy", "ours", "times faster"), rows)
        + f"\n\nA whole fit of an East China Sea stock takes {np.median(fits):.3f} s at the median and "
        f"{max(fits):.2f} s at most, where few pairs are viable and the search is enlarged."
    )


def _bsm(data):
    if not shutil.which("jags"):
        return "### BSM\n\nNot measured: the baseline needs the program `jags`."
    rows, ratios = [], []
    for stock, case in original_bsm_cases(data).items():
        theirs, their_seconds = run_jags(case.data)
        ess, seconds = np.mean([_our_run(case, seed) for seed in SEEDS], axis=0)
        their_ess = min(map(ess_bulk, theirs))
        ratios.append(ess / seconds / (their_ess / their_seconds))
        figures = f"{their_seconds:.1f}", f"{their_ess:.0f}", f"{seconds:.2f}", f"{ess:.0f}", f"{ratios[-1]:.0f}"
        rows.append((stock, len(case.data.catch.years), *figures))
    return (
        "### BSM\n\nThe lowest bulk ESS of r, k and the last B/k, for each CPU second of a whole fit. JAGS runs the "
        f"same model (benchmarks/bsm.jags) in {CHAINS} chains of {BURN_IN + KEPT:,}, half of them "
        f"dropped. Ours is the mean of {len(SEEDS)} seeds, with warm-up, discarded attempts and summaries counted.\n\n"
        + markdown_table(("stock", "years", "JAGS s", "JAGS ESS", "our s", "our ESS", "times faster"), rows)
        + f"\n\nThe median is **{np.median(ratios):.0f} times** JAGS."
    )


def _our_run(case, seed):
    fits = []
    seconds = cpu_seconds(lambda: fits.append(case.fit(bsm, seed)))
    draws, chains = fits[0].draws.values, case.settings.bsm.chains
    return min(ess_bulk(draws[name].reshape(-1, chains).T) for name in ("r", "k", "b_k")), seconds


def _pella(data):
    fit = partial(swordfish_case(data).fit, pella)
    seconds = cpu_seconds(fit)
    tracemalloc.start()
    fit()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return (
        f"### Pella-Tomlinson\n\nSwordfish (66 years, 7 indices) takes {seconds:.1f} CPU seconds and allocates at most "
        f"{peak / 2**20:.0f} MB. JABBA's recorded run, on another machine, took 189 s."
    )


def _surveyed(data):
    stocks = sorted((stock for stock in assessed_stocks(data) if stock.set == "indexed"), key=lambda stock: stock.name)
    given, release = json.dumps([_as_plain(stock) for stock in stocks]), release_source()
    costs, gaps = [], []
    for name, method in ("bsm", bsm), ("pella", pella):
        then = _fits(release, f"donghai.methods.{name}", given, 1)
        now, again = (_fits(ROOT / "src", method.__name__, given, seed) for seed in (1, 2))
        runs = {f"commit {RELEASE}": then, "now": now, "now, another seed": again}
        costs += [(f"`{name}`", label, *_cost(fits, then)) for label, fits in runs.items()]
        for quantity, label in ("b_bmsy", "B/Bmsy"), ("msy", "MSY"):
            gaps += [
                (f"`{name}`", label, f"commit {RELEASE}", *_gaps(now, then, quantity)),
                (f"`{name}`", label, "another seed", *_gaps(now, again, quantity)),
            ]
    return (
        f"### BSM and `pella` on real surveys\n\nAll {len(stocks)} assessed stocks that have indices, with all their "
        "indices and default priors. Times are CPU seconds, after compilation.\n\n"
        + markdown_table(("method", "code", "converged", "median", "longest", "total", f"share of {RELEASE}"), costs)
        + "\n\nHow far the results differ, in percent, where both fits converged: the median over stocks, the 95th "
        "percentile and the largest. Another seed shows what Monte Carlo error alone does.\n\n"
        + markdown_table(("method", "quantity", "against", "estimate", "lower end", "upper end"), gaps)
    )


def _as_plain(stock):
    indices = [
        {"name": index.name, "years": index.years.tolist(), "values": index.values.tolist(), "cv": index.cv.tolist()}
        for index in stock.indices
    ]
    catch = {"tonnes": stock.catch.tonnes.tolist(), "first_year": int(stock.catch.years[0])}
    return {"name": stock.name, **catch, "indices": indices, "priors": {"resilience": stock.resilience}}


def _fits(source, module, stocks, seed):
    path = os.pathsep.join(map(str, (source, source.with_name("tests"))))
    command = [sys.executable, "-P", Path(__file__).with_name("_survey_fits.py"), module, str(seed)]
    lines = subprocess.check_output(command, input=stocks, text=True, env=os.environ | {"PYTHONPATH": path})
    return [json.loads(line) for line in lines.splitlines()]


def _cost(fits, baseline):
    seconds = [fit["seconds"] for fit in fits]
    share = sum(seconds) / sum(fit["seconds"] for fit in baseline)
    converged = sum(fit["outcome"] == "pass" for fit in fits)
    return converged, f"{np.median(seconds):.2f}", f"{max(seconds):.1f}", f"{sum(seconds):.0f}", f"{share:.0%}"


def _gaps(fits, others, quantity):
    pairs = [pair for pair in zip(fits, others, strict=True) if all(fit["outcome"] == "pass" for fit in pair)]
    percent = 100 * np.abs([np.divide(one[quantity], other[quantity]) - 1 for one, other in pairs])
    return [", ".join(f"{gap:.1f}" for gap in np.percentile(column, (50, 95, 100))) for column in percent.T]


def run_jags(data):
    """The draws of `WATCHED`, each as chains by draws, and the CPU seconds that JAGS took."""
    script = [f'model in "{Path(__file__).with_name("bsm.jags")}"', "data in data.R", f"compile, nchains({CHAINS})"]
    script += [f"parameters in start{chain}.R, chain({chain})" for chain in range(1, CHAINS + 1)]
    script += ["initialize", "adapt 1000", f"update {BURN_IN - 1000}"]
    script += [f"monitor {name}, thin({THIN})" for name in WATCHED] + [f"update {KEPT}", "coda *", "exit\n"]
    start = {"process_precision": 1000, "omega_precision": 1000, "log_p": np.full(len(data.catch.years), -0.7)}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "script").write_text("\n".join(script))
        (folder / "data.R").write_text(_as_r(_jags_data(data)))
        for chain in range(1, CHAINS + 1):
            seed = f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain}\n'
            (folder / f"start{chain}.R").write_text(seed + _as_r(start))
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        subprocess.run(["jags", "script"], cwd=folder, check=True, capture_output=True)
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        order = [line.split()[0] for line in (folder / "CODAindex.txt").read_text().splitlines()]
        chains = [np.loadtxt(folder / f"CODAchain{chain}.txt")[:, 1] for chain in range(1, CHAINS + 1)]
    draws = np.reshape(chains, (CHAINS, len(order), -1))
    return [draws[:, order.index(name)] for name in WATCHED], seconds


def _as_r(values):
    return "".join(f'"{name}" <- c({", ".join(map(str, np.ravel(value)))})\n' for name, value in values.items())


def _jags_data(data):
    priors, years, (index,) = data.priors, data.catch.years, data.indices
    unit, q, start = math.exp(priors.k.log_mean), priors.q[index.name], priors.start
    at, windows = zip(*priors.windows(years), strict=True)
    return {
        "catch": smooth_catch(data.catch.tonnes, priors.bandwidth) / unit,
        "log_index": np.log(index.values / unit),
        "index_at": index.years - years[0] + 1,
        "window_at": np.add(at, 1),
        "lower": [window.lower for window in windows],
        "upper": [window.upper for window in windows],
        "r_mean": priors.r.log_mean,
        "r_sd": priors.r.log_sd,
        "k_sd": priors.k.log_sd,
        "q_mean": q.log_mean,
        "q_sd": q.log_sd,
        "start_mean": math.log(start.middle),
        "start_sd": math.log(start.middle / start.lower) / 4,
        "catch_zero": np.zeros(len(years)),
        "range_zero": np.zeros(len(years) - 1),
        "window_zero": np.zeros(len(windows)),
    }
