"""Tell a catch table's layout: whether a column, the headers or the sheet gives a value's stock, year and area."""

import re
from dataclasses import replace
from itertools import takewhile
from pathlib import PurePath

from donghai.core.settings.catch_tables import CatchFile
from donghai.data import index_columns as indices
from donghai.data.catch.headers import CATCH, Headers, is_weight
from donghai.data.catch.rows import lists_facts
from donghai.data.dividers import is_divider, species_column
from donghai.data.stock_names import Names, area_key
from donghai.data.vocabulary import (
    COUNTRY,
    NUMBER,
    PERIOD,
    PLACE,
    QUARTER,
    RECONSTRUCTED,
    is_other_quantity,
    is_part_of_a_year,
)
from donghai.sheets import AREA, DATE, MONTH, STOCK, YEAR, Sheet, parse_year
from donghai.sheets.dates import is_season, parse_years, year_in, year_of_date
from donghai.sheets.grid import is_filled
from donghai.sheets.layout import runs_along
from donghai.sheets.numerals import is_number
from donghai.sheets.units import unit_factor
from donghai.sheets.words import TOTAL_CATCH, fold, is_total, plain

# Beside a catch, “value” is money and “biomass” often a model's output.
INDEX = replace(
    indices.INDEX, aliases=tuple(name for name in indices.INDEX.aliases if name not in ("value", "biomass"))
)
INDEX_CV = replace(indices.CV, name="index_cv", aliases=("cv", *indices.CV.aliases))
_ERA_YEAR = re.compile(r"(?:昭和|平成|令和|[hr]\.?)(?:\d\d?|元)年?度?")
LABELS = (STOCK, AREA, YEAR)


def year_of(sheet: Sheet) -> int | None:
    """The one year that the sheet's name, or else its title or the file's name, speaks of."""
    return next(filter(None, map(year_in, (sheet.name, " ".join(sheet.title), PurePath(sheet.file).stem))), None)


def _year_of_heading(label: str) -> int | None:
    return None if is_other_quantity(label) or re.fullmatch(r"\d{5}", label) else year_of_date(label)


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
        self.years = {} if "year" in self.at else self._years_of_headers()
        by_year = bool(self.years)
        if "stock" not in self.at and not spec.stock and not self.lists_facts:
            self._guess("stock", species_column(sheet, names, 1 if by_year or self.is_reconstruction else 2))
        self.catch = replace(CATCH, aliases=CATCH.aliases + self._more_aliases(), stated_unit=spec.unit)
        numbering = sheet.find(NUMBER)
        self.filled = [at for at in self.labels if at != numbering and is_filled(sheet.cells(at, sheet.rows)).any()]
        self.across = "year" if by_year else self._across({area_key(area) for area in areas})
        if not by_year and "year" not in self.at:
            self._find_years()
        if not self.lists_facts:
            self._find_labels()
            self._find_places(areas)

    def lacking(self) -> list[str]:
        has_year = "year" in self.at or self.across == "year" or year_of(self.sheet)
        has_catch = self.across or "catch" in self.spec.columns or self.sheet.find(self.catch) is not None
        return [name for name, found in (("year", has_year), ("catch", has_catch)) if not found]

    def _guess(self, name: str, at: int | None) -> None:
        if at is not None:
            self.at[name] = self.guessed[name] = at

    def _years_of_headers(self) -> dict[int, int]:
        """Headers may be years, seasons, the years of an era, or dates."""
        labels = {at: label for at, label in self.labels.items() if label}
        years = {at: year for at, label in labels.items() if (year := parse_year(label))}
        dates = {at: year for at, label in labels.items() if at not in years and (year := _year_of_heading(label))}
        if len(dates) > 1 and not any(label.isdecimal() for at, label in labels.items() if at in years):
            self.dated = True
            return years | dates
        eras = [label for label in labels.values() if _ERA_YEAR.fullmatch(plain(label))]
        if eras and not "".join(labels.values()).isascii() and (years or not year_of(self.sheet)):
            return {at: year for at, year in zip(labels, parse_years([*labels.values()]), strict=True) if year}
        whole = {year for at, year in years.items() if not is_season(labels[at])}  # beside 2011, 2011-12 is a sum
        return {at: year for at, year in years.items() if not (is_season(labels[at]) and year in whole)}

    def _more_aliases(self) -> tuple[str, ...]:
        """The catch may be headed by its unit alone; or as a total, where no other header can be a species."""
        headers = self.sheet.headers
        units = sorted(filter(is_weight, headers), key=lambda header: unit_factor(header, "mass") != 1)
        return (*(TOTAL_CATCH if "stock" in self.at or len(headers) <= len(self.at) + 1 else ()), *units)

    def _across(self, areas: set[str]) -> str | None:
        sheet = self.sheet
        if "catch" in self.spec.columns:
            return None
        if "stock" not in self.at and any(self.headers.names_stock(at) and sheet.has_figures(at) for at in self.filled):
            return "stock"
        if set(sheet.candidates(self.catch)) - self.headers.owned.keys():
            return None
        by_month = sum(map(is_part_of_a_year, self.labels.values())) > 2
        if "area" not in self.at and (self.spec.stock or by_month or areas & set(map(area_key, self.labels.values()))):
            return "area"
        parts = [at for at in self._free() if sheet.has_figures(at) and self.headers.may_be_part(at)]
        is_one_series = sheet.find(INDEX) is not None and not self.headers.owned and len(parts) < 2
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
            if not parse_year(sheet.name) and self._are_dates(at, texts[:200]):
                self.dated = True
                self._guess("year", at)
                return

    def _are_dates(self, at: int, texts: list[str]) -> bool:
        """A figure such as 43538 is a day only under a header of time."""
        header = self.sheet.headers[at]
        is_time = any(column.rank(header) is not None for column in (MONTH, QUARTER, PERIOD))
        is_full = self.across is None and all(re.fullmatch(r"\d{6}|\d{8}", text) for text in texts)
        if DATE.rank(header) is not None or fold(header) == "yy":
            return True
        if any(map(is_number, texts[:9])) and not is_time:
            return is_full and all(map(year_of_date, texts))
        return 2 * sum(bool(year_of_date(text)) for text in texts) > len(texts)

    def _find_places(self, areas: tuple[str, ...]) -> None:
        """A column of states or divisions gives the areas of a table that has no other."""
        at = self.sheet.find(PLACE)
        has_areas = "area" in self.at or self.across == "area"
        if at is not None and at in self._free() and not has_areas and self.spec.repeats != "sum":
            keys = set(map(area_key, self.sheet.labels(at)))
            if len(keys) > 1 and (not areas or keys & set(map(area_key, areas))) and not self.is_reconstruction:
                self._guess("area", at)

    def _find_labels(self) -> None:
        """Offices head the first column in many ways, or not at all, so go by what the table still lacks."""
        sheet = self.sheet
        before_figures = takewhile(lambda at: not (sheet.has_figures(at) or parse_year(self.labels[at])), self._free())
        leading = [at for at in before_figures if not all(map(is_total, sheet.labels(at)))]
        if not leading:
            return
        at = next((at for at in leading if not is_divider(sheet.headers[at])), leading[0])
        if self.across in ("year", "area") and "stock" not in self.at and not self.spec.stock:
            if at != sheet.find(COUNTRY):
                self._guess("stock", at)
        elif self.across in ("year", "stock") and not self.at:
            self._guess("area", leading[0])
