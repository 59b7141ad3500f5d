"""The reference files that are made from the settings and the tables themselves."""

import json
from collections.abc import Iterator
from typing import Any

from measuring import markdown_table

from donghai.advice.advice_settings import StockSettings
from donghai.core.tables import SPECS
from donghai.methods.registry import UNITS
from donghai.pipeline.planning.project import Project

MARK = "<!-- Written by scripts/generate. -->"
SETTINGS = """\
# Settings

A project is one YAML file; paths in it are relative to that file, and an unknown key is an error. Any setting can also
be given as `--set KEY=VALUE`, where the value is YAML and a number in the key picks an item of a list.

The settings of the second part may differ between stocks. A later place overrules an earlier one: the top of the
config, the stock sheet, `per_stock`, then `--set`.

```yaml
priors: {resilience: Medium}
per_stock:
  hairtail:
    priors: {end: [0.2, 0.6]}
    series: {effort_creep: 2}
```
"""
TABLES = """\
# Result tables

Each table is in `tables/` as CSV (UTF-8, with the mark that Excel needs) and as Parquet, and all that have rows are in
`tables/all-tables.xlsx`. Masses are tonnes, intervals are 95%, and a missing value is empty. In a CSV, text that a
spreadsheet would run as a formula has a `'` in front. In a simulated project, every table has one more column,
`simulated`. Later releases may add tables and columns, but keep these.

Status is by B/Bmsy: `collapsed` below 0.2, `grossly_overfished` below 0.5, `overfished` below 0.8,
`slightly_overfished` below 1, otherwise `healthy`; or `not_assessed`.
"""
TYPES = {"number": "number", "integer": "whole number", "string": "text", "boolean": "true or false"}
BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


def generated() -> dict[str, str]:
    schema = Project.model_json_schema()
    return {
        "config/schema.json": json.dumps(schema, indent=1, ensure_ascii=False) + "\n",
        "docs/settings.md": "\n".join([MARK, SETTINGS, *_settings(schema)]),
        "docs/tables.md": "\n".join([MARK, TABLES, *_tables()]),
    }


def _settings(schema: dict[str, Any]) -> Iterator[str]:
    """A section for each model; what all files share is listed once."""
    models, fields = schema["$defs"], schema["properties"]
    of_stocks = {name: field for name, field in fields.items() if name in StockSettings.model_fields}
    seen: dict[str, str] = {"TableFile": "any file"}
    yield from _section("## The project", "", {n: f for n, f in fields.items() if n not in of_stocks}, models, seen)
    yield from _section("### Any file", "", models["TableFile"]["properties"], models, seen)
    yield from _section("## The stocks", "", of_stocks, models, seen)


def _section(
    title: str, prefix: str, fields: dict[str, Any], models: dict[str, Any], seen: dict[str, str]
) -> Iterator[str]:
    rows, below = [], []
    for name, field in fields.items():
        model, step = _model(field)
        if model and model not in seen:
            seen[model] = f"{prefix}{name}{step}"
            below.append(model)
        meaning = field.get("description") or models[model]["description"]
        default = (
            json.dumps(field["default"], ensure_ascii=False) if field.get("default") not in (None, "", [], {}) else ""
        )
        takes = (
            _takes(field, models) if not model else "a file" if "file" in models[model]["properties"] else "a section"
        )
        rows.append(
            [
                f"`{prefix}{name}`",
                takes + {".N": ", or several", ".NAME": " for each name"}.get(step, ""),
                default and f"`{default}`",
                " ".join(meaning.split()).replace("|", "\\|"),
            ]
        )
    yield f"{title}\n\n{markdown_table(['setting', 'takes', 'default', 'meaning'], rows)}\n"
    for model in below:
        own = models[model]["properties"]
        if "file" in own:
            own = {name: field for name, field in own.items() if name not in models["TableFile"]["properties"]}
        if own:
            yield from _section(f"### `{seen[model]}`", f"{seen[model]}.", own, models, seen)


def _model(field: dict[str, Any]) -> tuple[str, str]:
    """The model that a field holds, and the step in a key from the field to it."""
    for option in field.get("anyOf", [field]):
        for inner, step in ((option, ""), (option.get("items"), ".N"), (option.get("additionalProperties"), ".NAME")):
            if isinstance(inner, dict) and "$ref" in inner:
                return inner["$ref"].rpartition("/")[2], step
    return "", ""


def _takes(field: dict[str, Any], models: dict[str, Any]) -> str:
    if "anyOf" in field:
        return "; or ".join(_takes(option, models) for option in field["anyOf"] if option.get("type") != "null")
    if choices := field.get("enum") or ([field["const"]] if "const" in field else []):
        return ", ".join(f"`{choice}`" for choice in choices)
    if "prefixItems" in field:
        return "a pair, `[low, high]`"
    if field.get("type") == "array":
        return f"a list of: {_takes(field['items'], models)}"
    if field.get("type") == "object":
        return "values by name"
    bounds = " and ".join(f"{sign} {field[key]:.10g}" for key, sign in BOUNDS.items() if key in field)
    return f"{TYPES.get(field.get('type', ''), 'anything')} {bounds}".strip()


def _tables() -> Iterator[str]:
    rows = [[f"`{name}`", ", ".join(spec.types), spec.meaning] for name, spec in SPECS.items()]
    yield markdown_table(["table", "columns", "meaning"], rows) + "\n"
    by_unit: dict[str, list[str]] = {}
    for quantity, unit in UNITS.items():
        by_unit.setdefault(unit, []).append(f"`{quantity}`")
    yield "## Quantities\n\nEach is defined with the [method](methods.md) that estimates it.\n"
    yield markdown_table(["unit", "quantities"], [[unit, ", ".join(names)] for unit, names in by_unit.items()]) + "\n"
