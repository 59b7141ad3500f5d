"""Configs as people write and save them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from donghai.core.errors import InputError
from donghai.core.stock import Stock
from donghai.pipeline.planning.cases import page_names
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.request import Request, load_project, parse_setting
from donghai.pipeline.planning.stock_settings import resolve

CONFIG = """\
# 东海的鱼类资源
catch: 产量.xlsx
priors:
  end: [0.2, 0.6]
  k: [1e4, 5e5]
per_stock:
  101: {priors: {start: [0.5, 0.9]}}
report:
  title: 东海渔业
"""


def load(folder, text, encoding="utf-8", newline="\n", **settings):
    (folder / "project.yaml").write_text(text, encoding=encoding, newline=newline)
    return load_project(Request(str(folder), settings=settings))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gb18030"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(tmp_path, encoding, newline):
    project = load(tmp_path, CONFIG, encoding, newline)
    assert (project.catch.tables[0].file, project.report.title) == ("产量.xlsx", "东海渔业")
    assert (project.priors.k, list(project.per_stock)) == ((10_000, 500_000), ["101"])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("cmsy:\n  pair: 100\n", "line 3, cmsy.pair: There is no setting `pair`. Did you mean `pairs`?"),
        ("priors: {end: [0.6, 0.2]}\n", "priors.end: `[0.6, 0.2]` cannot be used here. The lower end, 0.6, must be"),
        ("methods: [cmsy, bms]\n", "methods.1: `bms` cannot be used here"),
        ("methods: bms\n", "`bsm`"),
        ("per_stock:\n  cod: {sed: 2}\n", "line 3, per_stock.cod.sed: There is no setting `sed`. Did you mean `seed`?"),
        ("cmsy: {pairs: 100000000}\n", "less than or equal to 200000"),
        ("seed: yes\n", "seed: `True` cannot be used here"),
        ("version: 2\n", "version: `2` cannot be used here"),
        ("seed: 1\nseed: 2\n", "line 3: This is not valid YAML: `seed` is set twice"),
        ("priors:\n\tend: [0.2, 0.6]\n", "line 3: This is not valid YAML"),
        ("name: !!python/object/apply:os.getcwd []\n", "not valid YAML"),
        ("name: " + "[" * 5000, "levels of nesting"),
        ("name: &a [*a]\n", "levels of nesting"),
        ("a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12)), "200000 values"),
        ("#" * 2**20, "over the limit"),
    ],
    ids=lambda value: value[:25],
)
def test_a_fault_is_named_with_its_place(tmp_path, text, said):
    with pytest.raises(InputError) as error:
        load(tmp_path, "catch: c.csv\n" + text)
    assert said in str(error.value)
    assert "project.yaml" in str(error.value)


def test_all_faults_come_at_once(tmp_path):
    with pytest.raises(InputError) as error:
        load(tmp_path, "catch: c.csv\nsed: 1\npriors: {end: [0.6, 0.2], resilience: Soft}\nper_stock: {cod: {x: 1}}")
    assert len(error.value.problems) == 4


@given(st.integers(0, len(CONFIG)), st.integers(0, 12), st.text(" \n\t:-[]{},'\"&*!?|>#%1ae.\0鱼", max_size=6))
def test_any_damage_gives_a_project_or_our_own_error(tmp_path, start, length, noise):
    try:
        assert load(tmp_path, CONFIG[:start] + noise + CONFIG[start + length :]).version == 1
    except InputError as error:
        assert all(problem.cause and problem.mend for problem in error.problems)


def test_the_command_line_overrules_per_stock_which_overrules_the_sheet_and_the_project(tmp_path):
    load(tmp_path, CONFIG)
    sheet = {"priors.start": (0.1, 0.2), "priors.end": (0.1, 0.3), "priors.r": (0.1, 0.4)}
    plan = Plan.make(Request(str(tmp_path), settings=dict([parse_setting("priors.r=[0.3, 0.5]")])))
    settings, origins = resolve(plan, Stock("101", settings=sheet))
    priors = settings.priors
    assert (priors.r, priors.start, priors.end, priors.k) == ((0.3, 0.5), (0.5, 0.9), (0.1, 0.3), (1e4, 5e5))
    assert origins["priors.r"] == "Set on the command line."
    assert origins["priors.end"] == "Set in the stock sheet."


@given(st.sets(st.text(min_size=1, max_size=300) | st.sampled_from(["a/b", "a b", "A_B", "..", "con", "-x"])))
def test_page_names_are_safe_and_distinct(stocks):
    names = list(page_names(stocks).values())
    assert len({name.casefold() for name in names}) == len(stocks)
    assert not [
        name for name in names if set(name) & set('/\\.:*?"<>|\0 ') or len(name.encode()) > 250 or name == "con"
    ]
