"""What a scientist sees in the terminal. Results go to standard output, and everything about them to standard error."""

import io
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn, TimeRemainingColumn

from donghai.core.errors import Problem
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.pipeline.plan import Plan
from donghai.pipeline.table_files import write_csv

MOST_WARNINGS, MOST_PROBLEMS, MOST_STOCKS = 12, 200, 200
CLASSES = {
    "collapsed": say("collapsed"),
    "grossly_overfished": say("grossly overfished"),
    "overfished": say("overfished"),
    "slightly_overfished": say("slightly overfished"),
    "healthy": say("healthy"),
    "not_assessed": say("not assessed"),
    "prior_driven": say("prior-driven"),
    "data_informed": say("data-informed"),
    "conflicting": say("conflicting"),
}


def number(value: object) -> str:
    """Two decimals for a ratio, and three digits for anything large."""
    if value in (None, ""):
        return "–"
    amount = float(str(value))
    return f"{amount:.2f}" if 0 < abs(amount) < 100 else f"{float(f'{amount:.3g}'):,.0f}"


class Terminal:
    def __init__(self, language: str) -> None:
        self.language = language
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")

    def words(self, text: str) -> str:
        if self.language == "en":
            return text
        from donghai.report.language import translate_message

        return translate_message(text, self.language)

    def print(self, text: str) -> None:
        print(self.words(text))

    def error(self, text: str) -> None:
        print(*map(self.words, text.split("\n")), sep="\n", file=sys.stderr)

    def interrupted(self) -> None:
        self.error(say("Stopped. The same command goes on from here."))

    def csv(self, columns: Sequence[str], rows: Iterable[Row]) -> None:
        write_csv(sys.stdout, columns, ([row[column] for column in columns] for row in rows))

    def problems(self, problems: Sequence[Problem]) -> None:
        for problem in problems[:MOST_PROBLEMS]:
            self.error(str(Problem(problem.file, *map(self.words, (problem.location, problem.cause, problem.mend)))))
        if len(problems) > 1:
            self.error(say("Faults to mend: {count}.", count=len(problems)))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str]], numeric: Sequence[int] = ()) -> Iterator[str]:
        """Aligned by the width on screen, since a Chinese character takes two places."""
        lines = [[self.words(cell) for cell in header], *rows]
        widths = [max(cell_len(line[place]) for line in lines) for place in range(len(header))]
        for line in lines:
            pads = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
            yield "  ".join(
                pad + c if i in numeric else c + pad for i, (c, pad) in enumerate(zip(line, pads, strict=True))
            ).rstrip()

    def status(self, status: list[Row], advice: list[Row], stocks: list[Row]) -> None:
        advised = {row["stock"]: row["catch_t"] for row in advice}
        names = {row["stock"]: row["name_zh"] for row in stocks} if self.language == "zh" else {}
        header = [
            say("stock"),
            say("year"),
            say("method"),
            say("B/Bmsy (95%)"),
            "F/Fmsy",
            say("status"),
            say("evidence"),
        ]
        rows = [
            [names.get(row["stock"]) or row["stock"], row["year"], row["method"]]
            + [
                f"{number(row['b_bmsy'])} ({number(row['b_lower'])}–{number(row['b_upper'])})"
                if row["b_lower"]
                else number(row["b_bmsy"])
            ]
            + [number(row["f_fmsy"]), *(self.words(CLASSES.get(row[key], "–")) for key in ("status", "evidence"))]
            + ([number(advised.get(row["stock"]))] if advised else [])
            for row in status[:MOST_STOCKS]
        ]
        print(*self.table([*header, *([say("advice (t)")] if advised else [])], rows, numeric=(4, 7)), sep="\n")
        if len(status) > MOST_STOCKS:
            self.print(say("… and {count} more.", count=len(status) - MOST_STOCKS))
        print(flush=True)

    def issues(self, issues: list[Row], table: Path | None = None) -> None:
        """Where there is no table to look in, all are shown, notes too."""
        rank = {"error": 0, "warning": 1, "info": 2}
        stocks_with: dict[tuple[str, ...], list[str]] = {}
        for row in sorted(issues, key=lambda row: rank[row["severity"]]):
            if not table or row["severity"] != "info":
                stocks_with.setdefault((row["severity"], row["file"], row["location"], row["message"]), []).append(
                    row["stock"]
                )
        kinds = {"error": say("Error"), "warning": say("Warning"), "info": say("Note")}
        for (severity, file, location, message), stocks in list(stocks_with.items())[
            : MOST_WARNINGS if table else None
        ]:
            who = ", ".join(filter(None, stocks)) if len(stocks) <= 3 else say("{count} stocks", count=len(stocks))
            place = ", ".join(self.words(part) for part in (who, file, location) if part)
            print(f"{self.words(kinds[severity])}: {place and place + ': '}{self.words(message)}", file=sys.stderr)
        if table and stocks_with:
            count = sum(map(len, stocks_with.values()))
            self.error(say("All warnings ({count}) and notes are in {file}", count=count, file=table))

    def ending(self, plan: Plan, seconds: float) -> None:
        if plan.project.simulated:
            self.print(say("These results come from SIMULATED data."))
        if command := plan.project.report.real_command:
            self.print(say("For the real stocks: {command}", command=command))
        self.print(say("Done in {seconds:.0f} s.", seconds=seconds))
        self.page(plan.out, "index.html")

    def page(self, folder: Path, name: str) -> None:
        self.print(
            say("Report: {file}", file=(folder / ("" if self.language == "en" else self.language) / name).absolute())
        )

    @contextmanager
    def progress(self) -> Iterator[Callable[[int, int], None]]:
        """A bar on a terminal; a line at each tenth of the way in a log."""
        reading, assessing = say("Reading the data"), say("Assessing the stocks")
        columns = (TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
        left = (TextColumn(self.words(say("time left"))), TimeRemainingColumn(compact=True))
        console = Console(stderr=True)
        with Progress(*columns, *left, console=console, transient=True, speed_estimate_period=600,
                      refresh_per_second=4, disable=not console.is_terminal) as bar:  # fmt: skip
            task, tenths = bar.add_task(self.words(reading), total=None), set()

            def advance(done: int, total: int) -> None:
                if not tenths:
                    bar.reset(task, total=total, completed=done, description=self.words(assessing), start=True)
                bar.update(task, completed=done, total=total)
                if not console.is_terminal and 10 * done // total not in tenths and done < total:
                    self.error(say("Jobs done: {done} of {total}.", done=done, total=total))
                tenths.add(10 * done // total)

            yield advance
