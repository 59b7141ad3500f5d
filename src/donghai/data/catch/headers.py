"""What the header of each column says: whose catch it holds, or that it holds something else."""

import re

from donghai.data.stock_names import Names
from donghai.sheets import Column, Sheet, split_unit
from donghai.sheets.units import BRACKETS
from donghai.sheets.words import is_total, plain

CATCH = Column(
    "catch",
    "number",
    aliases=(
        *("ct", "catches", "landings", "landing", "yield", "production", "harvest", "tonnes", "quantity", "weight"),
        *("产量", "渔获量", "捕捞产量", "捕捞量", "海洋捕捞产量", "年产量", "渔获", "上岸量", "重量"),
        *("產量", "漁獲量", "捕撈產量", "捕撈量"),
    ),
    unit="mass",
    minimum=0,
    summed=True,
)
# These name the catch only where they cannot be the sum of a row of species.
TOTAL_CATCH = ("total_catch", "total_landings", "总产量", "总渔获量", "總產量")

_CHINESE = "|".join(word for word in (*CATCH.aliases, *TOTAL_CATCH) if not word.isascii())
_ENGLISH = "(?:total[ _])?(?:catch(?:es)?|landings?|yield|production|harvest)"
_CATCH_OF = re.compile(rf"(?i)(.+?)(?:[ _.-]*(?:{_CHINESE})|[ _.-]+{_ENGLISH})|{_ENGLISH}(?: of |[ _.-]+)(.+)")
_OTHER_QUANTITY = re.compile(
    r"(?<![a-z])(?:effort|[cl]pue|index|survey|biomass|abundance|cv|vessels?|boats?|trips|hauls|hooks|days|hours"
    r"|power|tonnage|price|value|revenue|change|percent|temperature|sst|kw|hp)(?![a-z])|%"
    r"|(?:[渔漁]船|船[数數]|艘[数數]|功率|千瓦|[马馬]力|[总總][吨噸]|[吨噸]位|努力量|[产產]值|[价價]格|[单單][价價]|增[减減长長幅]"
    r"|同比|比重|[占佔]比|指[数數]|[资資]源量|生物量|密度|[网網航]次|[天人尾][数數]|面[积積]|水[温溫])[数數]?[量率]?$"
)
_OTHER_UNIT = re.compile(
    r"[百千万萬亿億]*(?:[艘天日尾个個只人次网網]|小[时時]|美?元|千瓦|[马馬]力|[总總][吨噸]|[厘毫]米)"
    r"|kw|hp|gr?t|[cm]m|°c|%|days?|hours?|numbers?|ind\.?|usd|cny|rmb|yuan|eur|[$¥€]"
    r"|(?:k?g|t|tonnes?|ind\.?|\w?[吨噸克斤尾元]) ?(?:/|per ).+"
)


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
        if CATCH.rank(label) is not None or (at in self.owned and is_total(label)) or _is_no_catch(groups[at]):
            return False
        if self.names.knows(self._own[at]):
            return True
        beside_catch = any(groups[at] == groups[other] and _says_catch(self._own[other]) for other in self.owned)
        return not _is_no_catch(self.sheet.headers[at]) and (at in self.owned or not beside_catch)

    def in_full(self, at: int) -> str:
        return f"{self.sheet.layout.groups[at]} {self.sheet.headers[at]}".strip()


def _says_catch(label: str) -> bool:
    return any(column.rank(label) is not None for column in (CATCH, Column("catch", aliases=TOTAL_CATCH)))


def _is_no_catch(header: str) -> bool:
    text = plain(header)
    bare = BRACKETS.sub("", text).strip()
    units = [*BRACKETS.findall(text), *re.split(r"[ _/]", bare, maxsplit=1)[1:]]
    return bool(_OTHER_QUANTITY.search(bare)) or any(_OTHER_UNIT.fullmatch(unit.strip()) for unit in units)
