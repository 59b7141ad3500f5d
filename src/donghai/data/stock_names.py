"""Match the names in a user's tables to stocks and areas: through lists, and never by guess."""

import csv
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache

from donghai.core.bundled import ROOT
from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.core.stock import Stock
from donghai.core.text import say
from donghai.sheets import STOCK, Column, Table, read_table
from donghai.sheets.words import HAN, excerpt, fold, nearest, plain, tidy

_NAME = Column(
    "name", aliases=("alias", "synonym", "label", "别名", "名称", "別名", "名稱"), required=True, filled=True
)
_NUMBERING = re.compile(r"^(?:其中:?|of which:?|\(?\d{1,2}[.、)](?!\d)|[一二三四五六七八九十]+、)\s*")
_MOST_SUGGESTIONS = 200  # each is a search through every known name


@lru_cache(maxsize=8192)
def _loose(label: str) -> str:
    """Blind to case and to the kind of gap between words, but not to where the gaps are: 1.23 is not 12.3."""
    return re.sub(r"[\s_-]+", " ", plain(label)).strip(" .。*")


class Names:
    """The stock that each label means.

    In order: a stock's id, the project's own list, the names in the stock sheet, and the bundled synonyms of those.
    A label that fits several stocks equally well means none. Without stocks, every label is its own stock.
    """

    def __init__(self, stocks: Sequence[Stock] | None, extra: Mapping[str, str] | None = None) -> None:
        self.stocks = {stock.id: stock for stock in stocks or ()}
        self.sole = min(self.stocks) if len(self.stocks) == 1 else ""  # the stock of a table that names none
        self._open = stocks is None
        self._warned: set[str] = set()
        self._fits = cache(self._look_up)
        self._spellings: dict[str, str] = {}
        ids = [(stock.id, stock.id) for stock in stocks or ()]
        listed = list((extra or {}).items())
        named = [(name, s.id) for s in stocks or () for name in (s.name, s.name_zh, s.scientific_name) if name]
        synonyms = [(name, stock.id) for stock in stocks or () for name in _synonyms(stock)]
        self._known = dict(reversed([*ids, *listed, *named, *synonyms]))
        self._tiers = [
            _index(ids, tidy),
            _index(listed, tidy),
            *(_index(pairs, _loose) for pairs in (ids, listed, named, synonyms)),
        ]

    def resolve(self, label: str) -> str | None:
        fits = self._fits(label)
        if len(fits) == 1:
            return min(fits)
        return (tidy(label) or None) if self._open else None

    def knows(self, label: str) -> bool:
        """Whether a label names a stock of the sheet, or any species of the bundled list."""
        return bool(self._fits(label)) or _loose(_NUMBERING.sub("", plain(label))) in _species()

    def suggest(self, label: str) -> str | None:
        """The id of the stock that an unknown label may mean."""
        key = fold(label)
        # Many short Chinese names share their last character, so half a match counts only if they begin alike.
        alike = [] if key.isascii() else [name for name in self._known if fold(name)[:1] == key[0]]
        close = nearest(label, self._known, 0.8 if key.isascii() else 0.6) or nearest(label, alike)
        return self._known[close] if close else None

    def match(self, label: str, log: Log, file: str, location: str = "") -> str | None:
        """Resolve a label, with one warning for each name that is left out or looks like another."""
        stock, name = self.resolve(label), tidy(label)
        if name and name not in self._warned and (doubt := self._doubt(name, stock)):
            self._warned.add(name)
            log.warn(doubt, file=file, location=location)
        return stock

    def match_rows(self, table: Table) -> list[str | None]:
        """`match` for each row of a table's column `stock`."""
        labels = table.frame["stock"].items()
        return [self.match(label, table.sheet.log, table.file, table.address(row, "stock")) for row, label in labels]

    def warn_if_unused(self, labels: Iterable[str], log: Log, file: str, location: str = "") -> None:
        if (distinct := set(labels)) and not any(map(self.resolve, distinct)):
            message = say("This table names no known stock, so it is not used. You may remove it from the config.")
            log.warn(message, file=file, location=location)

    def _look_up(self, label: str) -> set[str]:
        for text in (label, _NUMBERING.sub("", plain(label))):
            for key, index in self._tiers:
                if fits := index.get(key(text)):
                    return fits
        return set()

    def _doubt(self, name: str, stock: str | None) -> str | None:
        if stock:
            other = self._spellings.setdefault(_loose(stock), stock)
            if self._open and other != stock:
                return say(
                    "“{name}” and “{other}” are taken as two stocks. If they are one, spell them alike.",
                    name=stock,
                    other=other,
                )
            return None
        if fits := self._fits(name):
            return say(
                "“{name}” could be any of {stocks}, and is left out. Use a stock's id, or add it to the `names` table.",
                name=excerpt(name),
                stocks=", ".join(sorted(fits)),
            )
        if len(self._warned) < _MOST_SUGGESTIONS and (close := self.suggest(name)):
            return say(
                "“{name}” is not a known stock, and is left out. If it means {stock}, add it to the `names` table.",
                name=excerpt(name),
                stock=close,
            )
        return say("“{name}” is not in the stock sheet, and is left out.", name=excerpt(name))


def read_names(stocks: Sequence[Stock] | None, spec: TableFile | None, files: Files, log: Log) -> Names:
    """The stocks' names, with those of the project's `names` table."""
    names = Names(stocks)
    if spec is None:
        return names
    table = read_table(spec, files, [_NAME, replace(STOCK, required=True, filled=True, totals=False)], log)
    extra: dict[str, str] = {}
    for row, name, label in table.frame[["name", "stock"]].itertuples():
        if not (name and label):
            continue
        if (stock := names.resolve(label)) is None:
            close = names.suggest(label)
            mend = say("Did you mean {name}?", name=close) if close else say("Add it to the stock sheet.")
            table.refuse([row], "stock", say("“{name}” is not in the stock sheet.", name=label), mend)
        elif (other := name if name in names.stocks else extra.setdefault(name, stock)) != stock:
            cause = say("“{name}” already means the stock {stock}.", name=name, stock=other)
            table.refuse([row], "name", cause, say("Give each name one stock."))
    return Names(stocks, extra)


@lru_cache(maxsize=4096)
def area_key(label: str) -> str:
    """What all spellings of an area share, with or without a word such as "Province", in either language."""
    suffixes, synonyms = _areas()
    halves = re.fullmatch(f"([{HAN}]+)([a-z]+)", fold(label))
    numbered = ".".join(map(fold, re.split(r"(?<=\d)\W+(?=\d)", label)))  # 27.1.2 is not 27.12
    keys = [suffixes.sub("", text) for text in (numbered, *(halves.groups() if halves else ()))]
    return next((synonyms[key] for key in keys if key in synonyms), keys[0])


def _index(
    pairs: Iterable[tuple[str, str]], key: Callable[[str], str]
) -> tuple[Callable[[str], str], dict[str, set[str]]]:
    index = defaultdict(set)
    for name, stock in pairs:
        index[key(name)].add(stock)
    return key, index


def _synonyms(stock: Stock) -> list[str]:
    """The bundled names of a stock's species. A scientific name, where given, alone says which species that is."""
    species = _species()
    own = [stock.scientific_name] if stock.scientific_name else [stock.name_zh, stock.name, stock.id]
    return next((species[_loose(name)] for name in own if _loose(name) in species), [])


def _resource(name: str) -> list[dict[str, str]]:
    with (ROOT / "resources" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


@cache
def _species() -> dict[str, list[str]]:
    groups = [[name for cell in row.values() for name in cell.split("|") if name] for row in _resource("names.csv")]
    return {_loose(name): group for group in groups for name in group}


@cache
def _areas() -> tuple[re.Pattern[str], dict[str, str]]:
    rows = _resource("areas.csv")
    endings = "|".join(fold(name) for row in rows if row["area"] == "*" for name in row["names"].split("|"))
    synonyms = {
        fold(name): fold(row["area"])
        for row in rows
        if row["area"] != "*"
        for name in (row["area"], *row["names"].split("|"))
    }
    return re.compile(f"(?<=..)(?:{endings})$"), synonyms
