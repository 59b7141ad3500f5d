"""Tell a catch table's layout: whether a column, the headers or the sheet gives a value's stock, year and area."""

import re
from dataclasses import replace
from pathlib import PurePath

from donghai.core.settings.catch_tables import CatchFile
from donghai.data import index_columns as indices
from donghai.data.catch.headers import CATCH, TOTAL_CATCH, Headers
from donghai.data.catch.rows import lists_facts
from donghai.data.dividers import is_divider, species_column
from donghai.data.stock_names import Names, area_key
from donghai.data.vocabulary import COUNTRY, EFFORT, NUMBER, RECONSTRUCTED
from donghai.sheets import AREA, DATE, STOCK, YEAR, Sheet, parse_year
from donghai.sheets.dates import year_of_date
from donghai.sheets.grid import is_filled
from donghai.sheets.layout import runs_along
from donghai.sheets.numerals import is_number
from donghai.sheets.words import is_total, plain

# Beside a catch, “value” is money and “biomass” often a model's output.
INDEX = replace(
    indices.INDEX, aliases=tuple(name for name in indices.INDEX.aliases if name not in ("value", "biomass"))
)
INDEX_CV = replace(indices.CV, name="index_cv", aliases=("cv", *indices.CV.aliases))
LABELS = (STOCK, AREA, YEAR)


def year_of(sheet: Sheet) -> int | None:
    """The one year that the sheet's name, or else its title or the file's name, speaks of."""
    return next(filter(None, map(year_in, (sheet.name, " ".join(sheet.title), PurePath(sheet.file).stem))), None)


def year_in(text: str) -> int | None:
    found = set(re.findall(r"(?<![\d.])(?:19|20)\d\d(?!\d)", plain(text)))
    era = re.search(r"(?:昭和|平成|令和|民[國国]) ?(?:\d+|元)年", plain(text))
    return parse_year(text) or (
        int(found.pop()) if len(found) == 1 else parse_year(era[0]) if era and not found else None
    )


class Shape:
    """`at` has the position of each label that is a column, and `across` says what the headers of a wide table are."""

    def __init__(self, sheet: Sheet, spec: CatchFile, areas: tuple[str, ...], names: Names) -> None:
        self.sheet, self.spec = sheet, spec
        self.headers = Headers(sheet, names)
        self.labels = self.headers.labels
        self.at = {column.name: at for column in LABELS if (at := sheet.find(column)) is not None}
        self.guessed: dict[str, int] = {}
        self.dated = False
        self.lists_facts = lists_facts(sheet)
        self.is_reconstruction = sheet.find(RECONSTRUCTED) is not None
        if runs_along(sheet.headers):
            del self.at["year"]
        by_year = "year" not in self.at and any(map(parse_year, self.labels.values()))
        if "stock" not in self.at and not spec.stock and not self.lists_facts:
            self._guess("stock", species_column(sheet, names, 1 if by_year or self.is_reconstruction else 2))
        more = TOTAL_CATCH if "stock" in self.at or len(sheet.headers) <= len(self.at) + 1 else ()
        self.catch = replace(CATCH, aliases=CATCH.aliases + more, stated_unit=spec.unit)
        numbering = sheet.find(NUMBER)
        self.filled = [at for at in self.labels if at != numbering and is_filled(sheet.cells(at, sheet.rows)).any()]
        self.across = "year" if by_year else self._across({area_key(area) for area in areas})
        if not by_year and "year" not in self.at:
            self._find_years()
        if not self.lists_facts:
            self._find_labels()

    def lacking(self) -> list[str]:
        has_year = "year" in self.at or self.across == "year" or year_of(self.sheet)
        has_catch = self.across or "catch" in self.spec.columns or self.sheet.find(self.catch) is not None
        return [name for name, found in (("year", has_year), ("catch", has_catch)) if not found]

    def _guess(self, name: str, at: int | None) -> None:
        if at is not None:
            self.at[name] = self.guessed[name] = at

    def _across(self, areas: set[str]) -> str | None:
        sheet = self.sheet
        if "catch" in self.spec.columns:
            return None
        if "stock" not in self.at and any(self.headers.names_stock(at) and sheet.has_figures(at) for at in self.filled):
            return "stock"
        if set(sheet.candidates(self.catch)) - self.headers.owned.keys():
            return None
        if "area" not in self.at and (self.spec.stock or areas & set(map(area_key, self.labels.values()))):
            return "area"
        parts = [at for at in self._free() if sheet.has_figures(at) and self.headers.may_be_part(at)]
        has_rate = any(sheet.find(column) is not None for column in (INDEX, EFFORT))
        is_one_series = has_rate and not self.headers.owned and len(parts) < 2 + ("year" not in self.at)
        return None if "stock" in self.at or is_one_series else "stock"

    def _free(self) -> list[int]:
        return [at for at in self.filled if at not in self.at.values() and at != self.sheet.find(self.catch)]

    def _find_years(self) -> None:
        """Under any header. In a wide table only the first column will do, since a catch may look like a year."""
        sheet, free = self.sheet, self._free()
        for at in free[:1] if parse_year(sheet.name) else free:
            texts = [text for text in sheet.labels(at) if not is_total(text)]
            is_first = at == free[0] and at < (sheet.find(self.catch) or len(sheet.headers))
            if not texts:
                continue
            if all(map(parse_year, texts)) and (is_first or (self.across is None and self.headers.may_be_part(at))):
                self._guess("year", at)
                return
            are_dates = at == sheet.find(DATE) or not (
                any(map(is_number, texts[:9])) or not all(map(year_of_date, texts[:200]))
            )
            if are_dates and not parse_year(sheet.name):
                self.dated = True
                self._guess("year", at)
                return

    def _find_labels(self) -> None:
        """Offices head the first column in many ways, or not at all, so go by what the table still lacks."""
        sheet, free = self.sheet, self._free()
        leading = free[
            : next(
                (place for place, at in enumerate(free) if sheet.has_figures(at) or parse_year(self.labels[at])), None
            )
        ]
        leading = [at for at in leading if not all(map(is_total, sheet.labels(at)))]
        if not leading:
            return
        at = next((at for at in leading if not is_divider(sheet.headers[at])), leading[0])
        if self.across in ("year", "area") and "stock" not in self.at and not self.spec.stock:
            if at != sheet.find(COUNTRY):
                self._guess("stock", at)
        elif self.across in ("year", "stock") and not self.at:
            self._guess("area", leading[0])
