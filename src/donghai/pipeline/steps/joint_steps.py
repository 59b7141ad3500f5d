"""Analyses of several stocks at once, a job each. Their rows go into the table files and to the regional pages.

A job is handed only what its `Analysis` declares, and its result is named after the checksum of just that.
"""

import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import starmap, zip_longest
from pathlib import Path
from typing import Any

from donghai.core.tables import Tables, conformed
from donghai.pipeline.planning.fingerprints import digest
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.project import Project
from donghai.pipeline.steps.stock_steps import evaluation_files, with_results
from donghai.pipeline.storage import read_json, write_json


@dataclass(frozen=True)
class Analysis:
    """`work` gets its settings, the seed, the stocks' rows a stock at a time, and the rows that belong to no stock."""

    work: Callable[[Any, int, Iterator[Any], Tables], Tables]
    settings: Callable[[Project], object]  # None if the project does not ask for it
    reads: tuple[str, ...]  # tables of the input
    fitted: bool = False  # whether it waits for the stocks' results, and gets pairs of rows and a `Fitting`

    def handed(self, inputs: Tables) -> Tables:
        return {name: inputs.get(name, []) for name in self.reads}


def _region(settings: Any, seed: int, stocks: Iterator[Any], shared: Tables) -> Tables:
    from donghai.ecosystem.whole_sea import whole_sea_tables

    ecosystem, advice = settings
    return whole_sea_tables(stocks, ecosystem, advice, seed)


def _spectrum(settings: Any, seed: int, stocks: Iterator[Tables], shared: Tables) -> Tables:
    from donghai.ecosystem.spectrum.futures import spectrum_tables

    return spectrum_tables(settings, stocks)


ANALYSES = {
    "region": Analysis(
        _region,
        lambda project: (project.ecosystem, project.advice),
        ("stocks", "catch", "raised", "raised_totals"),
        fitted=True,
    ),
    "size_spectrum": Analysis(_spectrum, lambda project: project.size_spectrum, ("stocks", "catch", "life_history")),
}


def name_results(plan: Plan, stocks: Sequence[Tables], roster: dict[str, Any], shared: Tables) -> dict[str, str]:
    """The file of each analysis that the project asks for."""
    files, fits = {}, [Path(folder).parent.as_posix() for folder in roster["stocks"]]
    for name, analysis in ANALYSES.items():
        if (settings := analysis.settings(plan.project)) is not None:
            inputs = [digest(analysis.handed(tables)) for tables in (*stocks, shared)]
            results = [*fits, *evaluation_files(roster)] if analysis.fitted else []
            files[name] = f"joint/{name}-{plan.key_of(settings, plan.project.seed, inputs, results)}.json"
    return files


def analysis_files(roster: dict[str, Any]) -> list[str]:
    return list(roster["joint"].values())


def analyse(plan: Plan, roster_file: Path, rows: Path) -> None:
    roster, analysis = read_json(roster_file), ANALYSES[rows.stem.rpartition("-")[0]]

    def of_stock(folder: Path, evaluation: str | None) -> object:
        inputs = analysis.handed(read_json(folder / "given.json")["tables"])
        if not analysis.fitted:
            return inputs
        if evaluation:
            inputs["common_limits"] = read_json(Path(evaluation)).get("common_limits", [])
        return with_results(inputs, folder), pickle.loads((folder.parents[1] / "fits.pickle").read_bytes())

    stocks = starmap(of_stock, zip_longest(map(Path, roster["stocks"]), evaluation_files(roster)))
    shared = analysis.handed(roster["tables"])
    write_json(rows, conformed(analysis.work(analysis.settings(plan.project), plan.project.seed, stocks, shared)))
