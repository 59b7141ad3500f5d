"""A new project for the user's own files: a config in which each of our guesses is a line that can be corrected."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from donghai.core.ages import UNKNOWN_UNITS
from donghai.core.errors import InputError, Problem
from donghai.core.files import Files
from donghai.core.tables import Row
from donghai.core.text import joined, say
from donghai.data.catch import fao
from donghai.data.dividers import BY_FILE_NAME
from donghai.data.kinds import Kind, kinds_in
from donghai.pipeline import one_table
from donghai.pipeline.planning.starter import refuse_taken
from donghai.report.language import translate_message
from donghai.sheets import parse_year
from donghai.sheets.roles import BY_WORD

KINDS: dict[Kind, str] = {
    "stocks": say("Taken as the stock sheet."),
    "catch": say("Taken as catch. If a file holds something else, move it under `indices` or `lengths`."),
    "indices": say("Taken as abundance indices."),
    "lengths": say("Taken as lengths. Their methods need the life history, in a stock sheet or under `life`."),
    "samples": say("Taken as trips or hauls, from which an index is standardised."),
    "ages": say("Taken as data at age."),
    "environment": say("Taken as covariates. To use one, name its column under `productivity.covariate`."),
}
READERS = {
    "indices": one_table.read_index,
    "samples": one_table.read_trips,
    "stocks": one_table.read_stocks,
    "environment": one_table.read_environment,
} | one_table.READERS
UNITS = {1.0: "t", 1e-3: "kg", 1e3: "kt", 1e4: "万吨"}
ROLES = {"key": "key", "value": "value", "total": "total", "unused": "unused", "error": "unused", "flag": "unused"}
MOST_LINES = 40  # of one option
NO_PLAIN_WORDS = ("no", "yes", "on", "off", "true", "false", "null")  # YAML would not take them as text
NO_STOCK_SHEET = say("With no stock sheet, every stock takes the default priors. To add one, remove the # below.")


@dataclass
class _Guess:
    """How one file is read: its options, each with the reason."""

    file: Path
    kind: Kind
    options: dict[str, Any] = field(default_factory=dict)
    reasons: dict[tuple[str, str], str] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    problems: tuple[Problem, ...] = ()
    stocks: set[str] = field(default_factory=set)


def start_from(folder: Path, paths: Sequence[Path], language: str) -> tuple[Path, list[Problem]]:
    """Write the config, and give the faults that the files still have. The files stay where they are."""
    config = folder / "project.yaml"
    refuse_taken(folder, [config])
    guesses = [guess for path in dict.fromkeys(paths) for guess in _guesses(path)]
    if (sheets := [guess.file for guess in guesses if guess.kind == "stocks"])[1:]:
        raise InputError(Problem(str(sheets[1]), "", say("A project has one stock sheet."), say("Join the two.")))
    named: set[str] = set()
    for guess in sorted(guesses, key=lambda guess: guess.kind != "catch"):
        is_one_of_many = sum((other.file, other.kind) == (guess.file, guess.kind) for other in guesses) > 1
        _read(guess, named, is_one_of_many)
        named |= guess.stocks if guess.kind == "catch" else set()
    text = _line(
        "", say("Each line below is a guess from your files. Correct any that is wrong: see docs/inputs.md."), language
    )
    for kind in KINDS:
        if own := [guess for guess in guesses if guess.kind == kind]:
            text += "\n" + "".join(_line(*line, language) for line in _section(kind, own, folder))
    if not sheets:
        text += "\n" + _line("", NO_STOCK_SHEET, language) + "# stocks: stocks.xlsx\n"
    folder.mkdir(parents=True, exist_ok=True)
    config.write_text(text, encoding="utf-8")
    return config, [problem for guess in guesses for problem in guess.problems]


def _guesses(path: Path) -> list[_Guess]:
    """One for the file, or one for each sheet if they are of several kinds."""
    if _is_no_table(path):
        return [_Guess(path, "ages")]
    if fao.is_archive(path):
        return [_Guess(path, "catch")]
    reasons = {("sheet", ""): say("The workbook holds several kinds of table.")}
    return [
        _Guess(path, kind, {"sheet": sheet} if sheet else {}, dict(reasons))
        for sheet, kind in kinds_in(str(path), Files()).items()
    ]


def _is_no_table(path: Path) -> bool:
    return path.is_dir() or path.suffix.lower() == ".dat"


def _read(guess: _Guess, named: set[str], is_one_of_many: bool) -> None:
    """`named` are the stocks of the tables of catch."""

    def rows(options: dict[str, Any]) -> list[Row]:
        return list(READERS[guess.kind](guess.file, options).rows)

    try:
        answer = READERS[guess.kind](guess.file, guess.options)
        read = list(answer.rows)
        if stock := _unnamed_stock(guess, answer.receipt, read, named, is_one_of_many):
            guess.options["stock"], guess.reasons["stock", ""] = stock, BY_FILE_NAME
            answer = READERS[guess.kind](guess.file, guess.options)
            read = list(answer.rows)
    except InputError as error:
        guess.problems = error.problems
        guess.remarks = [joined(" ", (say("To fix:"), str(problem))) for problem in error.problems[:10]]
        return
    guess.stocks = {row["stock"] for row in read if "stock" in row}
    warnings = [row for row in answer.issues if row["severity"] == "warning"]
    guess.remarks = [joined(": ", (row["location"], row["message"])) for row in warnings[:10]]
    if guess.kind == "ages" and not any(row["unit"] for row in read):
        guess.remarks.append(UNKNOWN_UNITS)
    if _is_no_table(guess.file):  # it has no columns to name
        return

    def changes_nothing(option: str, value: Any) -> bool:
        try:
            return str(rows(guess.options | {option: value})) == str(read)
        except InputError:
            return False

    for option, value in _spelled(guess, answer.receipt, read):
        if isinstance(value, dict) and not changes_nothing(option, value):
            value = {key: item for key, item in value.items() if changes_nothing(option, {key: item})}
        if value and changes_nothing(option, value):
            guess.options[option] = value


def _unnamed_stock(guess: _Guess, receipt: list[Row], read: list[Row], named: set[str], is_one_of_many: bool) -> str:
    """For a table that names none: the name of its sheet, among several of catch; or else the only one with catch."""
    if guess.kind == "catch":
        is_unnamed = is_one_of_many and any(row["reason"] == BY_FILE_NAME for row in receipt)
        return guess.options["sheet"] if is_unnamed and not parse_year(guess.options["sheet"]) else ""
    stocks = {row["stock"] for row in read if "stock" in row}
    is_unnamed = not any(row["name"] == "stock" for row in receipt) and not stocks & named
    takes_one = guess.kind in ("indices", "lengths") or (guess.kind == "samples" and len(stocks) == 1)
    return min(named) if is_unnamed and takes_one and len(named) == 1 else ""


def _spelled(guess: _Guess, receipt: list[Row], read: list[Row]) -> Iterator[tuple[str, Any]]:
    """The options that would say what the receipt says. Totals by name stay unsaid, so that they are still checked."""
    entries = [row for row in receipt if row["label"] and row["reason"] not in (BY_WORD, BY_FILE_NAME)]
    uses = Counter(row["name"] for row in entries)
    named = [row for row in entries if row["name"] and uses[row["name"]] == 1]
    guess.reasons |= {("columns", row["name"]): row["reason"] for row in named}
    yield "columns", {row["name"]: row["label"] for row in named[:MOST_LINES]}
    said = guess.options.get("columns", {}).values()
    others = [row for row in entries if row["label"] not in said and row["role"] in ROLES]
    others = [row for row in others if row not in named or row["role"] == "value"][:MOST_LINES]
    guess.reasons |= {("roles", row["label"]): row["reason"] for row in others}
    yield "roles", {row["label"]: ROLES[row["role"]] for row in others}
    if guess.kind == "catch":
        guess.reasons |= {("stock", ""): BY_FILE_NAME, ("unit", ""): say("One of t, kg, kt and 万吨.")}
        yield from (("stock", row["label"]) for row in receipt if row["reason"] == BY_FILE_NAME)
        yield from (("unit", unit) for unit in _unit(guess, read))


def _unit(guess: _Guess, read: list[Row]) -> list[str]:
    """The unit that the figures were taken in, if it is one that a config can name."""
    try:
        figures = sum(row["catch_t"] for row in one_table.read_catch(guess.file, guess.options | {"unit": "t"}).rows)
    except InputError:
        return []
    tonnes = sum(row["catch_t"] for row in read)
    return [unit for factor, unit in UNITS.items() if abs(figures * factor - tonnes) < 1e-6 * tonnes]


def _section(kind: Kind, guesses: list[_Guess], folder: Path) -> Iterator[tuple[str, str]]:
    """Each line of YAML, with its comment."""
    yield "", KINDS[kind]
    yield f"{kind}:", ""
    for number, guess in enumerate(guesses, 1):
        yield from (("", remark) for remark in guess.remarks)
        if kind == "samples":
            yield from ((f"  samples_{number}:", ""), ("    records:", ""))
        first, indent = {"stocks": ("  ", "  "), "samples": ("      ", "      ")}.get(kind, ("  - ", "    "))
        yield f"{first}file: {_typed(Path(os.path.relpath(guess.file.resolve(), folder.resolve())).as_posix())}", ""
        for option, value in guess.options.items():
            if isinstance(value, dict):
                yield f"{indent}{option}:", ""
                for key, item in value.items():
                    yield f"{indent}  {_typed(key)}: {_typed(item)}", guess.reasons[option, key]
            else:
                yield f"{indent}{option}: {_typed(value)}", guess.reasons[option, ""]


def _typed(text: str) -> str:
    is_word = re.fullmatch(r"[^\W\d]\w*", text) and text.lower() not in NO_PLAIN_WORDS
    return text if is_word else json.dumps(text, ensure_ascii=False)


def _line(yaml: str, comment: str, language: str) -> str:
    words = " ".join(translate_message(comment, language).split())
    return "  ".join(filter(None, (yaml, words and f"# {words}"))) + "\n"
