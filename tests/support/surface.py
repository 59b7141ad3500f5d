"""All the names that users rely on, by the place where they stand. tests/formats keeps those of each release."""

from inspect import signature

import donghai
from donghai.cli.parser import _parser
from donghai.core.tables import SPECS


def surface(schema):
    places = {f"table {name}": spec.columns.split() for name, spec in SPECS.items()}
    for name in donghai.__all__:
        is_error = isinstance(public := getattr(donghai, name), type)
        parameters = () if is_error else enumerate(signature(public).parameters.values())
        places[f"python {name}"] = [
            one.name if one.kind == one.KEYWORD_ONLY else f"{place}:{one.name}" for place, one in parameters
        ]
    return places | dict(_commands(_parser(), "donghai")) | _settings(schema, schema, "setting ", {})


def _commands(parser, place):
    yield place, [flag for action in parser._actions for flag in action.option_strings]
    for action in parser._actions:
        if isinstance(action.choices, dict):
            for name, command in action.choices.items():
                yield from _commands(command, f"{place} {name}")
        elif action.choices:
            yield f"{place} {action.dest}", list(action.choices)


def _settings(node, schema, place, found):
    """The keys of each section, and the words that each setting may be."""
    node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
    if names := [*node.get("properties", ()), *node.get("enum", ()), *([node["const"]] if "const" in node else ())]:
        found[place] = list(dict.fromkeys([*found.get(place, ()), *map(str, names)]))
    for name, inner in node.get("properties", {}).items():
        _settings(inner, schema, f"{place}.{name}", found)
    for inner in (*node.get("anyOf", ()), node.get("items"), node.get("additionalProperties")):
        if isinstance(inner, dict):
            _settings(inner, schema, place, found)
    return found
