"""Read each part of a project's input. A part keeps its problems instead of raising them, so all are shown at once."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from donghai.core.errors import Log
from donghai.core.receipt import receipt_rows
from donghai.core.stock import Stock
from donghai.core.tables import Row, Tables, combine, conformed
from donghai.core.text import say
from donghai.methods.fit_settings import FitSettings
from donghai.methods.registry import QUANTITIES
from donghai.pipeline.planning.plan import SAMPLES, SHEET, Plan
from donghai.pipeline.planning.stock_settings import as_changes, resolve
from donghai.pipeline.storage import read_json

Part = dict[str, Any]  # as JSON: `tables` and `problems`; the sheet also has `stocks` and `handed`
# The only settings of stocks that each kind of part is handed, so that no other can make it stale or read it again.
HANDED = {
    "catch": ("series.first_year",),
    "series": ("life.linf_cm", "life.length_type"),
    "samples": (),
    "ages": (),
    "diets": (),
    "environment": (),
}


def read_sheet(plan: Plan) -> Part:
    from donghai.data.outside_evidence import read_outside_evidence
    from donghai.data.published import read_published
    from donghai.data.stock_names import read_names
    from donghai.data.stocks import read_stocks

    project, log = plan.project, Log()
    stocks: list[Stock] | None = None
    tables: Tables = {}
    with log.gathering():
        if project.stocks:
            stocks = read_stocks(project.stocks, plan.files, log, FitSettings)
        names = read_names(stocks, project.names, plan.files, log)
        if project.published:
            tables = read_published(project.published, QUANTITIES, names, plan.files, log)
        if project.outside_evidence:
            tables |= read_outside_evidence(project.outside_evidence, QUANTITIES, names, plan.files, log)
    resolved: dict[str, Row] = {}
    for stock in stocks or ():
        with log.gathering():
            resolved[stock.id] = as_changes(resolve(plan, stock)[0])

    listed = None if stocks is None else [asdict(stock) for stock in stocks]

    def handed(keys: tuple[str, ...]) -> list[Row] | None:
        chosen = {name: {key: own[key] for key in keys if key in own} for name, own in resolved.items()}
        return listed and [stock | {"settings": chosen.get(stock["id"], {})} for stock in listed]

    return as_part(tables, log) | {"stocks": listed, "handed": {kind: handed(keys) for kind, keys in HANDED.items()}}


def stocks_of(listed: list[Row] | None) -> list[Stock] | None:
    return None if listed is None else [Stock(**values) for values in listed]


def read_part(plan: Plan, part: str, sheet: Part, fit: bool = True) -> Part:
    """With `fit` false, samples are only read and checked."""
    from donghai.data.stock_names import read_names

    log = Log()
    tables: Tables = {}
    with log.gathering():
        stocks = stocks_of(sheet["handed"][part.partition(".")[0]])
        names = read_names(stocks, plan.project.names, plan.files, Log())
        if part == "catch":
            tables = _catch(plan, stocks, names, log)
        elif part == "series":
            tables = _series(plan, names, log)
        elif part == "environment":
            from donghai.data.environment import read_environment

            tables = read_environment(plan.project.environment, names, plan.files, log)
        elif part == "ages":
            from donghai.data.ages.reading import read_ages

            tables = read_ages(plan.project.ages, names, plan.files, log)
        elif part == "diets" and plan.project.msvpa:
            from donghai.data.diets import read_diets

            tables = read_diets(plan.project.msvpa, names, plan.files, log)
        else:
            from donghai.sampling.programme import process_samples

            name = part.removeprefix(SAMPLES)
            tables = process_samples(name, plan.project.samples[name], names, plan.files, log, fit)
    return as_part(tables, log)


def read_all(plan: Plan, fit: bool = True) -> tuple[Part, list[Part]]:
    sheet = read_sheet(plan)
    return sheet, [read_part(plan, part, sheet, fit) for part in plan.parts() if part != SHEET]


def load_parts(sheet: Path, parts: Sequence[Path]) -> tuple[Part, list[Part]]:
    read = {path: read_json(path) for path in (sheet, *parts)}
    for path, part in read.items():
        if part["problems"]:  # a fault may lie where no checksum sees, such as in the right to open a file
            path.unlink()
    return read.pop(sheet), list(read.values())


def _catch(plan: Plan, stocks: list[Stock] | None, names: Any, log: Log) -> Tables:
    from donghai.data.catch import read_catch
    from donghai.data.effort import effort_index

    if not plan.project.catch:
        cause = say("An index from effort needs catch.")
        log.problem(plan.config_name, "effort_indices", cause, say("Name a table under `catch`."))
        return {}
    tables = read_catch(plan.project.catch, stocks, names, plan.files, log)
    for name, settings in plan.project.effort_indices.items():
        tables = combine(tables, effort_index(name, settings, tables.get("catch", []), plan.files, log))
    return tables


def _series(plan: Plan, names: Any, log: Log) -> Tables:
    from donghai.data.indices import read_indices
    from donghai.data.lengths.surveys import read_all_lengths

    tables: Tables = {}
    with log.gathering():
        tables = read_indices(plan.project.indices, names, plan.files, log)
    return combine(tables, read_all_lengths(plan.project.lengths, names, plan.files, log))


def as_part(tables: Tables, log: Log) -> Part:
    issues = {"issues": [asdict(issue) for issue in dict.fromkeys(log.issues)]}
    issues["receipt"] = receipt_rows(log.receipt.values())
    return {"tables": conformed(combine(tables, issues)), "problems": [asdict(problem) for problem in log.problems]}
