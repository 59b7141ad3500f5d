import base64
import io
import random
import re

import pytest
from fontTools.ttLib import TTFont
from support.report import changes_tables, region_tables, rows_of, stock_tables, table, visible_text

from donghai.core.settings.report import ReportSettings
from donghai.core.tables import combine, labelled
from donghai.report.caveats import caveats
from donghai.report.context import Context
from donghai.report.pages import write_changes_pages, write_region_pages, write_stock_pages
from donghai.report.region_page import direction
from donghai.report.results import Results

PLAIN = Context("trial")


def only(*names, **labels):
    tables = stock_tables(**labels)
    return {name: tables[name] for name in ("stocks", *names)}


def sections(path):
    return re.findall(r'<section id="(\w+)"', path.read_text("utf-8"))


def not_assessed(*names):
    return only(*names) | {"status": [{"stock": "cod", "status": "not_assessed", "note": "It was not asked for."}]}


def test_a_doubt_about_the_source_reaches_both_first_screens(tmp_path):
    doubt = table("issues", ("warning", "book.xlsx", "cell B2", "Two species are mixed."))
    tables = only("status") | labelled(doubt, stock="cod")
    assert caveats(Results(tables))[0].en == "Two species are mixed."
    write_region_pages(tables, PLAIN, tmp_path)
    assert 'title="Two species are mixed.">!' in (tmp_path / "index.html").read_text("utf-8")


def test_a_methods_warning_stands_by_its_numbers(tmp_path):
    warning = table("issues", ("warning", "", "dcac", "M is too high."))
    write_stock_pages(only("status", "estimates") | warning, PLAIN, tmp_path)
    text = visible_text(tmp_path / "stocks/cod.html")
    assert text.index("not MSY") < text.index("M is too high.") < text.index("Spawning potential from the lengths")


def test_the_range_of_regressions_is_not_called_a_95_percent_interval(tmp_path):
    tables = only("status", "catch", "estimates", tested=None)
    tables["status"][0]["method"] = "regression"
    write_stock_pages(tables, PLAIN, tmp_path)
    first_part = visible_text(tmp_path / "stocks/cod.html").partition("Each mark")[0]
    assert "the interval is the range of the fits" in first_part and "95%" not in first_part


@pytest.mark.parametrize(
    ("slope", "verdict"),
    [(-0.02, "Worsening"), (0.02, "Improving"), (-0.007, "Worse than in 2000"), (0.003, "No clear change")],
)
def test_the_regions_direction(slope, verdict):
    trends = table("region", *(("all", 2000 + t, "share_healthy", 0.5 + slope * t) for t in range(21)))
    lone_late_stock = table("region", ("all", 2021, "share_healthy", float(slope < 0)))
    tables = combine(labelled(trends, stocks=10), labelled(lone_late_stock, stocks=1))
    word, _basis, shares = direction(Results(tables))
    assert word.en == verdict
    assert [row["year"] for row in shares] == [2000, 2010, 2020]


@pytest.mark.parametrize(
    ("tables", "expected", "says"),
    [
        ((), ["provenance"], "It was not asked for."),
        (("indices", "cpue"), ["data", "cpue", "provenance"], "An index shows a trend, not a status."),
        (("lengths", "estimates", "length_fits"), ["data", "methods", "provenance"], "27% of its unfished spawning"),
    ],
)
def test_a_stock_with_no_status_shows_what_it_has_and_no_empty_section(tmp_path, tables, expected, says):
    write_stock_pages(not_assessed(*tables), PLAIN, tmp_path)
    assert sections(tmp_path / "stocks/cod.html") == sections(tmp_path / "zh/stocks/cod.html") == expected
    assert says in visible_text(tmp_path / "stocks/cod.html")


def test_only_simulated_pages_say_so(tmp_path):
    demo = Context("trial", ReportSettings(real_command="run the-real-one"), simulated=True)
    for context in (demo, PLAIN):
        write_stock_pages(not_assessed(), context, tmp_path)
        write_region_pages(not_assessed(), context, tmp_path)
        for page in tmp_path.rglob("*.html"):
            assert bool(re.search("(simulated|模拟).*run the-real-one", visible_text(page))) == context.simulated


def test_the_authors_markdown_is_merged_without_markup_or_images(tmp_path):
    notes = {"en": "# Mine\n\n*Closed* <script>x</script> ![a](http://localhost/a.png) [b](javascript:x) {{ 1 + 1 }}"}
    write_stock_pages(not_assessed(), Context("trial", notes=notes), tmp_path)
    for name in ("stocks/cod.html", "zh/stocks/cod.html"):
        page = (tmp_path / name).read_text("utf-8")
        assert all(part in page for part in ("<h3>Mine</h3>", "<em>Closed</em>", "&lt;script&gt;x", "{{ 1 + 1 }}"))
        assert "<img" not in page and 'href="javascript' not in page


def test_the_embedded_font_has_every_chinese_character(tmp_path):
    write_stock_pages(only("status", "catch", name_zh="鮸鳓鳀鲹鲀𩽾𩾌"), PLAIN, tmp_path)
    path = tmp_path / "zh/stocks/cod.html"
    font = base64.b64decode(re.search(r"font/otf;base64,([^)]*)", path.read_text("utf-8"))[1])
    used = {ord(character) for character in visible_text(path) if character >= "\u2e80"}
    assert len(used) > 100
    assert used <= set(TTFont(io.BytesIO(font)).getBestCmap())


def test_the_name_of_a_setting_is_set_as_code(tmp_path):
    tables = stock_tables()
    tables["issues"] = [{"stock": "cod", "severity": "warning", "message": "Set `a<b`.", "location": ""}]
    write_stock_pages(tables, Context("sea"), tmp_path)
    assert "Set <code>a&lt;b</code>." in next((tmp_path / "stocks").iterdir()).read_text(encoding="utf-8")


def test_the_same_tables_give_the_same_bytes(tmp_path):
    for folder in "ab":
        write_stock_pages(only("status", "catch", "draws"), PLAIN, tmp_path / folder)
    assert (tmp_path / "a/stocks/cod.html").read_bytes() == (tmp_path / "b/stocks/cod.html").read_bytes()


def test_the_changes_page_stands_alone(tmp_path):
    write_changes_pages(changes_tables(), PLAIN, tmp_path)
    text = visible_text(tmp_path / "changes.html")
    assert "Stocks that changed: 3. Of these, in another status class: 1. Stocks added: 1; removed: 0." in text
    assert re.search(r"Before 2019 1\.10 .* revised data 2019 1\.05 .* new years 2020 0\.62 0\.66", text)
    assert "1,234.5 1,243.5" in text and "dab Not in the run Healthy" in text
    assert "index.html" not in (tmp_path / "changes.html").read_text("utf-8")


def test_many_stocks_add_rows_but_no_more_panels(tmp_path):
    one = only("status", "catch", "trajectories")
    many = [{name: [row | {"stock": f"s{n}"} for row in rows] for name, rows in one.items()} for n in range(200)]
    write_region_pages(combine(*many), PLAIN, tmp_path)
    page = (tmp_path / "index.html").read_text("utf-8")
    assert page.count("<tr data-stock") == 200
    assert "The 21 stocks with the largest catch are drawn." in page
    assert len(page) < 1e6


KEYS = {"stock", "page", "method", "year", "quantity", "group", "series", "scenario", "policy", "level", "peel", "term"}


def thinned(tables, seed):
    """The tables with rows lost and whole columns blank or zero, as odd data and failing methods leave them."""
    rng = random.Random(seed)
    damaged = {}
    for name, rows in tables.items():
        share = 1 if name == "stocks" else rng.choice([0, 0.1, 1, 1, 1, 1])
        changes = {
            column: rng.choice([None, 0.0]) if isinstance(value, float) else None
            for column, value in (rows[0] if rows else {}).items()
            if column not in KEYS and rng.random() < 0.15
        }
        damaged[name] = [row | changes for row in rows if rng.random() < share]
    return damaged


@pytest.mark.parametrize("seed", range(4))
def test_gaps_in_the_tables_never_break_a_page(tmp_path, seed):
    tables = thinned(region_tables(), seed)
    write_stock_pages(rows_of(tables, "cod"), PLAIN, tmp_path)
    write_region_pages(tables, PLAIN, tmp_path)
    for page in tmp_path.rglob("*.html"):
        assert not re.search(r"\b(None|nan|inf)\b|@\d|Text\(", visible_text(page))
