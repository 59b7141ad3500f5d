"""Fetch a declared source, from its address or a mirror. A cut-off or altered file is never used."""

import shutil
import tempfile
import time
import zipfile
import zlib
from pathlib import Path

from donghai.core import limits
from donghai.core.errors import InputError, Problem
from donghai.core.files import sha256
from donghai.core.settings.catch_tables import Source
from donghai.core.text import say

PAUSES = (0.0, 0.5, 1.5)  # seconds before each attempt
CONNECT_SECONDS, READ_SECONDS = 5, 30
BUSY = (408, 429, 500, 502, 503, 504)  # answers that are worth another attempt
ARCHIVES = (".zip", ".xlsx", ".xlsm", ".ods")  # formats that carry their own checksums


class _Unusable(Exception):
    """Why an attempt gave no sound file."""

    def __init__(self, cause: str, *, retry: bool = True) -> None:
        super().__init__(cause)
        self.retry = retry


def retrieve(name: str, source: Source, folder: Path, mirror: Path | None) -> Path:
    """Put the source's file in `folder`, whole or not at all. A sound copy that is there is left untouched.

    With a mirror, the network is never used.
    """
    target = folder / source.file_name
    receipt = folder / f".{source.file_name}.sha256"  # lets us notice that an unpinned copy was altered
    original = mirror / source.file_name if mirror else None
    if held := sha256(target):
        if source.sha256:
            sound = held == source.sha256
        elif original and original.is_file():
            sound = held == sha256(original)
        else:
            sound = receipt.is_file() and receipt.read_bytes() == f"{held} {source.url}".encode()
        if sound:
            return target

    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".part-") as scratch:
        part = Path(scratch) / source.file_name
        try:
            if original:
                _copy(original, source, part)
            else:
                _download_with_retries(source, part)
        except _Unusable as fault:
            mend = say(
                "Get {file} from {url}, put it in a folder, and run again with `--mirror FOLDER`.",
                file=source.file_name,
                url=source.url,
            )
            raise InputError(Problem(source.file_name, f"sources.{name}", str(fault), mend)) from None
        receipt.write_bytes(f"{sha256(part)} {source.url}".encode())
        return part.replace(target)


def _copy(original: Path, source: Source, part: Path) -> None:
    if not original.is_file():
        raise _Unusable(say("The mirror {folder} does not hold this file.", folder=original.parent))
    _check_size(original.stat().st_size)
    shutil.copyfile(original, part)
    _check_content(source, part)


def _download_with_retries(source: Source, part: Path) -> None:
    for attempt, pause in enumerate(PAUSES, start=1):
        time.sleep(pause)
        try:
            _download(source, part)
            _check_content(source, part)
            return
        except _Unusable as fault:
            if not fault.retry or attempt == len(PAUSES):
                raise


def _download(source: Source, part: Path) -> None:
    import requests

    try:
        answer = requests.get(source.url, stream=True, timeout=(CONNECT_SECONDS, READ_SECONDS))
    except requests.RequestException as error:
        cause = say("Its server cannot be reached: there may be no network.")
        raise _Unusable(cause, retry=not isinstance(error, requests.Timeout)) from None
    with answer, part.open("wb") as file:
        if answer.status_code != 200:
            cause = say("Its server answered with error {code}.", code=answer.status_code)
            raise _Unusable(cause, retry=answer.status_code in BUSY)
        marks_its_end = "content-length" in answer.headers or "chunked" in answer.headers.get("transfer-encoding", "")
        if not (marks_its_end or source.sha256 or part.suffix.lower() in ARCHIVES):
            cause = say("Its server gives no length and the config no `sha256`, so a cut-off file would go unnoticed.")
            raise _Unusable(cause, retry=False)
        try:
            for chunk in answer.iter_content(2**16):  # raises if the body ends before its stated length
                file.write(chunk)
                _check_size(file.tell())
        except requests.RequestException:
            raise _Unusable(say("The file is cut off or damaged.")) from None


def _check_size(size: int, limit: int | None = None) -> None:
    limit = limit or limits.FILE_BYTES
    if size > limit:
        raise _Unusable(say("The file is over the limit of {limit} MB.", limit=limit // 2**20), retry=False)


def _check_content(source: Source, part: Path) -> None:
    if source.sha256:
        if (found := sha256(part)) != source.sha256:
            raise _Unusable(
                say(
                    "Its checksum is {found}, but the config expects {expected}: it is cut off, altered or another "
                    "edition.",
                    found=found,
                    expected=source.sha256,
                )
            )
    elif not part.stat().st_size or (part.suffix.lower() in ARCHIVES and not _is_whole_archive(part)):
        raise _Unusable(say("The file is cut off or damaged."))


def _is_whole_archive(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            _check_size(sum(member.file_size for member in archive.infolist()), limits.UNPACKED_BYTES)
            return archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        return False
