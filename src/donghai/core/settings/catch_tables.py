"""Where catch comes from, and how it is corrected and completed."""

from typing import Annotated, Any, Literal, Self
from urllib.parse import unquote, urlsplit

from pydantic import AfterValidator, Field, model_validator

from donghai.core.settings.base import OneOrMany, Settings, Year
from donghai.core.settings.table_file import MassUnit, TableFile
from donghai.core.text import say


def _file_name(url: str) -> str:
    return unquote(urlsplit(url).path).replace("\\", "/").rpartition("/")[2]


def _address_of_a_file(url: str) -> str:
    if urlsplit(url).scheme not in ("http", "https") or not _file_name(url).strip(". "):
        raise ValueError(say("The address must start with http:// or https://, and end with the name of a file."))
    return url


Areas = Annotated[tuple[str, ...], OneOrMany]
Codes = Annotated[tuple[Annotated[int, Field(ge=0, le=999)], ...], OneOrMany]


class Source(Settings):
    """A data set with its credit, to be downloaded or taken from a mirror."""

    url: Annotated[str, AfterValidator(_address_of_a_file)] = Field(
        description="Where to download it. A mirror holds it under the last part of this address."
    )
    origin: str = Field(description="Who made it, and what it is.")
    licence: str = Field(description="Its terms of use.")
    sha256: Annotated[str, Field(pattern="^[0-9a-fA-F]{64}$"), AfterValidator(str.lower)] | None = Field(
        None, description="Its checksum. Without one, the checksum is recorded but not checked."
    )
    other_urls: Annotated[tuple[Annotated[str, AfterValidator(_address_of_a_file)], ...], OneOrMany] = Field(
        (), description="Other addresses of the same file, tried in turn if `url` fails. They need a `sha256`."
    )

    @model_validator(mode="after")
    def _other_addresses_are_pinned(self) -> Self:
        if self.other_urls and not self.sha256:
            raise ValueError(say("`other_urls` needs a `sha256`, to show that they hold the same file."))
        return self

    @property
    def file_name(self) -> str:
        return _file_name(self.url)


class CatchFile(TableFile):
    """A table of catch. Its layout is told from its headers."""

    unit: MassUnit | None = Field(
        None, description="The unit of catch. By default, the one that the file states, or else tonnes."
    )
    stock: str | None = Field(
        None, description="The stock of a table that names none. By default, the name of the sheet or the file."
    )
    repeats: Literal["error", "sum"] = Field(
        "error", description="What to do with several values for one stock, year and area, such as a row a month."
    )
    fao_countries: Codes = Field((), description="For FAO's capture file: the UN codes of the countries to add up.")
    fao_areas: Codes = Field((), description="For FAO's capture file: the major fishing areas to add up.")


class FillSettings(Settings):
    """Rules for years without reported catch. With none, a gap stays a gap."""

    scale_to: CatchFile | None = Field(
        None,
        description="The catch of a wider region, such as FAO's national figures. A missing year takes the stock's "
        "share of it, interpolated between reported years.",
    )
    share_years: int = Field(
        5, ge=1, le=50, description="Before and after the reported years, the share is the mean of this many nearest."
    )
    interpolate: int = Field(
        0, ge=0, le=50, description="Join what gaps remain with straight lines, if they last at most this many years."
    )

    @model_validator(mode="after")
    def _share_needs_a_whole(self) -> "FillSettings":
        if self.scale_to is None and self.share_years != FillSettings.model_fields["share_years"].default:
            raise ValueError(say("`share_years` has no effect without `scale_to`."))
        return self


def _with_options(tables: Any, options: dict[str, Any]) -> Any:
    if isinstance(tables, list | tuple):
        return [_with_options(table, options) for table in tables]
    if isinstance(tables, CatchFile):
        tables = tables.model_dump(exclude_unset=True)
    return options | (tables if isinstance(tables, dict) else {"file": tables})


class CatchSettings(Settings):
    """Catch tables. A plain path, one table or a list of tables may stand for `{tables: ...}`.

    A table's options, such as `blank` or `unit`, may stand beside `tables`, for each table that does not set its own.
    """

    tables: Annotated[tuple[CatchFile, ...], OneOrMany, Field(min_length=1)] = Field(
        description="The tables of reported catch."
    )
    areas: Areas = Field((), description="The provinces, ports or other areas to add up. By default, all.")
    corrections: TableFile | None = Field(None, description="A table of corrections, each with its reason.")
    fill: FillSettings = Field(default_factory=FillSettings)

    @model_validator(mode="before")
    @classmethod
    def _from_tables(cls, value: Any) -> Any:
        if isinstance(value, dict) and "file" in value:
            own = {key: item for key, item in value.items() if key in cls.model_fields}
            return {"tables": {key: item for key, item in value.items() if key not in own}} | own
        if isinstance(value, dict) and "tables" in value:
            shared = {key: item for key, item in value.items() if key in CatchFile.model_fields}
            own = {key: item for key, item in value.items() if key not in shared}
            return own | {"tables": _with_options(value["tables"], shared)} if shared else value
        return {"tables": value} if isinstance(value, str | list | tuple) else value


class EffortIndex(Settings):
    """An index made by dividing each stock's catch by the engine power of the whole fleet."""

    power: TableFile = Field(
        description="The fleet's engine power, in kW or horsepower: a sheet a year, or a table with a year column."
    )
    areas: Areas = Field((), description="The areas to add up. By default, all.")
    corrections: TableFile | None = Field(None, description="A table of corrections, each with its reason.")
    breaks: Annotated[tuple[Year, ...], OneOrMany] = Field(
        (), description="Years in which the fleet was first counted in a new way. Each starts a series with its own q."
    )
