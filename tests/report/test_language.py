import re
from string import Formatter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from donghai.core.bundled import ROOT
from donghai.core.settings.life_history import LifeHistory
from donghai.methods.fit_settings import MethodName
from donghai.methods.registry import UNITS
from donghai.report import language, names
from donghai.report.catalogues import extract_templates
from donghai.report.language import catalogue, translate_message

EXAMPLES = {
    "{method} gave no answer. {reason}": "{method} 没有结果。{reason}",
    "There are {count} years.": "共 {count} 年。",
    "There are {count} years of {what}.": "{what}共 {count} 年。",
    "The {what} is short.": "{what}太短。",
    "It is {value:.2f}, not {value:.2f} t.": "是 {value:.2f}。",
    "catch": "渔获量",
    "{anything}": "{anything}",
}


def fields(template):
    return {piece[1] for piece in Formatter().parse(template) if piece[1]}


@pytest.fixture
def examples(monkeypatch):
    monkeypatch.setattr(language, "catalogue", lambda domain, code: EXAMPLES)
    yield "examples"  # a language of their own, so that nothing remembered of Chinese is used


@pytest.mark.parametrize(
    ("english", "chinese"),
    [
        ("There are 5 years.", "共 5 年。"),
        ("There are some years.", "There are some years."),
        ("There are 5 years of catch.", "渔获量共 5 年。"),
        ("bsm gave no answer. There are 5 years.", "bsm 没有结果。共 5 年。"),
        ("The catch is short. The index is short.", "渔获量太短。index太短。"),
        ("There are 5 years. bsm gave no answer. The catch is short.", "共 5 年。bsm 没有结果。渔获量太短。"),
        ("My own note. There are 1,500 years.", "My own note. 共 1,500 年。"),
        ("It is 0.25, not 0.25 t.", "是 0.25。"),
        ("The {x} $1 \\d is short.", "{x} $1 \\d太短。"),
        ("", ""),
    ],
)
def test_finished_sentences_find_their_templates(examples, english, chinese):
    assert translate_message(english, examples) == chinese
    assert translate_message(english, "en") == english


@given(st.text(st.characters(exclude_categories=["Lu", "Ll"])))
def test_text_that_matches_no_template_is_left_alone(text):
    assert translate_message(text, "zh") == text


@pytest.fixture(scope="module")
def templates():
    return extract_templates()


@pytest.mark.parametrize("domain", ["pages", "messages"])
def test_everything_is_translated_with_the_same_fields(templates, domain):
    known = catalogue(domain, "zh")
    assert len(templates[domain]) > 100
    assert [template for template in templates[domain] if template not in known] == []
    assert [template for template in known if fields(template) != fields(known[template])] == []


def test_every_message_is_found_again_once_filled_in():
    def filled(template):
        return "".join(
            text + (str(sum(name.encode())) if name else "") for text, name, *_ in Formatter().parse(template)
        )

    known = catalogue("messages", "zh")
    assert [text for text in known if translate_message(filled(text), "zh") != filled(known[text])] == []


def test_no_template_holds_words_outside_the_catalogue():
    allowed = {"SVG", "PNG", "Bmsy", "manifest", "json", "csv", "catch", "cells", "until", "year", "nbsp", "ensp"}
    for path in (ROOT / "reports" / "templates").rglob("*.html"):
        text = re.sub(r"{{.*?}}|{%.*?%}|{#.*?#}", "", path.read_text("utf-8"), flags=re.DOTALL)
        assert set(re.findall(r"[A-Za-z]{3,}", re.sub(r"<[^>]*>", "", text))) <= allowed, path.name


def test_every_method_and_quantity_has_a_name():
    assert set(MethodName.__args__) == set(names.METHODS) == set(names.METHOD_MEANINGS)
    assert set(UNITS) <= set(names.QUANTITIES)
    assert set(LifeHistory.model_fields) - {"length_type", "source"} <= set(names.LIFE)
