"""Read YAML as people save it, within limits, and remember the line of each key."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from donghai.core import limits
from donghai.core.errors import InputError, Problem
from donghai.core.settings.overrides import Key
from donghai.core.text import say


class _Loader(yaml.SafeLoader):
    """Refuses deep nesting before it can exhaust the stack, and reads `1e5` as a number."""

    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        if self.depth > limits.CONFIG_DEPTH:
            raise _too_large(self.peek_event().start_mark)
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^[-+]?\d+\.?\d*[eE][-+]?\d{1,2}$"), "-+0123456789"
)


def _too_large(mark: Any) -> yaml.YAMLError:
    limit = say(
        "more than {depth} levels of nesting or {count} values", depth=limits.CONFIG_DEPTH, count=limits.CONFIG_NODES
    )
    return yaml.MarkedYAMLError(problem=limit, problem_mark=mark)


def parse(text: str, file: str) -> tuple[Any, dict[Key, int]]:
    """The values, and the line on which each key stands."""
    try:
        loader = _Loader(text)
        root, lines = loader.get_single_node(), dict[Key, int]()
        if root is None:
            return None, lines
        _index(root, (), lines)
        return loader.construct_document(root), lines
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = say(
            "This is not valid YAML: {fault}.", fault=getattr(error, "problem", None) or str(error).split("\n")[0]
        )
        mend = say("Indent with spaces, write `key: value` with a plain colon, and put Windows paths in single quotes.")
        raise InputError(Problem(file, say("line {line}", line=mark.line + 1) if mark else "", cause, mend)) from None


def _index(node: yaml.Node, key: Key, lines: dict[Key, int]) -> None:
    """Walks through aliases too, so that one which multiplies or holds itself meets a limit."""
    if len(key) > limits.CONFIG_DEPTH or len(lines) > limits.CONFIG_NODES:
        raise _too_large(node.start_mark)
    if isinstance(node, yaml.SequenceNode):
        for place, item in enumerate(node.value):
            lines[*key, place] = item.start_mark.line + 1
            _index(item, (*key, place), lines)
    elif isinstance(node, yaml.MappingNode):
        for name, item in node.value:
            if not isinstance(name, yaml.ScalarNode):
                raise yaml.MarkedYAMLError(problem=say("a key must be a name"), problem_mark=name.start_mark)
            if (*key, name.value) in lines:
                raise yaml.MarkedYAMLError(
                    problem=say("`{name}` is set twice", name=name.value), problem_mark=name.start_mark
                )
            if name.tag != "tag:yaml.org,2002:merge":
                name.tag = "tag:yaml.org,2002:str"  # a stock may be called 101 or NO
            lines[*key, name.value] = name.start_mark.line + 1
            _index(item, (*key, name.value), lines)


def read_text(path: Path) -> str:
    """A config or an author's note, in any encoding that a Windows editor writes."""
    try:
        with path.open("rb") as file:
            raw = file.read(limits.CONFIG_BYTES + 1)
    except OSError as error:
        cause = say("It cannot be opened: {fault}.", fault=error.strerror)
        raise InputError(Problem(str(path), "", cause, say("Check the name and the folder."))) from None
    if len(raw) > limits.CONFIG_BYTES:
        cause = say("The file is over the limit of {limit} MB.", limit=limits.CONFIG_BYTES // 2**20)
        raise InputError(Problem(str(path), "", cause, say("Check that this is the right file.")))
    if b"\0" not in raw:
        with suppress(UnicodeDecodeError):
            return raw.decode("utf-8-sig")
    # The input layer is dear to import, and most configs are UTF-8.
    from donghai.sheets.encoding import to_utf8
    from donghai.sheets.grid import Unreadable

    try:
        return to_utf8(raw, None)[0].decode()
    except Unreadable:
        raise InputError(
            Problem(str(path), "", say("The encoding of the text cannot be told."), say("Save it as UTF-8."))
        ) from None
