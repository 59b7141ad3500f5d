"""The command line's grammar."""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any, get_args

from donghai import __version__
from donghai.core import limits
from donghai.core.bundled import ROOT
from donghai.methods.fit_settings import MethodName


def parse(argv: Sequence[str]) -> Namespace:
    own, passed = (argv[: argv.index("--")], argv[argv.index("--") + 1 :]) if "--" in argv else (argv, ())
    parser = _parser()
    arguments = parser.parse_args(_untangled(list(own)))
    if passed and arguments.command not in ("run", "evaluate"):
        parser.error("only `run` and `evaluate` pass arguments on to Snakemake")
    arguments.snakemake = list(passed)
    return arguments


def _untangled(words: list[str]) -> list[str]:
    """--set and --only take many values, so move what cannot be one of them, a file or a project, ahead of them."""
    leading = 2 if words[:1] == ["--lang"] else 0
    plain, options = words[leading : leading + 1], words[:leading]
    for word in words[leading + 1 :]:
        option = next((earlier for earlier in reversed(options) if earlier.startswith("-")), "")
        is_value = bool(options) and (options[-1] == option or _continues(option, word))
        (options if word.startswith("-") or is_value else plain).append(word)
    return plain + options


def _continues(option: str, word: str) -> bool:
    if option != "--only":
        return (option == "--set" and "=" in word) or (option == "--from" and (Path(word).exists() or "." in word))
    configs = (Path(word, "project.yaml"), ROOT / "config" / f"{word}.yaml")
    return not (word.endswith((".yaml", ".yml")) or any(map(Path.is_file, configs)))


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="donghai", description="Assess many data-limited fish stocks at once.")
    parser.add_argument("--version", action="version", version=f"donghai {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    run = _command(commands, "run", "assess a project's stocks, and write its tables and report")
    _workflow(run)

    evaluate = _command(commands, "evaluate", "do a run, and test management procedures on its stocks by simulation")
    _workflow(evaluate)
    evaluate.add_argument("--replicates", type=int, metavar="N", help="futures in each operating model (default: 200)")
    evaluate.add_argument("--years", type=int, metavar="N", help="the years of each future (default: 30)")

    _project(_command(commands, "check", "look for faults in a project's files, without fitting"))

    init = _command(commands, "init", "start a project, with a config and spreadsheet templates")
    init.add_argument("folder", type=Path, metavar="DIR")
    purpose = "write the config for your own files instead, with each guess spelled out"
    init.add_argument("--from", dest="files", type=Path, nargs="+", action="extend", metavar="FILE", help=purpose)

    fit = _command(commands, "fit", "fit one method, and print its estimates as CSV")
    methods = ("auto", *get_args(MethodName))
    fit.add_argument("--method", required=True, type=str.lower, choices=methods, metavar="M", help=", ".join(methods))
    fit.add_argument("--cores", type=_cores, metavar="N", help="how many cores to use (default: all)")
    _data(fit)

    read = _command(commands, "read", "print a table as donghai understands it")
    read.add_argument("kind", choices=("catch", "trips", "index", "lengths", "ages"))
    read.add_argument("file", type=Path, metavar="FILE")
    _settings(read, "how to read the file, such as unit=kg")

    cpue = _command(commands, "cpue", "standardise CPUE, and print the index as CSV")
    cpue.add_argument("file", type=Path, metavar="FILE")
    cpue.add_argument("--response", required=True, metavar="EXPR", help="a column, or a/b")
    cpue.add_argument("--terms", required=True, metavar="FORMULA", help="such as 'C(year) + C(gear) + log(fishers)'")
    cpue.add_argument("--model", required=True, choices=("lognormal", "delta-lognormal", "tweedie"))
    cpue.add_argument("--power", type=float, metavar="P", help="the Tweedie power")
    _settings(cpue, 'any other setting of the model or the file, such as "keep=fishers > 0"')

    diff = _command(commands, "diff", "say what changed between two runs, and why")
    diff.add_argument("old", type=Path, metavar="OLD", help="a result folder, or a snapshot under its history")
    diff.add_argument("new", type=Path, metavar="NEW")
    diff.add_argument("--out", type=Path, metavar="DIR", help="where to write the page (default: NEW/diffs/<OLD>)")

    verify = _command(commands, "verify", "check a result folder against its manifest")
    verify.add_argument("folder", type=Path, metavar="DIR")
    verify.add_argument("--recompute", action="store_true", help="also refit from the stored inputs, and compare")
    return parser


def _command(commands: Any, name: str, purpose: str) -> ArgumentParser:
    parser: ArgumentParser = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
    locale = next((os.environ[key] for key in ("LC_ALL", "LC_MESSAGES", "LANG") if os.environ.get(key)), "")
    default = "zh" if locale.startswith("zh") else "en"
    parser.add_argument("--lang", choices=("en", "zh"), default=default, help="the language of messages")
    return parser


def _workflow(parser: ArgumentParser) -> None:
    _project(parser)
    parser.add_argument("--out", type=Path, metavar="DIR", help="the result folder (default: results/<project>)")
    parser.add_argument("--cores", type=_cores, metavar="N", help="how many cores to use (default: all)")
    parser.add_argument("--quick", action="store_true", help="stop at base fits and reports")
    parser.add_argument("--profile", metavar="NAME", help="`slurm`, or any Snakemake profile")
    parser.add_argument("--dry-run", action="store_true", help="say what would be rerun, and change no result")
    parser.epilog = "Arguments after `--` go to Snakemake."


def _project(parser: ArgumentParser) -> None:
    parser.add_argument(
        "project", nargs="?", metavar="PROJECT", help="a config, its folder, `demo` or `east-china-sea`"
    )
    parser.add_argument("--mirror", type=Path, metavar="DIR", help="take declared downloads from this folder")
    _data(parser)


def _data(parser: ArgumentParser) -> None:
    parser.add_argument("--catch", type=Path, metavar="FILE", help="a table of catch, with or without an index")
    parser.add_argument("--stocks", type=Path, metavar="FILE", help="a stock sheet")
    parser.add_argument("--indices", type=Path, metavar="FILE", help="a table of abundance indices")
    parser.add_argument("--lengths", type=Path, metavar="FILE", help="a table of lengths")
    parser.add_argument(
        "--ages", type=Path, metavar="PATH", help="data at age: a folder of Lowestoft files, an ASAP3 file or a table"
    )
    parser.add_argument("--only", nargs="+", action="extend", default=[], metavar="STOCK", help="only these stocks")
    parser.add_argument("--until-year", type=_year, metavar="Y", help="leave out later data")
    _settings(parser, "a setting, such as seed=2 or priors.end=[0.2,0.6]")


def _settings(parser: ArgumentParser, example: str) -> None:
    parser.add_argument("--set", nargs="+", action="extend", default=[], metavar="KEY=VALUE", help=example)


def _cores(text: str) -> int | None:
    if text != "all" and not (text.isdecimal() and int(text) > 0):
        raise ArgumentTypeError("give a number above zero, or `all`")
    return None if text == "all" else int(text)


def _year(text: str) -> int:
    if not (text.isdecimal() and limits.FIRST_YEAR <= int(text) <= limits.LAST_YEAR):
        raise ArgumentTypeError("give a year, such as 2019")
    return int(text)
