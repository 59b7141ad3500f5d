import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from donghai.sampling.formula import parse_terms
from donghai.sampling.sample_settings import CpueSettings


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("C(gear) + year", "year, gear"),
        ("~ 0 + factor(year) + log(x) - 1", "year, log(x)"),
        ("a * b:c", "year, a, b:c, a:b:c"),
        ("(a + b):c + c:a", "year, a:c, b:c"),
        ("C（年份）＋C（作业方式）+ np.log(主机功率)", "year, 作业方式, log(主机功率)"),
        ("C(`a: b`) +\n I(x^2) + (1|boat)", "year, a: b, I(x ** 2), 1 | boat"),
    ],
)
def test_terms_expand_as_in_r(text, terms):
    assert ", ".join(":".join(variable.label for variable in term) for term in parse_terms(text)) == terms


@pytest.mark.parametrize("setting", ["terms", "response", "keep"])
@pytest.mark.parametrize(
    "text",
    [
        "__import__('math')",
        "log(x).__class__",
        "x[0]",
        "I((lambda: 1)())",
        "I([y for y in x])",
        "log(f'{x}')",
        "log(x, base=print(1))",
        "bs(x, df=len(x))",
        "x in [len(x)]",
        "log(*x)",
        "{x}",
        "np.load(x)",
        "x; y",
        "",
        "(" * 900 + "x" + ")" * 900,
        "-" * 1900 + "x",
        "x + " * 600 + "x",
    ],
    ids=lambda text: text[:25],
)
def test_nothing_but_columns_and_listed_functions_is_accepted(setting, text):
    with pytest.raises(ValidationError):
        CpueSettings(**{setting: text})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"terms": "*".join("abcdefghijklmnopqrst")}, "more than 60 terms"),
        ({"terms": "bs(x, df=1000)"}, "from 3 to 20"),
        ({"terms": "bs(year)"}, "not smoothed"),
        ({"terms": "(1|a) + (1|b)"}, "one random effect"),
        ({"terms": "offset(log(hours))"}, "only these functions"),
        ({"power": 1.5}, "Only the tweedie"),
    ],
)
def test_refusals_say_why(settings, words):
    with pytest.raises(ValidationError, match=words):
        CpueSettings(**settings)


def test_the_writing_of_a_file_is_refused_and_not_done(tmp_path):
    with pytest.raises(ValidationError):
        CpueSettings(terms=f"log(open('{tmp_path / 'made'}', 'w'))")
    assert not list(tmp_path.iterdir())


def test_settings_know_their_columns():
    settings = CpueSettings(response="kg/`hours fished`", terms="log(log) + cut(depth, [9])", keep="gear != 'net'")
    assert sorted(settings.columns) == ["depth", "gear", "hours fished", "kg", "log", "year"]


@given(st.lists(st.sampled_from([*"x1()[]+-*:|,`'.=<", "C(", "bs(", "cut(", "log(", "year", " in ", "\0"]), max_size=9))
def test_any_text_is_read_or_refused(pieces):
    for setting in ("terms", "response", "keep"):
        with contextlib.suppress(ValidationError):
            assert "year" in CpueSettings(**{setting: "".join(pieces)}).columns
