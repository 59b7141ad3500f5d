"""What a reader asks of a column, and which headers may stand for it."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal
from unicodedata import normalize

from donghai.sheets.units import BRACKETS, LONGEST_HEADER, Dimension, split_unit, unit_factor, weights_within
from donghai.sheets.words import HAN, fold, plain


@dataclass(frozen=True)
class Column:
    """A column that a reader wants. Of several headers that match, the name wins, then the earliest alias."""

    name: str
    kind: Literal["text", "number", "year", "date", "bool"] = "text"
    aliases: tuple[str, ...] = ()
    required: bool = False  # the header must be there
    filled: bool = False  # no cell may be blank
    unit: Dimension | None = None
    assumed_unit: str | None = None  # where the file gives none
    stated_unit: str | None = None  # by a setting, whatever the file says
    minimum: float | None = None
    maximum: float | None = None
    positive: bool = False
    summed: bool = False  # an amount: checked against totals, and zero where blank if the source says so
    totals: bool = False  # a word such as "total" here marks a total row
    carried: bool = False  # a blank repeats the label above
    dated: bool = False  # a date may stand for its year

    @cached_property
    def _ranks(self) -> dict[str, int]:
        bare = split_unit(self.name, self.unit)[0] if self.unit else self.name
        keys = dict.fromkeys(map(fold, (self.name, bare, *self.aliases)))
        return {key: rank for rank, key in enumerate(keys) if key}

    def rank(self, header: str) -> int | None:
        """How well a header matches: the lower the better, and None for not at all."""
        for looseness, key in enumerate(_readings(header[:LONGEST_HEADER], self.unit)):
            if key in self._ranks:
                return self._ranks[key] + len(self._ranks) * (looseness > 1)
        return None

    def units(self, header: str, named: bool = False) -> set[float]:
        """The factors of the units that a header names: more than one if it contradicts itself.

        Only a header that is `named` as this column may be a unit and nothing else; another could be a stock called T.
        """
        if not self.unit:
            return set()
        if (named or fold(header) in self._ranks) and (whole := unit_factor(header, self.unit)):
            return {whole}
        endings = (split_unit(text, self.unit)[1] for text in (header, BRACKETS.sub("", normalize("NFKC", header))))
        bracketed = (unit_factor(text, self.unit) for text in BRACKETS.findall(plain(header)))
        found = set(filter(None, (*endings, *bracketed)))
        return found or set(filter(None, weights_within(header) if self.unit == "mass" else ()))

    def remark(self, header: str) -> str:
        """What a header says in brackets, unless that is just another name of this column."""
        return next((text for text in BRACKETS.findall(plain(header)) if fold(text) not in self._ranks), "")


@lru_cache(maxsize=20_000)
def _readings(header: str, unit: Dimension | None) -> tuple[str, ...]:
    """A header whole; without its unit; without brackets; and each half of one in two languages."""
    label = plain(split_unit(header, unit)[0] if unit else header)
    bare = BRACKETS.sub("", label)
    bare = fold(split_unit(bare, unit)[0] if unit else bare).removesuffix("nameen")  # as FAO heads its columns
    halves = re.fullmatch(f"([{HAN}]{{2,}})([a-z]{{4,}})|([a-z]{{4,}})([{HAN}]{{2,}})", bare)
    return fold(header), fold(label), bare, *filter(None, halves.groups() if halves else ())


_YEAR_ABROAD = (
    *("年次", "西暦", "연도", "년도", "시점", "jahr", "année", "annee", "año", "ano", "anno", "år", "jaar", "год"),
    *("fishing_year", "fishing_season", "financial_year", "fiscal_year", "time_period", "漁期年"),
)
STOCK = Column(
    "stock",
    aliases=(
        *("stock_id", "stock_name", "种群", "species", "species_name", "种类", "鱼种", "品种", "物种", "种名"),
        *("种类名称", "品种名称", "鱼名", "種群", "種類", "魚種", "品種", "物種", "taxon", "asfis_species"),
        *("魚種名", "어종", "어종별", "품종", "품종별"),
    ),
    totals=True,
)
YEAR = Column("year", "year", aliases=("yr", "years", "年份", "年度", "年", "年别", "年別", *_YEAR_ABROAD), totals=True)
AREA = Column(
    "area",
    aliases=("province", "region", "地区", "省份", "省", "省市", "省区", "区域", "海区", "地區", "區域"),
    totals=True,
)
DATE = Column(
    "date",
    "date",
    (
        *("landing_date", "trip_date", "sample_date", "sampling_date"),
        *("日期", "调查日期", "采样日期", "採樣日期", "取样日期", "上岸日期", "返港日期", "作业日期"),
        *("日付", "年月日", "날짜", "일자", "datum", "dato", "fecha"),
    ),
)
MONTH = Column("month", aliases=("月份", "月"))
UNIT = Column(
    "unit",
    aliases=("units", "unit_name", "单位", "计量单位", "單位", "単位", "단위", "einheit", "enhet", "unidad", "unité"),
)
REMARKS = Column("remarks", aliases=("remark", "comment", "comments", "note", "notes", "备注", "備註", "说明"))
