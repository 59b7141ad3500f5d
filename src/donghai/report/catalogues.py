"""Find the text to translate, and keep the gettext catalogues in step with it."""

import ast
import csv
from collections.abc import Iterator
from pathlib import Path
from typing import get_args

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from donghai.core.bundled import PACKAGE, ROOT
from donghai.core.settings.given_priors import Resilience
from donghai.report.language import LANGUAGES, catalogue, catalogue_path

HEADER = 'msgid ""\nmsgstr ""\n"Language: {language}\\n"\n"Content-Type: text/plain; charset=utf-8\\n"\n\n'


def extract_templates() -> dict[str, list[str]]:
    """The English templates of each catalogue, in the order of the source."""
    pages = list(_literals(PACKAGE / "report", "_"))
    for path in sorted((ROOT / "reports" / "templates").rglob("*.html")):
        calls = extract_from_ast(Environment().parse(path.read_text("utf-8")), ("_",), babel_style=False)
        pages += [str(strings[0]) for _line, _function, strings in calls if strings]
    messages = [*_literals(PACKAGE, "say"), *get_args(Resilience), *_bundled_reasons()]
    return {"pages": list(dict.fromkeys(pages)), "messages": list(dict.fromkeys(messages))}


def update_catalogues() -> None:
    """Add new templates with an empty translation, and drop those no longer used."""
    for domain, templates in extract_templates().items():
        for language in LANGUAGES[1:]:
            known, entries = catalogue(domain, language), Catalog()
            for template in templates:
                entries.add(template, known.get(template, "")).flags.clear()
            with catalogue_path(domain, language).open("wb") as file:
                file.write(HEADER.format(language=language).encode())  # Babel's own would carry the date
                write_po(file, entries, width=0, omit_header=True)


def _bundled_reasons() -> Iterator[str]:
    """The reasons for the bundled projects' corrections, which their pages quote."""
    for path in sorted((ROOT / "resources").rglob("*corrections.csv")):
        with path.open(encoding="utf-8-sig", newline="") as file:
            yield from (row["reason"] for row in csv.DictReader(file))


def _literals(folder: Path, function: str) -> Iterator[str]:
    for path in sorted(folder.rglob("*.py")):
        calls = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
            match call:
                case ast.Call(func=ast.Name(name), args=[ast.Constant(str(template))]) if name == function:
                    yield template
