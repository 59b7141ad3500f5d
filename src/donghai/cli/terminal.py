"""What a scientist sees in the terminal. Results go to standard output, and everything about them to standard error."""

import io
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from pathlib import Path
from typing import get_args

from rich.cells import cell_len

from donghai.core.errors import Problem
from donghai.core.tables import Row
from donghai.core.text import joined, recalled, say
from donghai.methods.fit_settings import MethodName
from donghai.pipeline.steps.table_files import write_csv
from donghai.report.language import Text, translate_message, written
from donghai.report.receipt import receipts

MOST_WARNINGS, MOST_PROBLEMS = 5, 200
ROLE_WIDTH = 9
METHODS = get_args(MethodName)
SEVERITIES = {"error": say("Error"), "warning": say("Warning"), "info": say("Note")}
Cell = str | Text


class Terminal:
    def __init__(self, language: str) -> None:
        self.language = language
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")

    def words(self, text: Cell) -> str:
        """A `say` sentence, or a name of the report's, in the user's language."""
        return written(text, self.language) if isinstance(text, Text) else translate_message(text, self.language)

    def print(self, text: str) -> None:
        print(self.words(text), flush=True)

    def error(self, text: str) -> None:
        print(self.words(text), file=sys.stderr)

    def csv(self, columns: Sequence[str], rows: Iterable[Row]) -> None:
        write_csv(sys.stdout, chain([columns], ([row[column] for column in columns] for row in rows)))

    def page(self, folder: Path, name: str) -> None:
        language = "" if self.language == "en" else self.language
        self.print(say("Report: {file}", file=(folder / language / name).absolute()))

    def table(self, header: Sequence[Cell], rows: Iterable[Sequence[Cell]], numeric: Sequence[int]) -> Iterator[str]:
        """Aligned by the width on screen, since a Chinese character takes two places."""
        lines = [list(map(self.words, header)), *([written(cell, self.language) for cell in row] for row in rows)]
        widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
        for line in lines:
            gaps = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
            cells = (gaps[i] + cell if i in numeric else cell + gaps[i] for i, cell in enumerate(line))
            yield "  ".join(cells).rstrip()

    def problems(self, problems: Sequence[Problem]) -> None:
        for problem in problems[:MOST_PROBLEMS]:
            self.error(str(problem))
        if len(problems) > 1:
            self.error(say("Faults to fix: {count}.", count=len(problems)))

    def receipt(self, rows: list[Row]) -> None:
        for file, lines in receipts(rows).items():
            self.error(say("Receipt for {file}", file=file))
            for role, labels, reason, amount in (map(self.words, line) for line in lines):
                said = (
                    f"{labels}{f' = {amount}' if amount else ''} ({reason.rstrip('.。')})"
                    if labels
                    else f"{reason}: {amount}"
                )
                print(f"  {role}{' ' * (ROLE_WIDTH - cell_len(role))} {said}", file=sys.stderr)

    def issues(self, issues: list[Row], table: Path | None = None) -> None:
        """Like issues share a line. Where there is no table to look the rest up in, all are shown, notes too."""
        shown = [row for row in issues if not table or row["severity"] != "info"]
        shown = _without_repeats(shown)
        alike: dict[tuple[str, ...], list[str]] = {}
        # What concerns the data comes before what concerns one method.
        for row in sorted(shown, key=lambda row: (list(SEVERITIES).index(row["severity"]), row["location"] in METHODS)):
            alike.setdefault((row["severity"], row["file"], row["location"], row["message"]), []).append(row["stock"])
        groups = list(alike.items())
        for (severity, file, location, message), stocks in groups[:MOST_WARNINGS] if table else groups:
            who = ", ".join(stocks) if len(stocks) <= 3 else say("{count} stocks", count=len(stocks))
            where = joined(", ", dict.fromkeys((who, file, location)))
            self.error(joined(": ", (SEVERITIES[severity], where, recalled(message))))
        if table and shown:
            self.error(say("All warnings and notes are in {file}", file=table))


def _without_repeats(issues: list[Row]) -> list[Row]:
    """Each once, and without one that only begins another of its stock, as a caution on the base case may."""
    distinct = {tuple(row[key] for key in ("stock", "file", "location", "severity", "message")): row for row in issues}
    for one, after in pairwise(sorted(distinct)):
        if one[:-1] == after[:-1] and after[-1].startswith(f"{one[-1]} "):
            del distinct[one]
    return list(distinct.values())
