"""Read each part of a project's input. A part keeps its problems instead of raising them, so all are shown at once."""

from dataclasses import asdict, replace
from typing import Any

from donghai.core.errors import Log
from donghai.core.stock import Stock
from donghai.core.tables import Tables, combine, conformed
from donghai.core.text import say
from donghai.methods.fit_settings import FitSettings
from donghai.methods.registry import QUANTITIES
from donghai.pipeline.planning.fingerprints import digest
from donghai.pipeline.planning.plan import SAMPLES, SHEET, Plan
from donghai.pipeline.planning.stock_settings import as_changes, resolve

Part = dict[str, Any]  # as JSON: `tables` and `problems`; the sheet also has `stocks` and `used_by`


def read_sheet(plan: Plan) -> Part:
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
    part = _part(tables, log) | {"stocks": None if stocks is None else [asdict(stock) for stock in stocks]}

    resolved = _resolved(plan, stocks, log) or []
    naming = [[replace(stock, settings={}) for stock in resolved], plan.key_of(project.names), stocks is None]
    uses = {"catch": ("series.first_year",), "series": ("life.linf_cm", "life.length_type"), "samples": ()}
    used = {name: [[stock.settings.get(key) for key in keys] for stock in resolved] for name, keys in uses.items()}
    return part | {"used_by": {name: digest(naming, values) for name, values in used.items()}}


def stocks_of(sheet: Part) -> list[Stock] | None:
    return None if sheet["stocks"] is None else [Stock(**values) for values in sheet["stocks"]]


def read_part(plan: Plan, part: str, sheet: Part, fit: bool = True) -> Part:
    """With `fit` false, samples are only read and checked."""
    from donghai.data.stock_names import read_names

    log = Log()
    tables: Tables = {}
    with log.gathering():
        stocks = _resolved(plan, stocks_of(sheet), log)
        names = read_names(stocks, plan.project.names, plan.files, Log())
        if part == "catch":
            tables = _catch(plan, stocks, names, log)
        elif part == "series":
            tables = _series(plan, names, log)
        else:
            from donghai.sampling.programme import process_samples

            name = part.removeprefix(SAMPLES)
            tables = process_samples(name, plan.project.samples[name], names, plan.files, log, fit)
    return _part(tables, log)


def read_all(plan: Plan, fit: bool = True) -> tuple[Part, list[Part]]:
    sheet = read_sheet(plan)
    return sheet, [read_part(plan, part, sheet, fit) for part in plan.parts() if part != SHEET]


def _catch(plan: Plan, stocks: list[Stock] | None, names: Any, log: Log) -> Tables:
    from donghai.data.catch import read_catch
    from donghai.data.effort import effort_index

    if not plan.project.catch:
        cause = say("An index from effort needs catch.")
        log.problem(
            plan.config.name if plan.config else "", "effort_indices", cause, say("Name a table under `catch`.")
        )
        return {}
    tables = read_catch(plan.project.catch, stocks, names, plan.files, log)
    for name, settings in plan.project.effort_indices.items():
        tables = combine(tables, effort_index(name, settings, tables.get("catch", []), plan.files, log))
    return tables


def _series(plan: Plan, names: Any, log: Log) -> Tables:
    from donghai.data.indices import read_indices
    from donghai.data.lengths import read_lengths

    tables: Tables = {}
    with log.gathering():
        tables = read_indices(plan.project.indices, names, plan.files, log)
    return combine(tables, read_lengths(plan.project.lengths, names, plan.files, log))


def _resolved(plan: Plan, stocks: list[Stock] | None, log: Log) -> list[Stock] | None:
    """The stocks with all their settings, not only the sheet's."""
    if stocks is None:
        return None
    resolved = list(stocks)
    for place, stock in enumerate(stocks):
        with log.gathering():
            resolved[place] = replace(stock, settings=as_changes(resolve(plan, stock)[0]))
    return resolved


def _part(tables: Tables, log: Log) -> Part:
    issues = {"issues": [asdict(issue) for issue in dict.fromkeys(log.issues)]}
    return {"tables": conformed(combine(tables, issues)), "problems": [asdict(problem) for problem in log.problems]}
