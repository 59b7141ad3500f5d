"""Fetch a declared source, from its address or a mirror. A cut-off or altered file is never used."""

import re
import shutil
import tempfile
import zipfile
import zlib
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from donghai.core import limits
from donghai.core.errors import InputError, Problem
from donghai.core.files import sha256
from donghai.core.settings.catch_tables import Source
from donghai.core.text import joined, say, sentences
from donghai.data.download import Unusable, check_size, download

ARCHIVES = (".zip", ".xlsx", ".xlsm", ".ods")  # formats that carry their own checksums
WEB_PAGE = re.compile(rb"(?is)(?:\xef\xbb\xbf|\s|<\?xml.*?>|<!--.*?-->)*+<(?:!doctype html|html|head|body|script|meta)")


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
                _download_from_any(source, part)
        except Unusable as fault:
            mend = say(
                "Get {file} from {url}, put it in a folder, and run again with `--mirror FOLDER`.",
                file=source.file_name,
                url=source.url,
            )
            raise InputError(Problem(source.file_name, f"sources.{name}", fault.cause, mend)) from None
        receipt.write_bytes(f"{sha256(part)} {source.url}".encode())
        return part.replace(target)


def _copy(original: Path, source: Source, part: Path) -> None:
    if not original.is_file():
        raise Unusable(say("The mirror {folder} does not hold this file.", folder=original.parent))
    check_size(original.stat().st_size)
    shutil.copyfile(original, part)
    _check_content(source, part)


def _download_from_any(source: Source, part: Path) -> None:
    faults = []
    for url in (source.url, *source.other_urls):
        try:
            download(url, part, partial(_check_content, source), is_checked=_is_checked(source, part))
            return
        except Unusable as fault:
            faults.append(joined(": ", (urlsplit(url).hostname or "", fault.cause)))
    raise Unusable(sentences(*faults))


def _is_checked(source: Source, part: Path) -> bool:
    return bool(source.sha256) or part.suffix.lower() in ARCHIVES


def _check_content(source: Source, part: Path) -> None:
    if (found := sha256(part)) == source.sha256:
        return
    with part.open("rb") as file:
        if WEB_PAGE.match(file.read(2048)):
            raise Unusable(say("It is a web page, such as a sign-in or block page, and not the data."), retry=False)
    if source.sha256:
        raise Unusable(
            say(
                "Its checksum is {found}, but the config expects {expected}: it is cut off, altered or another "
                "edition.",
                found=found,
                expected=source.sha256,
            )
        )
    if not part.stat().st_size or (part.suffix.lower() in ARCHIVES and not _is_whole_archive(part)):
        raise Unusable(say("The file is cut off or damaged."))


def _is_whole_archive(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), limits.UNPACKED_BYTES)
            return archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        return False
