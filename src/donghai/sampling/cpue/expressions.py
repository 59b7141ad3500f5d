"""Work out a checked expression on the columns of a table."""

import ast
import operator
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from donghai.core.arrays import Floats
from donghai.core.errors import InputError, Log, Problem
from donghai.core.text import say
from donghai.sampling.formula import literal

_SIGNS: dict[type, Any] = {
    ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power,
    ast.Lt: np.less, ast.LtE: np.less_equal, ast.Gt: np.greater, ast.GtE: np.greater_equal,
    ast.And: operator.and_, ast.Or: operator.or_,
}  # fmt: skip


def level_key(text: object) -> str:
    """A name or level without the differences of case, width, spacing and a full stop; 1.0 is 1."""
    return "".join(unicodedata.normalize("NFKC", str(text)).casefold().split()).removesuffix(".0").rstrip(".。")


@dataclass(frozen=True)
class Evaluator:
    frame: pd.DataFrame
    log: Log
    file: str

    def column(self, name: str) -> pd.Series | None:
        matches = (
            [name] if name in self.frame else [header for header in self.frame if level_key(header) == level_key(name)]
        )
        return self.frame[matches[0]] if len(matches) == 1 else None

    def is_text(self, node: ast.expr) -> bool:
        return isinstance(node, ast.Name) and not pd.api.types.is_numeric_dtype(self.column(node.id))

    def levels(self, node: ast.expr) -> pd.Series:
        """Texts or numbers, as the column has them."""
        return self.column(node.id) if isinstance(node, ast.Name) else pd.Series(self.numbers(node))

    def numbers(self, node: ast.expr) -> Floats:
        """NaN where a value is missing or, like the log of zero, does not exist."""
        with np.errstate(all="ignore"):
            values = np.broadcast_to(self._calculate(node), len(self.frame))
        return np.where(np.isfinite(values), values, np.nan)

    def matrix(self, names: Sequence[str]) -> Floats:
        """The numbers of these columns, side by side."""
        return np.column_stack([self.numbers(ast.Name(name)) for name in names])

    def _calculate(self, node: ast.expr) -> Any:
        match node:
            case ast.Name(name):
                try:
                    return self.levels(node).replace("", None).astype("Float64").to_numpy(float, na_value=np.nan)
                except (ValueError, TypeError):
                    cause = say("The formula needs numbers in the column {column}, which holds text.", column=name)
                    mend = say("Use it as a factor, or fix its values.")
                    raise InputError(Problem(self.file, name, cause, mend)) from None
            case ast.BinOp(left, sign, right):
                return _SIGNS[type(sign)](self._calculate(left), self._calculate(right))
            case ast.UnaryOp(_, inner):
                return -self._calculate(inner)
            case ast.Call(ast.Name(name), [inner]):
                return (np.positive if name == "I" else getattr(np, name))(self._calculate(inner))
        return literal(node)

    def holds(self, node: ast.expr) -> pd.arrays.BooleanArray:
        """True, false, or unknown where a value that would settle it is missing."""
        if isinstance(node, ast.BoolOp):
            return reduce(_SIGNS[type(node.op)], map(self.holds, node.values))
        if isinstance(node, ast.UnaryOp):
            return ~self.holds(node.operand)
        assert isinstance(node, ast.Compare)
        if type(node.ops[0]) in _SIGNS:
            sides = pairwise(map(self.numbers, (node.left, *node.comparators)))
            steps = (
                pd.arrays.BooleanArray(_SIGNS[type(sign)](a, b), np.isnan(a + b))
                for sign, (a, b) in zip(node.ops, sides, strict=True)
            )
            return reduce(operator.and_, steps)
        found = self._among(node.left, getattr(node.comparators[0], "elts", node.comparators))
        return found if isinstance(node.ops[0], ast.In | ast.Eq) else ~found

    def _among(self, node: ast.expr, choices: list[ast.expr]) -> pd.arrays.BooleanArray:
        codes, levels = pd.factorize(self.levels(node))
        keys = [level_key(level) for level in levels]
        wanted = {level_key(literal(choice)): choice for choice in choices}
        for choice in (choice for name, choice in wanted.items() if name not in keys):
            self.log.warn(say("No record has the value {value} that `keep` names.", value=ast.unparse(choice)))
        return pd.arrays.BooleanArray(np.isin(codes, [i for i, name in enumerate(keys) if name in wanted]), codes < 0)
