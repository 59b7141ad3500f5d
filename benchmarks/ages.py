"""SAM beside the original program's recorded runs, and how the models of ages scale with the years."""

import os
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import RELEASE, command_cost, cpu_seconds, markdown_table, release_source
from support.catch_at_age import fitting
from support.catch_at_age_truths import separable, state_space
from support.lengths import pairs

from donghai.assess.fitting import Fitting
from donghai.methods.ages.sam import sam
from donghai.methods.ages.scaa import scaa

CASES = ("north_sea_cod", "north_sea_herring", "greenland_cod", "eastern_bluefin")
YEARS = (25, 50, 100, 200)
YARDSTICK_SECONDS = 165  # of CPU, for the quick East China Sea of `RELEASE` where SAM's runs were recorded


def run(data: Path) -> str:
    folders = [data / "structured/sam" / case for case in CASES]
    sam.warm_up()
    commands = [command_cost("fit", "--ages", folder, "--method", "sam") for folder in folders]
    here, rows = _yardstick(data), []
    for folder, whole in zip(folders, commands, strict=True):
        stock, theirs = fitting(folder), pairs(folder / "settings.csv")["cpu_seconds"]
        ours = cpu_seconds(lambda stock=stock: Fitting(stock.raw, stock.settings).fit("sam"), repeats=2)
        scaled = theirs * here / YARDSTICK_SECONDS
        fit = f"{scaled:.1f}", f"{ours:.2f}", f"{scaled / ours:.0f}"
        rows.append((folder.name, theirs, *fit, f"{whole.cpu_seconds:.1f}", f"{whole.peak_mb:.0f}"))
    header = ["Case", "SAM, recorded", "SAM, scaled", "Ours", "Times less", "`donghai fit`", "Its peak MB"]
    return (
        "### Models of ages\n\n"
        "CPU seconds of a fit with its standard errors, after start-up. Ours includes the reference points and 500\n"
        "draws. SAM's times are scaled to this machine by the `--quick` East China Sea of commit "
        f"{RELEASE}, which\ncost {YARDSTICK_SECONDS} s there and {here:.0f} s here. "
        "`donghai fit` is the whole command, with start-up and reading.\n\n"
        f"{markdown_table(header, rows)}\n\n"
        "CPU seconds for a simulated stock with 7 ages and 2 surveys. `scaa` has two parameters a year, and a full "
        f"Hessian.\n\n{_by_years()}"
    )


def _yardstick(data: Path) -> float:
    with TemporaryDirectory() as folder:
        arguments = ("run", "east-china-sea", "--quick", "--cores", 2, "--mirror", data / "mirror")
        return command_cost(*arguments, cwd=folder, env=os.environ | {"PYTHONPATH": str(release_source())}).cpu_seconds


def _by_years() -> str:
    scaa.warm_up()
    rows = [
        (name, *(f"{cpu_seconds(partial(stock_of(1, years).fit, method)):.2f}" for years in YEARS))
        for name, method, stock_of in (("`sam`", sam, state_space), ("`scaa`", scaa, separable))
    ]
    return markdown_table(["Method", *(f"{years} years" for years in YEARS)], rows)
