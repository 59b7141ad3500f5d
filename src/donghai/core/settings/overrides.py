"""Build and change settings, with errors that a user can act on."""

import difflib
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from donghai.core.errors import InputError, Problem
from donghai.core.text import say

Model = TypeVar("Model", bound=BaseModel)
Key = tuple[str | int, ...]
Locate = Callable[[Key], tuple[str, str]]  # the file and the place at which a key was set


def dotted(key: Key) -> str:
    return ".".join(map(str, key))


def validated(model: type[Model], values: Any, locate: Locate, under: Key = ()) -> Model:
    """`under` is the key at which these values stand in their file."""
    try:
        return model.model_validate(values)
    except ValidationError as error:
        # A setting that takes several forms fails once for each: the last says the most.
        problems = {}
        for fault in error.errors():
            key = _real_key(fault, values)
            problems[key] = Problem(*locate((*under, *key)), *_explain(fault, key, model))
        deepest = [p for key, p in problems.items() if not any(k != key and k[: len(key)] == key for k in problems)]
        raise InputError(*deepest) from None


def changed(settings: Model, changes: Mapping[str, Any], where: str = "") -> Model:
    """The same settings with some dotted keys set anew. `where` names their origin in errors."""
    if not changes:
        return settings
    values = merged(settings.model_dump(exclude_unset=True), changes)
    return validated(type(settings), values, lambda key: (where, dotted(key)))


def overruled(settings: Model, changes: Mapping[str, Any], where: str = "") -> Model:
    """As `changed`, for a stock: an earlier setting that would leave a new one with no effect gives way."""
    earlier = {"priors.resilience": ("priors.r", None), "priors.end": ("priors.from_lbb", False)}
    return changed(settings, dict(undone for key, undone in earlier.items() if changes.get(key)) | dict(changes), where)


def merged(values: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Nested values with some dotted keys set anew. A number in a key picks an item of a list."""
    for key, value in changes.items():
        values = _put(values, key.split("."), value)
    return values


def flattened(values: Mapping[str, Any], model: type[BaseModel]) -> dict[str, Any]:
    """Nested values by dotted key, down to single settings of the model."""
    flat: dict[str, Any] = {}
    for name, value in values.items():
        if isinstance(value, dict) and (section := _sections(model).get(name)):
            flat |= {f"{name}.{key}": inner for key, inner in flattened(value, section).items()}
        else:
            flat[str(name)] = value
    return flat


def suggestion(name: str, known: list[str], most: int | None = None) -> str:
    """The mend for a name that is not known: the nearest one, or else at most `most` of them."""
    if close := difflib.get_close_matches(name, known, 1):
        return say("Did you mean `{name}`?", name=close[0])
    return say("Use one of: {names}.", names=", ".join(known[:most]) or "–")


def _put(node: Any, path: list[str], value: Any) -> Any:
    if not path:
        return value
    head, *rest = path
    if isinstance(node, list | tuple) and head.isdecimal() and int(head) < len(node):
        return [_put(item, rest, value) if place == int(head) else item for place, item in enumerate(node)]
    node = node if isinstance(node, dict) else {}
    return node | {head: _put(node.get(head), rest, value)}


@cache
def _sections(model: type[BaseModel]) -> dict[str, type[BaseModel]]:
    """The fields that hold settings of their own, each with the model of those."""
    found = {name: next(_models_in(field.annotation), None) for name, field in model.model_fields.items()}
    return {name: section for name, section in found.items() if section}


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _models_in(inner)


def _real_key(fault: ErrorDetails, values: Any) -> Key:
    """The fault's place, without the names that pydantic gives to the members of a union."""
    key: list[str | int] = []
    for part in fault["loc"]:
        in_list = isinstance(values, list | tuple) and isinstance(part, int) and part < len(values)
        if in_list or (isinstance(values, dict) and part in values):
            values = values[part]
            key.append(part)
    if fault["type"] == "missing" and isinstance(fault["loc"][-1], str):
        key.append(fault["loc"][-1])
    return tuple(key)


def _explain(fault: ErrorDetails, key: Key, model: type[BaseModel]) -> tuple[str, str]:
    if fault["type"] == "extra_forbidden":
        for part in key[:-1]:
            model = _sections(model).get(str(part), model)
        mend = suggestion(str(key[-1]).lower(), list(model.model_fields))
        return say("There is no setting `{name}`.", name=key[-1]), mend
    if fault["type"] == "missing":
        return say("A value is missing."), say("Add it; docs/settings.md says what it takes.")
    if isinstance(fault["input"], dict):
        return say("These settings cannot be used."), _rule(fault["type"], fault.get("ctx", {}))
    cause = say("`{value}` cannot be used here.", value=str(fault["input"])[:60])
    return cause, _rule(fault["type"], fault.get("ctx", {}))


def _rule(kind: str, about: dict[str, Any]) -> str:
    """What a value must be, from the kind of pydantic's error."""
    if kind == "value_error":
        return str(about["error"])
    if kind == "literal_error":
        return say("Use one of: {names}.", names=about["expected"].replace("'", "`").replace(" or ", ", "))
    limit = next((about[name] for name in ("gt", "ge", "lt", "le", "min_length", "max_length") if name in about), 0)
    rules = {
        "greater_than": say("It should be greater than {limit:.12g}.", limit=limit),
        "greater_than_equal": say("It should be greater than or equal to {limit:.12g}.", limit=limit),
        "less_than": say("It should be less than {limit:.12g}.", limit=limit),
        "less_than_equal": say("It should be less than or equal to {limit:.12g}.", limit=limit),
        "too_short": say("The list is too short: the least is {limit}.", limit=limit),
        "too_long": say("The list is too long: the most is {limit}.", limit=limit),
        "int": say("It should be a whole number."),
        "bool": say("It should be `true` or `false`."),
        **dict.fromkeys(("float", "finite"), say("It should be a number.")),
        **dict.fromkeys(("tuple", "list"), say("Write a list in square brackets, such as [0.2, 0.6].")),
    }
    return rules.get(kind) or rules.get(kind.split("_")[0]) or say("docs/settings.md says what this setting takes.")
