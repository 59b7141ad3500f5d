"""Formulas in a config. They are parsed and checked against a fixed list here, and never run as Python."""

import ast
import re
import unicodedata
import warnings
from dataclasses import dataclass, field
from itertools import product

from donghai.core.text import say

MAX_CHARACTERS, MAX_PARTS, MAX_TERMS, MAX_DF = 2000, 300, 60, 20
MATHS = ("log", "log10", "log1p", "exp", "sqrt", "abs", "floor", "sin", "cos", "I")
CURVES = {"bs": 3, "ns": 1, "cr": 2, "poly": 1}  # the least degrees of freedom of each
FACTORS = ("C", "factor")
DEFAULT_DF = 4
LABELS = ("month", "vessel", "port", "gear", "月份")  # factors even if they are numbered
_ARITHMETIC = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow)
_TOKENS = re.compile(r"""'[^']*'|"[^"]*"|`[^`]+`|\bnp\.|[:^]|\s+""")
_QUOTES = str.maketrans("“”‘’", "\"\"''")


@dataclass(frozen=True)
class Variable:
    """One ingredient of a term. `kind` is `plain`, `factor`, `cut`, `random` or one of `CURVES`."""

    label: str
    kind: str
    value: ast.expr = field(compare=False)
    numbers: tuple[float, ...] = ()  # a curve's degrees of freedom, or the edges of bands


Term = tuple[Variable, ...]
YEAR = Variable("year", "factor", ast.Name("year"))


def parse_terms(text: str) -> tuple[Term, ...]:
    """The terms of a right-hand side: the year first, then main effects, then interactions."""
    terms = sorted(_distinct([(YEAR,), *_terms(_tree(text.strip().removeprefix("~")))]), key=len)
    random = [term for term in terms if any(variable.kind == "random" for variable in term)]
    if len(random) > 1 or any(len(term) > 1 for term in random):
        raise ValueError(say("A formula may have one random effect, outside any interaction."))
    return tuple(term for term in terms if term)


def parse_value(text: str) -> ast.expr:
    """Arithmetic on columns, such as `catch / hours`."""
    return _with_column(_value(_tree(text)))


def parse_condition(text: str) -> ast.expr:
    """Comparisons joined by `and`, `or` and `not`."""
    return _condition(_tree(text))


def columns(node: ast.expr) -> list[str]:
    """The columns that a checked expression names."""
    functions = [part.func for part in ast.walk(node) if isinstance(part, ast.Call)]
    names = (part.id for part in ast.walk(node) if isinstance(part, ast.Name) and part not in functions)
    return list(dict.fromkeys(names))


def _tree(text: str) -> ast.expr:
    quoted: dict[str, str] = {}

    def as_python(match: re.Match[str]) -> str:
        token = match[0]
        if token[0] == "`":
            quoted[name := f"_quoted_{len(quoted)}"] = token[1:-1]
            return name
        # `**` binds more tightly than `*`, as `:` does in R.
        return " " if token.isspace() else {":": "**", "^": "**", "np.": ""}.get(token, token)

    if len(text) > MAX_CHARACTERS:
        raise _too_long()
    source = _TOKENS.sub(as_python, unicodedata.normalize("NFKC", text).translate(_QUOTES)).strip()
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise ValueError(
            say(
                "The formula {formula} cannot be read. Check its brackets, and put backticks around a column's name "
                "if it has spaces or signs.",
                formula=text,
            )
        ) from None
    parts = [part for part in ast.walk(tree) if isinstance(part, ast.expr)]
    if len(parts) > MAX_PARTS:
        raise _too_long()
    for part in parts:
        if isinstance(part, ast.Name):
            part.id = quoted.get(part.id, part.id)
    return tree


def _terms(node: ast.expr) -> list[Term]:
    match node:
        case ast.Constant(0 | 1) | ast.UnaryOp(ast.USub(), ast.Constant(1)):  # the intercept does not move the index
            return []
        case ast.BinOp(left, ast.Sub(), ast.Constant(1)):
            return _terms(left)
        case ast.BinOp(left, ast.Add(), right):
            return _distinct(_terms(left) + _terms(right))
        case ast.BinOp(left, ast.Mult() | ast.Pow() as sign, right) if not isinstance(right, ast.Constant):
            first, second = _terms(left), _terms(right)
            crossed = [tuple(dict.fromkeys(a + b)) for a, b in product(first, second)]
            return _distinct(first + second + crossed if isinstance(sign, ast.Mult) else crossed)
    return [(_variable(node),)]


def _distinct(terms: list[Term]) -> list[Term]:
    distinct: dict[frozenset[Variable], Term] = {}
    for term in terms:
        distinct.setdefault(frozenset(term), term)
    if len(distinct) > MAX_TERMS:
        raise _too_long()
    return list(distinct.values())


def _variable(node: ast.expr) -> Variable:
    numbers: tuple[float, ...] = ()
    match node:
        case ast.BinOp(ast.Constant(1), ast.BitOr(), ast.Name() as value):
            kind = "random"
        case ast.Call(ast.Name(name), [value], []) if name in FACTORS:
            kind = "factor"
        case ast.Call(ast.Name("cut"), [value, ast.List(edges) | ast.Tuple(edges)], []) if edges:
            kind, numbers = "cut", tuple(sorted(map(_number, edges)))
        case ast.Call(ast.Name(kind), [value, *sizes], named) if kind in CURVES:
            sizes += [word.value for word in named]
            if len(sizes) > 1 or any(word.arg != ("degree" if kind == "poly" else "df") for word in named):
                raise _refused(node)
            numbers = (_number(sizes[0]) if sizes else DEFAULT_DF,)
            if numbers[0] not in range(CURVES[kind], MAX_DF + 1):
                raise ValueError(
                    say(
                        "The degrees of freedom of {term} must be a whole number from {least} to {most}.",
                        term=ast.unparse(node),
                        least=CURVES[kind],
                        most=MAX_DF,
                    )
                )
        case ast.Name(name) if name.casefold() in LABELS:
            kind, value = "factor", node
        case ast.Name() | ast.Call():
            kind, value = "plain", node
        case _:
            raise _refused(node)
    label = ast.unparse(_with_column(_value(value)))
    if label.casefold() in ("year", "年份", "年度", "年"):
        if kind in ("plain", "factor"):
            return YEAR
        raise ValueError(say("The year is always a factor, so that the index is not smoothed. Write C(year)."))
    return Variable(label if kind == "factor" else ast.unparse(node), kind, value, numbers)


def _value(node: ast.expr) -> ast.expr:
    match node:
        case ast.Name():
            pass
        case ast.BinOp(left, sign, right) if isinstance(sign, _ARITHMETIC):
            _value(left), _value(right)
        case ast.UnaryOp(ast.USub(), inner):
            _value(inner)
        case ast.Call(ast.Name(name), [inner], []) if name in MATHS:
            _value(inner)
        case _:
            _number(node)
    return node


def _condition(node: ast.expr) -> ast.expr:
    match node:
        case ast.BoolOp(_, parts):
            for part in parts:
                _condition(part)
        case ast.UnaryOp(ast.Not(), inner):
            _condition(inner)
        case ast.Compare(left, [ast.In() | ast.NotIn()], [ast.List(choices) | ast.Tuple(choices)]):
            _with_column(_value(left))
            for choice in choices:
                literal(choice)
        case ast.Compare(left, [ast.Eq() | ast.NotEq()], [choice]):
            _with_column(_value(left)), literal(choice)
        case ast.Compare(left, signs, others) if all(isinstance(s, ast.Lt | ast.LtE | ast.Gt | ast.GtE) for s in signs):
            for part in (left, *others):
                _value(part)
        case _:
            raise _refused(node)
    return node


def literal(node: ast.expr) -> str | float:
    """A text in quotes, or a number."""
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else _number(node)


def _number(node: ast.expr) -> float:
    match node:
        case ast.Constant(int(number) | float(number)) if number < 1e300:
            return float(number)
        case ast.UnaryOp(ast.USub(), inner):
            return -_number(inner)
    raise _refused(node)


def _with_column(node: ast.expr) -> ast.expr:
    if not columns(node):
        raise _refused(node)
    return node


def _too_long() -> ValueError:
    return ValueError(say("The formula is too long, or has more than {most} terms.", most=MAX_TERMS))


def _refused(node: ast.expr) -> ValueError:
    return ValueError(
        say(
            "{part} is not allowed here. A formula may use columns, numbers, texts in quotes and only these functions: "
            "{functions}.",
            part=ast.unparse(node),
            functions=", ".join((*FACTORS, "cut", *CURVES, *MATHS)),
        )
    )
