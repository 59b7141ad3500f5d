"""Sort the input that was read into a case a stock, and refuse it if anything is wrong."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields, replace

from donghai.advice.advice_settings import StockSettings
from donghai.assess.scenarios import check_grids
from donghai.core.errors import Log, Problem
from donghai.core.settings.overrides import suggestion
from donghai.core.stock import Finding, Stock
from donghai.core.tables import Row, Tables, combine, conformed
from donghai.core.text import say
from donghai.data.assemble import stock_data, with_fallback_index, with_raised_catch
from donghai.data.lengths.surveys import with_survey_lengths
from donghai.methods.fit_settings import FitSettings
from donghai.pipeline.case import Case
from donghai.pipeline.planning.covariates import covariates_of, unused_environment
from donghai.pipeline.planning.fingerprints import digest
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.stock_settings import resolve
from donghai.pipeline.steps.reading import Part, stocks_of

LONGEST_PAGE_NAME = 60
NOT_DATA = {"issues", "published", "outside_evidence"}  # a name that is only in these makes no stock
MOST_NAMES = 30  # listed in a mend
RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)


@dataclass(frozen=True)
class Entry:
    """A stock's case, with its rows of the input tables."""

    case: Case
    tables: Tables

    @property
    def page(self) -> str:
        return self.tables["stocks"][0]["page"]


def fit_settings(settings: StockSettings) -> FitSettings:
    return FitSettings(**{name: getattr(settings, name) for name in FitSettings.model_fields})


def assemble(plan: Plan, sheet: Part, parts: list[Part], complete: bool = True) -> tuple[list[Entry], Tables]:
    """The chosen stocks, and the rows that belong to no stock. It is not `complete` if samples were only checked."""
    log = Log(problems=[Problem(**problem) for part in (sheet, *parts) for problem in part["problems"]])
    log.raise_problems()
    read = combine(*(part["tables"] for part in (sheet, *parts)))
    environment = [row for row in read.pop("environment", []) if row["year"] <= (plan.until_year or row["year"])]
    by_stock = _by_stock(read, plan.until_year)
    shortened = {row["stock"] for row in read.get("catch", []) if plan.until_year and row["year"] > plan.until_year}
    stocks = stocks_of(sheet["stocks"])
    if stocks is None:
        stocks = [Stock(name) for name, tables in by_stock.items() if name and tables.keys() - NOT_DATA]
    config = plan.config_name
    _refuse_unknown(plan.project.per_stock, stocks, config, "per_stock", log)
    _refuse_unknown(plan.project.ecosystem.not_binding, stocks, config, "ecosystem.not_binding", log)
    _refuse_unknown(plan.project.ecosystem.prices, stocks, config, "ecosystem.prices", log)
    ids = {name: stock.id for stock in stocks for name in (stock.name, stock.name_zh)} | {s.id: s.id for s in stocks}
    only = [ids.get(name, name) for name in plan.only]
    _refuse_unknown(only, stocks, "--only", "", log)
    if not stocks and (complete or not plan.project.samples):
        log.problem(config, "", say("The project has no data."), say("Check that its tables have rows."))

    series = {row["series"] for tables in by_stock.values() for row in tables.get("indices", [])}
    pages = page_names(stock.id for stock in stocks)
    entries = []
    for stock in stocks:
        if not only or stock.id in only:
            with log.gathering():
                own = by_stock.get(stock.id, {})
                entries.append(_entry(plan, stock, pages[stock.id], own, environment, shortened, log))
    _refuse_unknown_indices(entries, {*plan.project.samples, *series}, config, log)
    log.raise_problems()
    strays = [_stray_issues(name, tables) for name, tables in by_stock.items() if name and name not in pages]
    strays.append([] if only else unused_environment(environment, (entry.case.data.covariates for entry in entries)))
    shared = combine(by_stock.get("", {}), {"environment": environment}, _unused_notes(plan, pages))
    return entries, combine(shared, *({"issues": rows} for rows in strays))


def page_names(stocks: Iterable[str]) -> dict[str, str]:
    """File names that are safe everywhere, and distinct even where case is ignored."""
    safe = {stock: re.sub(r"[^\w-]+|^-", "_", stock)[:LONGEST_PAGE_NAME] for stock in stocks}
    uses = Counter(name.casefold() for name in safe.values())
    return {
        stock: name
        if uses[name.casefold()] == 1 and not RESERVED_ON_WINDOWS.fullmatch(name)
        else f"{name}-{digest(stock)[:6]}"
        for stock, name in safe.items()
    }


def _by_stock(tables: Tables, until_year: int | None) -> dict[str, Tables]:
    by_stock: dict[str, Tables] = {}
    for name, rows in tables.items():
        for row in rows:
            if not until_year or name == "published" or (row.get("year") or 0) <= until_year:
                by_stock.setdefault(row.get("stock", ""), {}).setdefault(name, []).append(row)
    return by_stock


def _entry(
    plan: Plan, stock: Stock, page: str, tables: Tables, environment: list[Row], shortened: set[str], log: Log
) -> Entry:
    settings, origins = resolve(plan, stock, tables.get("age_options", ()))
    check_grids(settings, fit_settings(settings), plan.config_name or "--set")
    own = Log(problems=log.problems)
    tables = with_raised_catch(with_fallback_index(tables, own), settings.series, own)
    covariates = covariates_of(stock.id, settings, environment, plan.config_name, own)
    ages = None
    if "at_age" in tables:
        from donghai.data.ages.landings import with_catch_from_ages
        from donghai.data.ages.predation_m import with_predation

        tables, ages = with_catch_from_ages(tables, own)
        if ages and "predation" in tables and plan.project.msvpa and plan.project.msvpa.feed_fits:
            ages = with_predation(ages, tables["predation"], settings.at_age, own)
    uses = Counter((row["series"], row["year"]) for row in tables.get("indices", []))
    if repeated := [name for (name, _), count in uses.items() if count > 1]:
        cause = say("Two indices of the stock {stock} are named {name}.", stock=stock.id, name=repeated[0])
        log.problem("", "indices", cause, say("Give each series its own name."))
    if settings.priors.end and not settings.priors.end_year and stock.id in shortened:
        year = plan.until_year
        own.warn(
            say(
                "The prior on terminal depletion that was given now applies to {year}. Check that it describes "
                "that year.",
                year=year,
            )
        )
    described = {name: value for name, value in asdict(stock).items() if name not in ("id", "settings")}
    life = settings.life
    more = {
        "stocks": [{"stock": stock.id, "page": page, "resilience": settings.priors.resilience} | described],
        "life_history": [
            {"stock": stock.id, "quantity": name, "value": value, "source": life.source}
            for name, value in life
            if isinstance(value, float)
        ],
        "issues": [asdict(issue) | {"stock": stock.id} for issue in own.issues],
    }
    findings = _findings(tables.pop("outside_evidence", []))  # the fit gives these rows back, beside our values
    data = replace(stock_data(tables), findings=findings, ages=ages, covariates=covariates)
    data = replace(data, indices=with_survey_lengths(data.indices, tables.get("survey_lengths", []), log))
    return Entry(Case(stock.id, data, settings, origins), conformed(combine(tables, more)))


def _findings(rows: list[Row]) -> tuple[Finding, ...]:
    """In an order that does not depend on the file's."""
    findings = (Finding(**{field.name: row[field.name] for field in fields(Finding)}) for row in rows)
    return tuple(sorted(findings, key=lambda finding: (finding.year, finding.quantity, finding.source)))


def _stray_issues(name: str, tables: Tables) -> list[Row]:
    """Of a name that is no stock."""
    message = say("The outside evidence on “{name}” is left out, since no data have that name.", name=name)
    left_out = [{"severity": "warning", "message": message}] if "outside_evidence" in tables else []
    return [*tables.get("issues", []), *left_out]


def _refuse_unknown(asked: Iterable[str], stocks: list[Stock], file: str, location: str, log: Log) -> None:
    known = [stock.id for stock in stocks]
    for name in asked:
        if name not in known:
            meant = next((s.id for s in stocks if name in (s.name, s.name_zh, s.scientific_name)), name)
            mend = suggestion(meant, known, MOST_NAMES)
            log.problem(file, location, say("There is no stock {name}.", name=name), mend)


def _refuse_unknown_indices(entries: list[Entry], series: set[str], config: str, log: Log) -> None:
    for entry in entries:
        settings, ages = entry.case.settings, entry.case.data.ages
        surveys = {row["fleet"] for row in entry.tables.get("age_fleets", []) if row["role"] == "surveys"} | series
        for key, names, known in (
            ("at_age.without", settings.at_age.without if ages else (), surveys),
            ("at_age.indices", settings.at_age.indices if ages else (), surveys),
            ("series.indices", settings.series.indices or (), series),
            ("priors.q", settings.priors.q, series),
        ):
            for name in sorted(set(names) - known):
                mend = suggestion(name, sorted(known), MOST_NAMES)
                log.problem(config, key, say("There is no index {name}.", name=name), mend)


def _unused_notes(plan: Plan, pages: dict[str, str]) -> Tables:
    subjects = {"region", "ecosystem", "README", *pages, *pages.values()}
    unused = [file for file in plan.notes if file.removesuffix(".md").removesuffix(".zh") not in subjects]
    message = say("This note is named after no stock, so no page shows it.")
    return {"issues": [{"severity": "warning", "file": file, "message": message} for file in unused]}
