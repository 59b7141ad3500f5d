"""Write files whole or not at all, so that whatever exists under its final name can be trusted."""

import json
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from donghai.core.text import Message

PARTIAL = ".part-"
ID = "\0message"  # a key that no setting or column has
PLAIN = {str, float, int, bool, type(None)}


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A scratch name for a file or a folder, which becomes `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f"{PARTIAL}{uuid.uuid4().hex}")
    try:
        yield scratch
        if path.is_dir():
            remove(path)
        scratch.replace(path)
    finally:
        remove(scratch)


def remove(path: Path) -> None:
    """A folder loses its name first, so that a half-deleted one is never taken for whole."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path.rename(path.with_name(f"{PARTIAL}{uuid.uuid4().hex}")), ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


def write_bytes(path: Path, content: bytes) -> None:
    with atomic(path) as scratch:
        scratch.write_bytes(content)


def as_json(value: Any, indent: int | None = None) -> bytes:
    """A message is stored as its id and fields, which `read_json` makes a message again."""
    return json.dumps(_packed(value), ensure_ascii=False, indent=indent, default=str).encode(errors="backslashreplace")


def write_json(path: Path, value: Any, indent: int | None = None) -> None:
    write_bytes(path, as_json(value, indent))


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes(), object_hook=lambda item: Message(*item[ID]) if ID in item else item)


def in_english(value: Any) -> Any:
    """For what users keep, which holds finished text."""
    return json.loads(json.dumps(value, default=str))


def _packed(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: item if type(item) in PLAIN else _packed(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_packed, value))
    return {ID: [value.template, _packed(value.fields)]} if isinstance(value, Message) else value
