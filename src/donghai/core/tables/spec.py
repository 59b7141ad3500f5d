"""How a result table is declared."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TableSpec:
    """`columns` lists `name:type`, where the type is f (number), i (whole number) or b (yes or no); text has none."""

    columns: str
    meaning: str

    @property
    def types(self) -> dict[str, str]:
        return {name: kind or "s" for name, _, kind in (column.partition(":") for column in self.columns.split())}
