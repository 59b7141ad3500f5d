"""Write the pages: each is one file that needs no network, in every language."""

import re
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, pass_context
from jinja2.runtime import Context as Rendering
from markdown_it import MarkdownIt
from markupsafe import Markup, escape

from donghai.core.bundled import ROOT
from donghai.core.cache import cache_folder
from donghai.core.tables import Tables
from donghai.core.years import spans
from donghai.report import names, numbers
from donghai.report.changes_page import changes_page
from donghai.report.context import Context
from donghai.report.ecosystem_page import ecosystem_page
from donghai.report.figures.moves import moves
from donghai.report.font import font_rule
from donghai.report.language import LANGUAGES, Text, _, listed, message, sentences, written
from donghai.report.receipt import receipts
from donghai.report.region_page import region_page
from donghai.report.results import Results, grouped, having
from donghai.report.stock_page import stock_page
from donghai.report.strategies_page import strategies_page

CODE = re.compile("`([^`]+)`")
FONT_PLACE = '<style id="font">'


def write_stock_pages(tables: Tables, context: Context, folder: Path) -> None:
    """From one stock's rows, write `stocks/<page>.html` and `zh/stocks/<page>.html`."""
    results = Results(tables)
    page = stock_page(results, context.quick)
    _write("stock.html", f"stocks/{page['stock']['page']}.html", page | {"results": results}, context, folder)


def write_region_pages(tables: Tables, context: Context, folder: Path) -> None:
    """From all stocks' rows, write `index.html` and `zh/index.html`."""
    results = Results(tables)
    page = region_page(results) | changes_page(results) | {"receipts": receipts(results.rows("receipt"))}
    _write("region.html", "index.html", page | {"results": results}, context, folder)


def write_strategies_pages(tables: Tables, context: Context, folder: Path) -> None:
    """From `stocks` and the tables of the evaluation, write `strategies.html` and `zh/strategies.html`."""
    results = Results(tables)
    page = strategies_page(results)
    _write("strategies.html", "strategies.html", page | {"results": results}, context, folder)


def write_changes_pages(tables: Tables, context: Context, folder: Path) -> None:
    """From the tables of changes and `stocks`, write `changes.html` and `zh/changes.html`."""
    results = Results(tables)
    page = changes_page(results)
    page["figures"] = {"moves": list(moves(results, page["stock_names"]))}
    _write("changes.html", "changes.html", page | {"results": results}, context, folder)


def write_ecosystem_pages(tables: Tables, context: Context, folder: Path) -> None:
    """From the rows of the regional page, write `ecosystem.html` and `zh/ecosystem.html`."""
    results = Results(tables)
    page = ecosystem_page(results)
    _write("ecosystem.html", "ecosystem.html", page | {"results": results}, context, folder)


def _write(template: str, name: str, variables: dict[str, Any], context: Context, folder: Path) -> None:
    """Render a template that extends `page.html` as `name`, and as `zh/name`."""
    title = context.report.title or context.project
    paths = {language: name if language == "en" else f"{language}/{name}" for language in LANGUAGES}
    for language, path in paths.items():
        root = "../" * path.count("/")
        page = (
            _environment()
            .get_template(template)
            .render(
                variables,
                language=language,
                context=context,
                region_title=Text(title, context.report.title_zh or title),
                author_notes=_markdown(context.notes.get(language) or next(iter(context.notes.values()), "")),
                root=root,
                home="../" * name.count("/") + "index.html",
                versions={other: root + quote(target) for other, target in paths.items()},
            )
        )
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(page.replace(FONT_PLACE, FONT_PLACE + font_rule(page), 1), "utf-8", newline="\n")


def _markdown(text: str) -> Markup:
    """The author's text, under the page's own headings. Raw HTML stays text, and no image is fetched."""
    parser = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"]).disable("image")
    tokens = parser.parse(text)
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(int(token.tag[1]) + 2, 6)}"
    return Markup(parser.renderer.render(tokens, parser.options, {}))


@pass_context
def _in_language(rendering: Rendering, value: object) -> object:
    if isinstance(value, Text):
        return _with_code(written(value, rendering["language"]))
    return "" if value is None else value


def _with_code(text: str) -> str:
    """Messages put the names of settings and columns between backticks."""
    return Markup(CODE.sub(r"<code>\1</code>", str(escape(text)))) if "`" in text else text


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader([ROOT / "reports" / "templates", ROOT / "reports" / "static"]),
        bytecode_cache=FileSystemBytecodeCache(str(cache_folder("templates"))),
        autoescape=True,
        finalize=_in_language,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    helpers = (_, message, sentences, listed, Text, grouped, having, spans, quote)
    environment.globals.update({helper.__name__: helper for helper in helpers}, names=names)
    for form in ("number", "exact", "ratio", "percent", "chance", "span", "rough", "signed", "tonnes"):
        environment.globals[form] = getattr(numbers, form)
    environment.filters["named"] = lambda key, known: known[key]
    environment.tests["a_range"] = names.gives_range
    return environment
