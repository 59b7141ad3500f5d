"""What goes wrong, said in a way that a user can act on."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from donghai.core.receipt import READ, USED, Entry
from donghai.core.text import joined, say, sentences

Severity = Literal["info", "warning", "error"]


@dataclass(frozen=True)
class Issue:
    """A row of the `issues` table: something dropped, filled, defaulted or doubtful that did not stop the run."""

    severity: Severity
    message: str
    stock: str = ""
    file: str = ""
    location: str = ""


@dataclass(frozen=True)
class Problem:
    """A fault in the input: where it is, its cause and its mend."""

    file: str
    location: str
    cause: str
    mend: str

    def __str__(self) -> str:
        return joined(": ", (joined(", ", (self.file, self.location)), sentences(self.cause, self.mend)))


class DonghaiError(Exception):
    """Any error of ours. Its text is meant for the user, with no traceback."""


class InputError(DonghaiError):
    """Bad input or settings, with every problem that was found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return joined("\n", map(str, self.problems))


class CannotFit(DonghaiError):
    """A method has no answer for this stock. The text says why; other methods and stocks go on."""

    @property
    def reason(self) -> str:
        return self.args[0]


def from_system(error: OSError) -> DonghaiError:
    """A full disk or a forbidden folder, in our words."""
    return DonghaiError(
        say(
            "The system refused: {fault}. Check the disk's free space and your right to write there, and run again.",
            fault=f"{error.strerror} ({error.filename})" if error.filename else error.strerror or error,
        )
    )


@dataclass
class Log:
    """Gathers issues and problems, so that a user sees all of them at once."""

    issues: list[Issue] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    receipt: dict[Hashable, Entry] = field(default_factory=dict, compare=False)

    def account(self, entry: Entry, key: Hashable = None) -> None:
        """A later entry with the same key replaces an earlier one."""
        self.receipt[key or (entry.file, entry.location, entry.label)] = entry

    def reconcile(self, file: str, unit: str, read: float, changes: Mapping[str, float], used: float) -> None:
        """The way from the sum of a file's figures to the sum of ours, with each change by its reason."""
        for reason, amount in {READ: read, **{why: by for why, by in changes.items() if by}, USED: used}.items():
            self.account(Entry(file, "", "", "sum", reason, amount=float(amount), unit=unit), object())

    def note(self, message: str, *, stock: str = "", file: str = "", location: str = "") -> None:
        self.issues.append(Issue("info", message, stock, file, location))

    def warn(self, message: str, *, stock: str = "", file: str = "", location: str = "") -> None:
        self.issues.append(Issue("warning", message, stock, file, location))

    def problem(self, file: str, location: str, cause: str, mend: str) -> None:
        self.problems.append(Problem(file, location, cause, mend))

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the problems of a block that cannot go on, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.problems.extend(error.problems)

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))
