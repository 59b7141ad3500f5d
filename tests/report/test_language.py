import html
import pickle
import re
from dataclasses import asdict
from string import Formatter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.projects import edit, run, table, write_project

from donghai.cli import main
from donghai.core.bundled import ROOT
from donghai.core.errors import CannotFit, DonghaiError, InputError, Issue, Problem
from donghai.core.settings.life_history import LifeHistory
from donghai.core.tables import conformed
from donghai.core.text import joined, recalled, say, sentences
from donghai.methods.fit_settings import MethodName
from donghai.methods.registry import UNITS
from donghai.pipeline.storage import as_json, in_english, read_json, write_json
from donghai.report import names
from donghai.report.catalogues import extract_templates
from donghai.report.language import catalogue, translate_message


def fields(template):
    return {piece[1] for piece in Formatter().parse(template) if piece[1]}


def chinese(text):
    return translate_message(text, "zh")


def english_in(text):
    """Three English words in a row, outside code and quotations. Names and paths have fewer."""
    return re.findall(r"(?<![\w/.-])[A-Za-z]{2,} [a-z]{2,} [a-z]{2,}(?![\w/]).{0,40}", re.sub(r"`.*?`|“.*?”", "", text))


NESTED = say(
    "{method} gave no answer. {reason}", method="catch", reason=CannotFit(say("line {line}", line=np.int64(7)))
)


@pytest.mark.parametrize(
    "carry",
    [
        lambda text: conformed({"issues": [asdict(Issue("info", text))]})["issues"][0]["message"],
        lambda text: pickle.loads(pickle.dumps(text)),
        lambda text: str(pickle.loads(pickle.dumps(DonghaiError(text)))),
        lambda text: str(InputError(Problem("", "", text, ""))),
        lambda text: sentences(None, text, "", text),
    ],
)
def test_a_message_keeps_its_id(carry, tmp_path):
    write_json(tmp_path / "job.json", {"rows": [(carry(NESTED),)]})
    [[carried]] = read_json(tmp_path / "job.json")["rows"]
    assert carried == "catch gave no answer. line 7"
    known = catalogue("messages", "zh")
    reason = known["line {line}"].format(line=7)
    assert chinese(carried) == known["{method} gave no answer. {reason}"].format(method="catch", reason=reason)


def test_what_users_keep_is_plain_english():
    assert as_json(in_english({"note": NESTED})) == b'{"note": "catch gave no answer. line 7"}'


def test_finished_english_is_not_parsed_and_an_id_without_fields_is_looked_up():
    assert chinese("line 7") == "line 7"
    assert chinese("line {line}") == "line {line}"
    assert chinese("Set in the config.") == chinese(say("Set in the config.")) != "Set in the config."


@given(st.text(), st.text())
def test_a_users_words_pass_unchanged(one, other):
    assert recalled(one) == one
    assert joined("|", (one, say("line {line}", line=other))) == "|".join(filter(None, (one, f"line {other}")))


def test_a_run_with_many_kinds_of_issue_shows_no_english_sentence_in_chinese(tmp_path):
    config = "methods: [cmsy, regression, lbspr]\nper_stock: {cod: {priors: {start: [0.5, 0.9]}}}\n"
    project = write_project(tmp_path, ("cod", "带鱼"), config, index=True)
    edit(project / "catch.csv", r"^cod,1995,.*\n", "")
    edit(project / "catch.csv", r"^(cod,2000,\d+)\.0", r"\g<1>00")
    edit(project / "catch.csv", r"^(带鱼,2003,[\d.]+),.*", r"\1,0")
    edit(project / "catch.csv", r"\Z", "ling,2000,5,1\nTotal,2000,9,\nNote: 1,,,\n")
    edit(project / "stocks.csv", r"\Z", "sprat,Low,0.1,0.5\n")
    done = run(project, "--lang", "zh", status=3)
    issues = table(project / "out", "issues")
    assert len({row["message"] for row in issues}) >= 8
    assert all(english_in(row["message"]) for row in issues), "the tables stay in English"
    assert b"\\u0000" not in (project / "out" / "manifest.json").read_bytes()
    assert done.stderr.count("警告") >= 3
    assert english_in(done.stdout + done.stderr) == []
    for page in (project / "out" / "zh").rglob("*.html"):
        shown = re.sub(r"(?s)<(script|style|code)\b.*?</\1>|<[^>]*>", "\n", page.read_text("utf-8"))
        assert english_in(html.unescape(shown)) == [], page.name


@pytest.mark.parametrize(
    ("config", "rows"),
    [
        ("", "stock,year,catch\ncod,2000,abc\ncod,20x1,4\ncod,2002,-4\ncod,2003,1,2\n"),
        ("", "stock,year,catch\ncod,2000,1\ncod,2000,2\n"),
        ("", "a,b\nx,y\n"),
        ("indices: [{file: catch.csv}, {file: catch.csv}]", "stock,year,catch,index\ncod,2000,1,2\n"),
        ("lengths: catch.csv\nstocks: none.csv", "stock,year,catch\ncod,2000,1\n"),
        ("seed: x\npriors: {end: [0.5, 0.1], r: 3, k: [-1, 2], mid: [1], from_lbb: 7, x: 1}\nname: [1]", ""),
        ("catch: again.csv", ""),
    ],
)
def test_errors_show_no_english_sentence_in_chinese(tmp_path, capsys, config, rows):
    (tmp_path / "catch.csv").write_text(rows)
    (tmp_path / "project.yaml").write_text(f"catch: catch.csv\n{config}")
    said = {}
    for code in ("en", "zh"):
        assert main(["check", str(tmp_path), "--lang", code]) == 2
        said[code] = capsys.readouterr().err
    assert english_in(said["en"])
    assert english_in(said["zh"]) == []
    assert not re.search(r"\b(line|cell) \w", said["zh"])


@pytest.fixture(scope="module")
def templates():
    return extract_templates()


@pytest.mark.parametrize("domain", ["pages", "messages"])
def test_everything_is_translated_with_the_same_fields(templates, domain):
    known = catalogue(domain, "zh")
    assert len(templates[domain]) > 100
    assert [template for template in templates[domain] if template not in known] == []
    assert [template for template in known if fields(template) != fields(known[template])] == []


def test_no_template_holds_words_outside_the_catalogue():
    allowed = {"SVG", "PNG", "Bmsy", "Fmsy", "manifest", "json", "until", "year", "nbsp", "ensp"}
    for path in (ROOT / "reports" / "templates").rglob("*.html"):
        text = re.sub(r"{{.*?}}|{%.*?%}|{#.*?#}", "", path.read_text("utf-8"), flags=re.DOTALL)
        assert set(re.findall(r"[A-Za-z]{3,}", re.sub(r"<[^>]*>|\w*\.csv", "", text))) <= allowed, path.name


def test_every_method_and_quantity_has_a_name():
    assert set(MethodName.__args__) == set(names.METHODS) == set(names.METHOD_MEANINGS)
    assert set(UNITS) <= set(names.QUANTITIES)
    assert set(LifeHistory.model_fields) - {"length_type", "source"} <= set(names.LIFE)
