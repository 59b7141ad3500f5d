"""Open a file as what its first bytes say it is, whatever its name, and within the limits."""

import io
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from zipfile import ZipFile

import pyarrow as pa
import pyarrow.csv

from donghai.core import limits
from donghai.core.errors import InputError, Problem
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say
from donghai.sheets.delimited import read_delimited
from donghai.sheets.grid import Grid, Unreadable, check_size, check_unpacked, not_a_table, too_large
from donghai.sheets.options import refuse_options
from donghai.sheets.workbook import read_workbook, read_xls

_ZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_NO_TABLE = re.compile(rb"(?i)(?:\xef\xbb\xbf)?\s*(?:<(?:\?xml|!doctype|html|table|meta)|%PDF|\x89PNG|\x1f\x8b|Rar!)")


def load_grids(spec: TableFile, files: Files) -> list[Grid]:
    with _reporting(files.label(spec.file)):
        data = _contents(spec.file, files)
        if data.startswith(_ZIP):
            archive = _archive(data)
            members = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
            if len(members) == 1:
                return [read_delimited(archive.read(members[0]), spec.encoding)]
            grids = read_workbook(data, archive)
        elif data.startswith(_OLD_EXCEL):
            grids = read_xls(data)
        elif data.startswith(_PARQUET):
            grids = [_read_parquet(data)]
        elif _NO_TABLE.match(data):
            raise not_a_table()
        else:
            return [read_delimited(data, spec.encoding)]
    refuse_options(spec, files.label(spec.file), "encoding")
    return grids


def read_zip_member(spec: TableFile, files: Files, member: str, columns: Sequence[str], optional: str = "") -> pa.Table:
    """Some columns of a clean CSV file in an archive, as text. Row i is the file's row i + 2."""
    refuse_options(spec, files.label(spec.file), "sheet", "encoding", "decimal", "date_order", "columns", "roles")
    with _reporting(files.label(spec.file)):
        archive = _archive(_contents(spec.file, files))
        found = next((name for name in archive.namelist() if name.rpartition("/")[2] == member), None)
        mend = say("Check that this is the right file.")
        if not found:
            raise Unreadable(say("The archive does not hold {member}.", member=member), mend)
        with archive.open(found) as file:
            columns = [*columns, optional] if optional and optional.encode() in file.readline(10_000) else columns
        wanted = pyarrow.csv.ConvertOptions(include_columns=columns, column_types=dict.fromkeys(columns, pa.string()))
        try:
            return pyarrow.csv.read_csv(
                pa.BufferReader(archive.read(found)), pyarrow.csv.ReadOptions(use_threads=False), None, wanted
            )
        except pa.ArrowKeyError:
            raise Unreadable(say("It needs the columns {names}.", names=", ".join(columns)), mend, member) from None


@contextmanager
def _reporting(file: str) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise InputError(Problem(file, error.location, error.cause, error.mend)) from None
    except BaseException as error:
        # Parsers fail on a damaged file in every way, down to a panic in Rust, which is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = say("The file is damaged, cut short or locked with a password.")
        raise InputError(Problem(file, "", cause, not_a_table().mend)) from error


def _where_to_look(name: str) -> str:
    if os.name != "nt" and (drive := re.match(r"([A-Za-z]):/(.*)", name.replace("\\", "/"))):
        return say("This is a Windows path. Under WSL, write {path}.", path=f"/mnt/{drive[1].lower()}/{drive[2]}")
    return say("Check its name; a path starts from the config's folder.")


def _contents(name: str, files: Files) -> bytes:
    path = files.path(name)
    try:
        if path.is_dir():
            raise Unreadable(say("This is a folder, not a file."), say("Name a file in it."))
        if not path.is_file():
            raise Unreadable(say("There is no such file."), _where_to_look(name))
        if path.stat().st_size > limits.FILE_BYTES:
            raise too_large(say("The file is larger than {limit} MB.", limit=limits.FILE_BYTES // 2**20))
        return path.read_bytes()
    except OSError:
        raise Unreadable(
            say("The file cannot be opened."), say("Close it in other programs, and check that you may read it.")
        ) from None


def _archive(data: bytes) -> ZipFile:
    archive = ZipFile(io.BytesIO(data))
    check_unpacked(sum(member.file_size for member in archive.infolist()), len(data))
    for member in archive.infolist():  # a size that was understated fails its checksum here, a piece at a time
        with archive.open(member) as file:
            while file.read(2**20):
                pass
    return archive


def _read_parquet(data: bytes) -> Grid:
    from pyarrow.parquet import ParquetFile

    file = ParquetFile(pa.BufferReader(data))
    about = file.metadata
    check_size(about.num_rows, about.num_columns)
    check_unpacked(sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups)), len(data))
    names = [field.name for field in file.schema_arrow if not (field.type.num_fields or field.name.startswith("__"))]
    batches, size = [], 0
    for batch in file.iter_batches(1024, columns=names, use_threads=False):
        batches.append([cells.cast(pa.string()).fill_null("") for cells in batch.columns])
        size += sum(cells.nbytes for cells in batches[-1])
        check_unpacked(size)  # one long text may be repeated in every row
    columns = [pa.concat_arrays([pa.array([name]), *cells]) for name, *cells in zip(names, *batches, strict=True)]
    return Grid(columns, decimal=".")
