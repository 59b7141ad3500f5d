"""Find the files that a config names, and take their checksums."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet")
DATA = (".dat", ".txt", ".cfg", *TABLES)


@dataclass(frozen=True)
class Files:
    """`placed` holds downloads and simulated files by name; any other name is a path relative to `folder`."""

    folder: Path = Path()
    placed: dict[str, Path] = field(default_factory=dict)

    def path(self, name: str) -> Path:
        return self.placed.get(name) or self.folder / name.replace("\\", "/")  # as written on Windows

    def label(self, name: str) -> str:
        """What messages and tables call the file: never a path of this machine's making."""
        return self.path(name).name if name in self.placed or Path(name).is_absolute() else name


def members(folder: Path, *suffixes: str) -> list[Path]:
    """A folder's files of these kinds, less those that Excel and macOS put beside them."""
    paths = (path for path in folder.glob("*.*") if not path.name.startswith(("~$", ".")))
    return sorted(path for path in paths if path.suffix.lower() in suffixes and path.is_file())


def sha256(path: Path) -> str | None:
    """None for a file that is not there or cannot be read. A folder's covers the data files that it may stand for."""
    if path.is_dir():
        files = [*members(path, *DATA), *members(path.resolve().parent, ".dat")]
        sums = sorted((one.name, sha256(one) or "") for one in files)
        return hashlib.sha256(repr(sums).encode()).hexdigest()
    if not path.is_file():
        return None
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
