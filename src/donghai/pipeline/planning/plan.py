"""A run's plan: its project, and the name under which each step stores its result.

A name is the checksum of all that the step depends on. So a result that exists is up to date, whatever the clocks say,
and a change reruns exactly the steps whose names it changes. Names are relative to the work folder.
"""

from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from donghai.advice.advice_settings import StockSettings
from donghai.core.errors import InputError, Problem
from donghai.core.files import Files, sha256
from donghai.core.text import say
from donghai.pipeline.planning.config_file import read_text
from donghai.pipeline.planning.fingerprints import digest, report_code, science_code
from donghai.pipeline.planning.project import Project
from donghai.pipeline.planning.request import Request, config_path, load_project, named_files
from donghai.pipeline.storage import read_json, remove, write_json

WORK = ".work"
SIMULATED = "simulated/"
SHEET = "sheet"
SAMPLES = "samples."
MSVPA = "msvpa"
STRATEGIES = "strategies"  # the folder of a stock's evaluations, and of their page
QUICK = "quick"  # stands for the key of the trust step, in a run without one
PLACES = ("config", "folder", "out", "mirror")


class Plan(BaseModel):
    project: Project
    config: Path | None
    folder: Path  # that paths in the project start from
    out: Path
    mirror: Path | None
    only: tuple[str, ...]
    until_year: int | None
    quick: bool
    evaluate: bool = False
    overrides: dict[str, Any]  # the settings of stocks that were given on the command line
    checksums: dict[str, str | None]  # of the user's own files, by the name in the project
    notes: dict[str, str]  # the author's Markdown, by file name
    science_code: str
    report_code: str

    @classmethod
    def make(cls, request: Request) -> Self:
        project, config = load_project(request), config_path(request)
        folder = config.parent if config else Path.cwd()
        own = Files(folder)
        return cls(
            project=project,
            config=config,
            folder=folder,
            out=(request.out or Path("results") / Path(project.name).name).absolute(),
            mirror=request.mirror.absolute() if request.mirror else None,
            only=request.only,
            until_year=request.until_year,
            quick=request.quick,
            evaluate=request.evaluate,
            overrides=request.stock_settings(),
            checksums={name: sha256(own.path(name)) for name in named_files(project) if _is_own(name, project)},
            notes=_notes(project, config),
            science_code=science_code(),
            report_code=report_code(),
        )

    @classmethod
    def load(cls, path: Path) -> Self:
        return cls.model_validate(read_json(path))

    def save(self) -> str:
        """Store the plan for the jobs to read, and forget any download that is no longer what it should be."""
        write_json(self.work / self.path, self._dumped())
        for name, source in self.project.sources.items():
            if (receipt := self.work / self.receipt(name)).exists():
                mirrored = sha256(self.mirror / source.file_name) if self.mirror and not source.sha256 else None
                if {read_json(receipt), sha256(self.files.path(name))} != {mirrored or read_json(receipt)}:
                    # Their names lack its content.
                    for stale in ("rosters", "parts", "sheets", "simulated", MSVPA, receipt):
                        remove(self.work / stale)
        return self.path

    def refuse_changed_files(self) -> None:
        """What was read from a file that changed meanwhile must not be stored under its old checksum."""
        for name, checksum in self.checksums.items():
            if sha256(self.files.path(name)) != checksum:
                raise InputError(Problem(name, "", say("The file changed while it was being read."), say("Run again.")))

    def _dumped(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_unset=True)

    @property
    def config_name(self) -> str:
        return self.config.name if self.config else ""

    @property
    def work(self) -> Path:
        return self.out / WORK

    @property
    def key(self) -> str:
        """Where the project lies is no part of it, so that a project and its results can move together."""
        return digest({name: value for name, value in self._dumped().items() if name not in PLACES}, self.config_name)

    @property
    def path(self) -> str:
        return f"plans/{self.key}.json"

    @property
    def roster(self) -> str:
        return f"rosters/{self.key}.json"

    @property
    def files(self) -> Files:
        placed = {name: self.work / self.receipt(name).removesuffix(".json") / source.file_name
                  for name, source in self.project.sources.items()}  # fmt: skip
        if self.project.simulation:
            simulated = [name for name in named_files(self.project) if name.startswith(SIMULATED)]
            placed |= {name: self.work / self.simulation / name.removeprefix(SIMULATED) for name in simulated}
        return Files(self.folder, placed)

    def receipt(self, source: str) -> str:
        declared = self.project.sources[source]
        return f"sources/{digest(source, declared.url, declared.sha256)}.json"

    @property
    def simulation(self) -> str:
        return f"simulated/{self.key_of(self.project.simulation)}"

    def parts(self) -> dict[str, tuple[object, ...]]:
        """The settings of each part of the input that is read in a job of its own."""
        project = self.project
        with_sheet = project.stocks, project.names, project.published, project.outside_evidence
        parts: dict[str, tuple[object, ...]] = {SHEET: with_sheet}
        if project.catch or project.effort_indices:
            parts["catch"] = (project.catch, project.effort_indices)
        if project.indices or project.lengths:
            parts["series"] = (project.indices, project.lengths)
        if project.environment:
            parts["environment"] = (project.environment,)
        if project.ages:
            parts["ages"] = (project.ages,)
        if project.msvpa:
            parts["diets"] = (project.msvpa.rations, project.msvpa.suitabilities, project.msvpa.stomachs)
        return parts | {SAMPLES + name: (settings,) for name, settings in project.samples.items()}

    def part_path(self, part: str, sheet: dict[str, Any] | None = None) -> str:
        """`sheet` is the stock sheet as read: each other part depends on it only through what that part is handed."""
        if sheet:
            handed = sheet["handed"][part.partition(".")[0]]
            return f"parts/{self.key_of(part, *self.parts()[part], self.project.names, handed)}.json"
        settings = self.project.model_dump(include={*StockSettings.model_fields, "per_stock"})
        return f"sheets/{self.key_of(*self.parts()[SHEET], settings, self.overrides)}.json"

    @property
    def predation(self) -> list[str]:
        """MSVPA's result, if it is asked for. The cut takes it as one more part of the input."""
        depends_on = self.parts(), self.part_path(SHEET), self.project.msvpa, self.until_year
        return [f"{MSVPA}/{self.key_of(*depends_on)}.json"] if self.project.msvpa else []

    def fetched(self, settings: object) -> list[str]:
        """What must be downloaded or simulated before the files that these settings name can be read."""
        return sorted({self._origin(name) for name in named_files(settings) if name not in self.checksums})

    def _origin(self, name: str) -> str:
        return self.receipt(name) if name in self.project.sources else self.simulation

    def key_of(self, *settings: object) -> str:
        files = {
            name: self.checksums[name] if name in self.checksums else self._origin(name)
            for name in named_files(settings)
        }
        return digest(to_jsonable_python(settings), files, self.science_code)


def _is_own(name: str, project: Project) -> bool:
    return name not in project.sources and not (project.simulation and name.startswith(SIMULATED))


def _notes(project: Project, config: Path | None) -> dict[str, str]:
    if not config and not project.report.notes:
        return {}
    folder = (config.parent if config else Path.cwd()) / (project.report.notes or "notes")
    if project.report.notes and not folder.is_dir():
        cause = say("There is no folder {folder}.", folder=project.report.notes)
        raise InputError(
            Problem(config.name if config else "", "report.notes", cause, say("Check the name and the folder."))
        )
    return {path.name: read_text(path) for path in sorted(folder.glob("*.md"))}
