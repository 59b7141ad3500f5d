"""FAO's Global Capture Production: its archive, or the table of quantities from it."""

import math
from pathlib import Path
from zipfile import ZipFile

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from donghai.core import limits
from donghai.core.errors import InputError, Log, Problem
from donghai.core.files import Files
from donghai.core.receipt import Entry, Role
from donghai.core.settings.catch_tables import CatchFile
from donghai.core.text import say
from donghai.data.catch.cells import Cell
from donghai.data.catch.status import ESTIMATED, MISSING, NEGLIGIBLE
from donghai.sheets import Column, Sheet, Table, read_zip_member
from donghai.sheets.grid import letters
from donghai.sheets.roles import BY_HEADER
from donghai.sheets.words import listed

MEMBER = "Capture_Quantity.csv"
TONNES = "Q_tlw"  # live weight; whales and crocodiles are counted instead
COUNTRY, SPECIES, AREA, MEASURE, YEAR, VALUE = COLUMNS = (
    Column("COUNTRY.UN_CODE", "number", required=True, filled=True),
    Column("SPECIES.ALPHA_3_CODE", required=True, filled=True),
    Column("AREA.CODE", "number", required=True, filled=True),
    Column("MEASURE", required=True, filled=True),
    Column("PERIOD", "year", required=True, filled=True),
    Column("VALUE", "number", required=True, minimum=0, summed=True),
)
STATUS = Column("STATUS")


def is_archive(path: Path) -> bool:
    try:
        with ZipFile(path) as archive:
            return any(name.rpartition("/")[2] == MEMBER for name in archive.namelist())
    except Exception:  # whatever is wrong with the file, the general reader will say
        return False


def is_capture_table(sheet: Sheet) -> bool:
    return sheet.find(COUNTRY) is not None and sheet.find(SPECIES) is not None


def read_table(sheet: Sheet, spec: CatchFile) -> list[Cell]:
    table = Table(sheet, [*COLUMNS, STATUS])
    frame = table.frame.dropna(subset=[COUNTRY.name, AREA.name, YEAR.name])
    return _cells(frame, spec, sheet.file, sheet.name, letters(table.positions[VALUE.name]), sheet.log)


def read_archive(spec: CatchFile, files: Files, log: Log) -> list[Cell]:
    """The archive has a million rows, all machine-made, so it takes a quicker way than a spreadsheet does."""
    file = files.label(spec.file)
    texts = read_zip_member(spec, files, MEMBER, [column.name for column in COLUMNS], STATUS.name)
    columns = [column for column in (*COLUMNS, STATUS) if column.name in texts.column_names]
    try:
        frame = pa.table({column.name: _typed(texts[column.name], column) for column in columns}).to_pandas()
        sound = frame[YEAR.name].between(limits.FIRST_YEAR, limits.LAST_YEAR) & ~(frame[VALUE.name] < 0)
    except pa.ArrowInvalid:
        sound = pd.Series([False])
    if not sound.all():
        cause = say("It holds a code, year or quantity that is not as FAO writes them.")
        raise InputError(Problem(file, MEMBER, cause, say("Unpack the archive and read that file, to see the cell.")))
    frame.index += 2
    for column in columns:
        role: Role = "value" if column is VALUE else "flag" if column is STATUS else "key"
        log.account(Entry(file, MEMBER, column.name, role, BY_HEADER))
    return _cells(frame, spec, file, MEMBER, "F", log)


def _typed(texts: pa.ChunkedArray, column: Column) -> pa.ChunkedArray:
    if column is VALUE:
        return pc.if_else(pc.equal(texts, ""), None, texts).cast(pa.float64())
    return texts if column.kind == "text" else texts.cast(pa.int16())


def _cells(frame: pd.DataFrame, spec: CatchFile, file: str, sheet: str, column: str, log: Log) -> list[Cell]:
    frame = _chosen(frame, COUNTRY.name, spec.fao_countries, "fao_countries", file)
    frame = _chosen(frame, AREA.name, spec.fao_areas, "fao_areas", file)
    frame = frame[frame[MEASURE.name] == TONNES]
    if spec.unit not in (None, "t") or spec.stock:
        raise InputError(
            Problem(file, "", say("FAO's file has its own units and names."), say("Remove `unit` and `stock`."))
        )
    for row in frame.index[frame.duplicated([COUNTRY.name, AREA.name, SPECIES.name, YEAR.name])][:1]:
        cause = say("Row {row} repeats the country, area, species and year of an earlier row.", row=row)
        log.problem(file, sheet, cause, say("Keep one of the two rows."))
    status = frame.get(STATUS.name, pd.Series("", frame.index))
    missing, negligible = status.isin(MISSING), status.isin(NEGLIGIBLE)
    several = max(len(spec.fao_countries), len(spec.fao_areas)) > 1
    tonnes = frame[VALUE.name].fillna(0)
    frame = frame.assign(tonnes=tonnes.mask(negligible, 0).mask(missing), estimated=status.isin(ESTIMATED))
    unreported = (frame.tonnes == 0) & ~negligible & (spec.blank != "zero")
    if unreported.any():
        log.note(
            say("A zero in FAO's file is taken as not reported. To take it as zero, set `blank: zero`."), file=file
        )
    if missing.any():
        log.note(
            say("Figures that FAO flags as missing or withheld are not known: {count}.", count=missing.sum()), file=file
        )
    # Beside other countries or areas, a missing figure stays as a blank, so that their sum is not taken for the whole.
    frame = frame[~unreported & (several | ~missing)]
    rows = frame[[COUNTRY.name, AREA.name, SPECIES.name, YEAR.name, "tonnes", "estimated"]].itertuples()
    return [
        Cell(
            *(spec.file, file, sheet, f"{column}{row}", species),
            area=f"{country:g}/{area:g}" if several else "",
            year=int(year),
            value=None if math.isnan(value) else value,
            may_repeat=True,  # several species may make up a stock
            estimated=estimated,
        )
        for row, country, area, species, year, value, estimated in rows
    ]


def _chosen(frame: pd.DataFrame, column: str, codes: tuple[int, ...], setting: str, file: str) -> pd.DataFrame:
    found = sorted(map(int, frame[column].unique()))
    shown = listed(map(str, found), 30)
    if absent := [code for code in codes if code not in found]:
        cause = say("No chosen row has {column} {code}.", column=column, code=absent[0])
    elif not codes and len(found) > 1:
        cause = say("FAO's file holds {count} values of {column}.", count=len(found), column=column)
    else:
        return frame[frame[column].isin(codes or found)]
    mend = say(
        "Choose with the table's settings `fao_countries` and `fao_areas`, or `--set catch.{setting}=CODE`. The codes "
        "are: {codes}.",
        setting=setting,
        codes=shown,
    )
    raise InputError(Problem(file, "", cause, mend))
