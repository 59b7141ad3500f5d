"""What the pages need beyond the result tables."""

from dataclasses import dataclass, field

from donghai.core.settings.report import ReportSettings


@dataclass(frozen=True)
class Context:
    project: str
    report: ReportSettings = field(default_factory=ReportSettings)
    simulated: bool = False
    quick: bool = False
    evaluated: bool = False  # there is a page of management strategies
    notes: dict[str, str] = field(default_factory=dict)  # the author's Markdown, by language: `en`, `zh`
    provenance: dict[str, str] = field(default_factory=dict)  # the version, the seed and the like
    settings: dict[str, str] = field(default_factory=dict)  # those that differ from the defaults
