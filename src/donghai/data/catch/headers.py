"""What the header of each column says: whose catch it holds, or that it holds something else."""

import re

from donghai.data.stock_names import Names
from donghai.data.vocabulary import is_other_quantity
from donghai.sheets import Column, Sheet, split_unit
from donghai.sheets.units import unit_factor
from donghai.sheets.words import TOTAL_CATCH, is_total

CATCH = Column(
    "catch",
    "number",
    aliases=(
        *("ct", "catches", "landings", "landing", "yield", "production", "harvest", "tonnes", "quantity", "weight"),
        *("产量", "渔获量", "捕捞产量", "捕捞量", "海洋捕捞产量", "年产量", "渔获", "上岸量", "重量"),
        *("產量", "漁獲量", "捕撈產量", "捕撈量", "水揚量", "水揚げ量", "生産量", "어획량", "생산량"),
        *("tons", "kg", "吨", "トン", "톤", "obs_value"),
        *("captura", "capturas", "captures", "desembarques", "débarquements", "anlandungen", "улов", "вылов"),
    ),
    unit="mass",
    minimum=0,
    summed=True,
)

_CHINESE = "|".join(word for word in (*CATCH.aliases, *TOTAL_CATCH) if not word.isascii())
_ENGLISH = "(?:total[ _])?(?:catch(?:es)?|landings?|yield|production|harvest)"
_CATCH_OF = re.compile(rf"(?i)(.+?)(?:[ _.-]*(?:{_CHINESE})|[ _.-]+{_ENGLISH})|{_ENGLISH}(?: of |[ _.-]+)(.+)")


class Headers:
    """`labels` gives each column's stock, area or year, as far as its header does."""

    def __init__(self, sheet: Sheet, names: Names) -> None:
        self.sheet, self.names = sheet, names
        self._own = {at: split_unit(header, "mass")[0] for at, header in enumerate(sheet.headers)}
        owners = {at: owner for at in self._own if (owner := self._owner(at))}
        # A lone “annual catch”, or “catch” under “marine”, is not the catch of a stock of that name.
        several = len(set(owners.values())) > 1
        self.owned = {at: owner for at, owner in owners.items() if several or names.knows(owner)}
        self.labels = self._own | self.owned
        # Among codes of two letters, CI and CV are countries and not errors.
        codes = {at for at, label in self._own.items() if re.fullmatch("[A-Z]{2}", label) and CATCH.rank(label) is None}
        self._countries = codes if len(codes) > 2 and codes - sheet.sides.keys() else set()

    def _owner(self, at: int) -> str:
        """The X of “X catch”, or of “catch” under the heading X."""
        own, group = self._own[at], split_unit(self.sheet.layout.groups[at], "mass")[0]
        if _says_catch(own):
            return "" if _says_catch(group) or _says_catch(group + own) else group
        found = None if self.names.knows(own) else _CATCH_OF.fullmatch(own)
        return found[1] or found[2] if found else ""

    def names_stock(self, at: int) -> bool:
        return self.names.knows(self.labels[at]) and self.may_be_part(at)

    def may_be_part(self, at: int) -> bool:
        """Whether a column may hold the catch of one stock, area or year: neither the whole, nor another quantity."""
        label, groups = self.labels[at], self.sheet.layout.groups
        if self.sheet.settled(self.sheet.headers[at]) == "value":
            return True
        if CATCH.rank(label) is not None or (at in self.owned and is_total(label)) or is_other_quantity(groups[at]):
            return False
        if self.names.knows(self._own[at]):
            return True
        is_side = at in self.sheet.sides and at not in self._countries
        if is_side or is_weight(self.sheet.headers[at]) or self.sheet.settled(self.sheet.headers[at]):
            return False
        beside_catch = any(groups[at] == groups[other] and _says_catch(self._own[other]) for other in self.owned)
        is_other = is_other_quantity(self.sheet.headers[at]) and at not in self._countries & self.sheet.sides.keys()
        return not is_other and (at in self.owned or not beside_catch)

    def in_full(self, at: int) -> str:
        return f"{self.sheet.layout.groups[at]} {self.sheet.headers[at]}".strip()


def is_weight(header: str) -> bool:
    """Whether a header is a unit and nothing else. T or MT may be a stock or an area."""
    return bool(unit_factor(header, "mass")) and (len(header) > 2 or header.islower() or not header.isascii())


def _says_catch(label: str) -> bool:
    return any(column.rank(label) is not None for column in (CATCH, Column("catch", aliases=TOTAL_CATCH)))
