"""What a user asked for, and the project that it comes to."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from donghai.advice.advice_settings import StockSettings
from donghai.core.bundled import ROOT
from donghai.core.errors import InputError, Log, Problem
from donghai.core.files import TABLES
from donghai.core.settings.overrides import Key, changed, dotted, flattened, merged, validated
from donghai.core.settings.table_file import TableFile
from donghai.core.text import joined, say
from donghai.pipeline.planning import config_file
from donghai.pipeline.planning.project import Project

COMMAND_LINE = "--set"


@dataclass(frozen=True)
class Request:
    """`project` is a config file, a folder that holds project.yaml, or a bundled name; `files` stand in for it."""

    project: str | None = None
    files: dict[str, Path] = field(default_factory=dict)  # catch, stocks, lengths
    settings: dict[str, Any] = field(default_factory=dict)  # by dotted key
    out: Path | None = None
    mirror: Path | None = None
    only: tuple[str, ...] = ()
    until_year: int | None = None
    quick: bool = False
    evaluate: bool = False

    def stock_settings(self) -> dict[str, Any]:
        """Those that also overrule the stock sheet and `per_stock`."""
        own = {key: value for key, value in self.settings.items() if key.split(".")[0] in StockSettings.model_fields}
        return flattened(merged({}, own), StockSettings)


def config_path(request: Request) -> Path | None:
    if request.files and not request.project:
        return None
    name = request.project or "demo"
    for path in (Path(name), ROOT / "config" / f"{name}.yaml", Path(name) / "project.yaml"):
        if path.is_file():
            return path.absolute()
    bundled = ", ".join(sorted(path.stem for path in (ROOT / "config").glob("*.yaml")))
    mend = say("Give the path of a config file, or one of: {names}.", names=bundled)
    raise InputError(Problem(name, "", say("There is no such project."), mend))


def load_project(request: Request) -> Project:
    path = config_path(request)
    if path and path.suffix.lower() in TABLES:
        raise InputError(Problem(path.name, "", say("It holds no settings."), say("A catch table goes after --catch.")))
    values, lines = config_file.parse(config_file.read_text(path), path.name) if path else ({}, {})
    if path and not isinstance(values, dict):
        mend = say("Write settings as `key: value`; `donghai init` makes an example.")
        raise InputError(Problem(path.name, "", say("It holds no settings."), mend))

    def locate(key: Key) -> tuple[str, str]:
        line = next((lines[key[:size]] for size in range(len(key), 0, -1) if key[:size] in lines), None)
        return path.name if path else "", joined(", ", (say("line {line}", line=line) if line else "", dotted(key)))

    files = {key: str(file.absolute()) for key, file in request.files.items()}
    log, values = Log(), _without_empty(values) | files
    with log.gathering():
        project = validated(Project, values, locate)
    per_stock = values.get("per_stock")
    for stock, own in per_stock.items() if isinstance(per_stock, dict) else ():
        with log.gathering():
            validated(StockSettings, merged({}, own) if isinstance(own, dict) else {}, locate, ("per_stock", stock))
    log.raise_problems()
    project = changed(project, _into_single_tables(request.settings, project), COMMAND_LINE)
    if not (project.catch or project.lengths or project.samples or project.indices or project.ages):
        mend = say("Name a table under `catch`, `lengths` or `samples`.")
        raise InputError(Problem(path.name if path else "", "", say("The project has no data."), mend))
    source = path or next(iter(request.files.values()))
    name = project.name or (source.parent.name if source.name == "project.yaml" else source.stem)
    return project.model_copy(update={"name": name, "simulated": project.simulated or bool(project.simulation)})


def _without_empty(values: dict[str, Any]) -> dict[str, Any]:
    """A section whose lines are all commented out sets nothing."""
    return {key: value for key, value in values.items() if value is not None or key not in Project.model_fields}


def _into_single_tables(settings: dict[str, Any], project: Project) -> dict[str, Any]:
    """Let `catch.unit` stand for `catch.tables.0.unit` where there is one table, and so for indices and lengths."""
    lists = {"catch": ("catch.tables", project.catch.tables if project.catch else ())}
    lists |= {name: (name, getattr(project, name)) for name in ("indices", "lengths", "ages", "environment")}
    spelled = {}
    for key, value in settings.items():
        section, _, rest = key.partition(".")
        prefix, tables = lists.get(section, ("", ()))
        single = len(tables) == 1 and rest.split(".")[0] in type(tables[0]).model_fields
        spelled[f"{prefix}.0.{rest}" if single else key] = value
    return spelled


def named_files(settings: object) -> Iterator[str]:
    """Every file that some settings name, at any depth."""
    if isinstance(settings, TableFile):
        yield settings.file
    if isinstance(settings, BaseModel | dict):
        yield from named_files(list(dict(settings).values()))
    elif isinstance(settings, list | tuple):
        for item in settings:
            yield from named_files(item)


def parse_setting(text: str) -> tuple[str, Any]:
    """`KEY=VALUE`, where the value is YAML."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        mend = say("Write KEY=VALUE, such as seed=2 or priors.end=[0.2,0.6].")
        raise InputError(Problem(COMMAND_LINE, text, say("This sets nothing."), mend))
    return key.strip(), config_file.parse(value, f"{COMMAND_LINE} {key}")[0]
