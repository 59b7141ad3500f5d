"""Where catch comes from, and how it is corrected and completed."""

from typing import Annotated

from pydantic import Field

from donghai.core.settings.base import OneOrMany, Settings
from donghai.core.settings.files import TableFile


class Source(Settings):
    """A data set with its credit, to be downloaded or taken from a mirror."""

    url: str = Field(description="Where to download it. A mirror holds it under the last part of this address.")
    origin: str = Field(description="Who made it, and what it is.")
    licence: str = Field(description="Its terms of use.")
    sha256: str | None = Field(None, description="Its checksum. Without one, the checksum is recorded but not checked.")


class CatchSettings(Settings):
    """Catch tables. A plain path may stand for one table."""

    tables: Annotated[tuple[TableFile, ...], OneOrMany] = Field((), description="The tables of reported catch.")


class EffortIndex(Settings):
    """An index made by dividing each stock's catch by a yearly measure of the whole fleet's effort."""
