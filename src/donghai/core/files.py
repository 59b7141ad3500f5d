"""Find the files that a config names, and take their checksums."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

DATA = (".dat", ".txt", ".cfg", ".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet")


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


def sha256(path: Path) -> str | None:
    """None for a file that is not there or cannot be read. A folder's covers the data files that it may stand for."""
    if path.is_dir():
        members = [*path.glob("*.*"), *path.resolve().parent.glob("*.dat")]
        sums = sorted((one.name, sha256(one) or "") for one in members if one.suffix.lower() in DATA and one.is_file())
        return hashlib.sha256(repr(sums).encode()).hexdigest()
    if not path.is_file():
        return None
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
