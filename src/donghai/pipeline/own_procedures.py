"""Test a user's Python functions on the stocks of a finished run, in this process."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from donghai.advice.advice_settings import is_taken
from donghai.advice.caps import Strategy
from donghai.advice.evaluation.recommendation import evaluate
from donghai.advice.rules.python_function import PythonFunction
from donghai.assess.fitting import Fitting
from donghai.core.errors import Log
from donghai.core.settings.overrides import changed, suggestion
from donghai.core.tables import Tables, combine, conformed, labelled
from donghai.core.text import say
from donghai.pipeline.audit.manifest import read_manifest
from donghai.pipeline.case import CASE
from donghai.pipeline.steps.table_files import read_table


def evaluate_folder(
    folder: Path, functions: Mapping[str, Callable], only: Sequence[str], settings: Mapping[str, Any]
) -> Tables:
    manifest, log = read_manifest(folder), Log()
    for name, function in functions.items():
        if is_taken(name) or name in manifest["settings"].get("advice", {}).get("procedures", ()):
            log.problem(
                "", "procedures", say("The name `{name}` is taken. Give your procedure another.", name=name), ""
            )
        if not callable(function):
            log.problem("", "procedures", say("`{name}` is no function.", name=name), say("See docs/python.md."))
    for name in only:
        if name not in manifest["stocks"]:
            mend = suggestion(name, list(manifest["stocks"]), most=30)
            log.problem("", "only", say("There is no stock {name}.", name=name), mend)
    log.raise_problems()

    own = {name: Strategy(PythonFunction(name=name, function=function)) for name, function in functions.items()}
    evidence = {row["stock"]: row["evidence"] for row in read_table(folder, "status")}
    of_project = {"strategies": manifest["settings"].get("strategies", {})}
    parts = []
    for stock in dict.fromkeys(only) or manifest["stocks"]:
        case = CASE.validate_json((folder / manifest["stocks"][stock]["input"]).read_bytes())
        chosen = changed(case.settings, of_project | dict(settings), "settings")
        parts.append(labelled(evaluate(Fitting(case.data, chosen), chosen, evidence[stock], own), stock=stock))
    return conformed(combine(*parts))
