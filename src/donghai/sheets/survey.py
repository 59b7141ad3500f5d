"""Search a workbook's XML for what calamine would hide, or choke on.

It gives a blank for an error and for a formula that was never worked out, and it lays every sheet out in full.
"""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from xml.etree import ElementTree
from zipfile import ZipFile

from donghai.core.text import say
from donghai.sheets.grid import Unreadable, check_size, check_unpacked, letters, place

UNCALCULATED = "=?"
Faults = dict[tuple[int, int], str]  # what to show instead, by row and column

_CHUNK_BYTES = 2**22
_SPARSE_CELLS, _SPARSE_RATIO = 2_000_000, 50
_ADDRESS = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>]*(?<!/)>""")
_CELL = re.compile(_ADDRESS.pattern + rb"((?:[^<]++|<(?!/?(?:\w+:)?c[\s>]))*+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^<>]*)?>([^<]+)")
_SHARED_TEXT = re.compile(rb'\bt="s"[^<>]*>\s*<(?:\w+:)?v>(\d+)')
_LONG_TEXT_BYTES = 1000


def _check_extent(height: int, width: int, filled: int, sheet: str) -> None:
    if height * width > max(_SPARSE_CELLS, _SPARSE_RATIO * filled):
        raise Unreadable(
            say("The sheet reaches to row {row:,} and column {column}, but is nearly empty.", row=height,
                column=letters(width - 1)),
            say("Delete the stray cells far from the table, or copy the table to a new workbook."),
            place(sheet),
        )  # fmt: skip
    check_size(height, width, sheet)


def survey_xlsx(archive: ZipFile) -> dict[str, Faults]:
    book = _small_xml(archive, "xl/workbook.xml")
    targets = {link.get("Id"): link.get("Target", "") for link in _small_xml(archive, "xl/_rels/workbook.xml.rels")}
    # Programs that cannot calculate ask Excel to, and meanwhile store 0 for every formula.
    stale = any(node.get("fullCalcOnLoad") in ("1", "true") for node in book.iterfind("{*}calcPr"))
    members = {name.lower(): name for name in archive.namelist()}
    texts = archive.read(members["xl/sharedstrings.xml"]) if "xl/sharedstrings.xml" in members else b""
    sizes = map(len, re.split(rb"</(?:\w+:)?si>", texts))
    long_texts = {b"%d" % at: size for at, size in enumerate(sizes) if size > _LONG_TEXT_BYTES}
    faults = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        target = next(targets[link] for key, link in sheet.items() if key.endswith("}id"))
        member = members[str(PurePosixPath("/xl", target)).lstrip("/").lower()]
        if long_texts:  # a text is stored once, but copied into each cell that shows it
            used = (at for chunk in _whole_rows(archive, member) for at in _SHARED_TEXT.findall(chunk))
            check_unpacked(sum(long_texts.get(at, 0) for at in used))
        faults[sheet.attrib["name"]] = _survey_sheet(archive, member, sheet.attrib["name"], stale)
    return faults


def _small_xml(archive: ZipFile, member: str) -> ElementTree.Element:
    with archive.open(member) as file:
        return ElementTree.fromstring(file.read(_CHUNK_BYTES))


def _survey_sheet(archive: ZipFile, member: str, name: str, stale: bool) -> Faults:
    faults: Faults = {}
    zeros: Faults = {}
    height = width = filled = 0
    for chunk in _whole_rows(archive, member):
        if addresses := _ADDRESS.findall(chunk):
            names, rows = map(set, zip(*addresses, strict=True))
            height, width = max(height, *map(int, rows)), max(width, *(_position(name) + 1 for name in names))
            filled += len(addresses)
            check_size(height, 1, name)
        if b't="e"' not in chunk and not _FORMULA.search(chunk):
            continue
        for cell in _CELL.finditer(chunk):
            at, value = (int(cell[2]) - 1, _position(cell[1])), _VALUE.search(cell[3])
            if b't="e"' in cell[0] and value:
                faults[at] = value[1].decode()
            elif not _FORMULA.search(cell[3]) or b't="str"' in cell[0]:
                continue
            elif not value:
                faults[at] = UNCALCULATED
            elif value[1] == b"0":
                zeros[at] = UNCALCULATED
            else:
                stale = False
    _check_extent(height, width, filled, name)
    return faults | zeros if stale else faults


def _whole_rows(archive: ZipFile, member: str) -> Iterator[bytes]:
    with archive.open(member) as file:
        rest = b""
        while chunk := file.read(_CHUNK_BYTES):
            whole, _, rest = (rest + chunk).rpartition(b"row>")
            if len(rest) > 4 * _CHUNK_BYTES:
                raise ValueError(member)
            yield whole


def _position(name: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(name.upper()))) - 1


def survey_ods(archive: ZipFile) -> dict[str, Faults]:
    """Here one cell or row may stand for any number of like ones."""
    sheets: dict[str, Faults] = {}
    faults: Faults = {}
    row = position = height = width = filled = 0
    with archive.open("content.xml") as file:
        for _, node in ElementTree.iterparse(file):
            tag = node.tag.rpartition("}")[2]
            if not tag.endswith(("table", "table-row", "table-cell")):
                continue
            given = {key.rpartition("}")[2]: value for key, value in node.items()}
            if tag == "table":
                _check_extent(height, width, filled, given.get("name", ""))
                sheets[given.get("name", "")], faults = faults, {}
                row = height = width = filled = 0
            elif tag == "table-row":
                end = row + int(given.get("number-rows-repeated", 1))
                row, position, height = end, 0, end if height > row else height
            else:
                end = position + int(given.get("number-columns-repeated", 1))
                if "value-type" in given or "formula" in given:
                    height, width, filled = row + 1, max(width, end), filled + 1
                    if given.get("value-type", "error") == "error":
                        faults[row, position] = "".join(node.itertext()) or UNCALCULATED
                position = end
            node.clear()
    return sheets
