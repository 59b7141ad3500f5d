"""How a config names a table, and how to read it where the file itself does not say."""

from typing import Any, Literal

from pydantic import Field, model_validator

from donghai.core.settings.base import Settings, Year
from donghai.core.settings.life_history import LengthType

MassUnit = Literal["t", "kg", "kt", "万吨"]


class TableFile(Settings):
    """A table in any supported format. A plain path may stand for `{file: path}`."""

    file: str = Field(description="A path relative to the config, or the name of a declared source.")
    sheet: str | None = Field(None, description="The sheet of a workbook, where several could be meant.")
    encoding: str | None = Field(None, description="The encoding of a text file, where it cannot be told.")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, where it cannot be told.")
    date_order: Literal["dmy", "mdy"] | None = Field(None, description="The order of dates such as 03/04/2019.")
    blank: Literal["missing", "zero"] = Field("missing", description="What a blank, `NA` or dash means in a catch.")
    columns: dict[str, str] = Field({}, description="The file's own header for any of our column names.")
    roles: dict[str, Literal["value", "key", "total", "unused"]] = Field(
        {},
        description="What a column or a row is, by its header or label. `total` and `unused` leave it out, `value` "
        "counts it, and `key` marks a column whose rows are parts to be added up.",
    )

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value


class IndexFile(TableFile):
    """A table of abundance indices."""

    stock: str | None = Field(None, description="The stock, for a table with no stock column.")
    absolute: bool = Field(
        False, description="The values are biomass, in tonnes or a stated unit, so that q is near 1."
    )
    scenario: bool = Field(False, description="Use these indices only in the sensitivity grid.")


class LengthFile(TableFile):
    """A table of lengths: single fish or frequencies, long or wide."""

    unit: Literal["mm", "cm"] | None = Field(None, description="The unit of length, where the file does not say.")
    labels: Literal["lower", "mid", "upper"] | None = Field(
        None, description="The point of a class that its label gives, where the file does not say."
    )
    index: str | None = Field(None, description="The index whose fish these are. By default, they are of the catch.")
    width_cm: float | None = Field(None, ge=0.01, le=100, description="Group the lengths in classes of this width.")
    stock: str | None = Field(None, description="The stock, for a file with no stock column.")
    year: Year | None = Field(None, description="The year, for a file with no years or dates.")
    length_type: LengthType | None = Field(None, description="How the fish were measured, where the file does not say.")
