"""What the pages say about the project."""

from pydantic import Field

from donghai.core.settings.base import Settings


class ReportSettings(Settings):
    """Titles and the author's own text."""

    title: str = Field("", description="The region's name. By default, the name of the project.")
    title_zh: str = Field("", description="The same in Chinese.")
    notes: str | None = Field(
        None,
        description="A folder of the author's Markdown: `region.md` and `<stock>.md`, with `.zh.md` for Chinese. By "
        "default, `notes` beside the config.",
    )
    real_command: str = Field("", description="For simulated data: the command that assesses the real stocks.")
    published_citation: str = Field("", description="The source of the `published` table.")
    published_note: str = Field("", description="Why our results differ from the published ones.")
    published_note_zh: str = Field("", description="The same in Chinese.")
