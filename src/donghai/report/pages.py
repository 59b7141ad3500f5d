"""Write the pages."""

from html import escape
from pathlib import Path

from donghai.core.tables import Tables
from donghai.report.context import Context


def write_stock_pages(tables: Tables, context: Context, folder: Path) -> None:
    _write(tables, context, folder, f"stocks/{tables['stocks'][0]['page']}.html")


def write_region_pages(tables: Tables, context: Context, folder: Path) -> None:
    _write(tables, context, folder, "index.html")


def _write(tables: Tables, context: Context, folder: Path, name: str) -> None:
    lines = "".join(f"<li>{escape(str(row['stock']))}: {row['status']}</li>" for row in tables.get("status", []))
    for path in (folder / name, folder / "zh" / name):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"<!doctype html><meta charset=utf-8><h1>{escape(context.project)}</h1>{lines}", "utf-8")
