"""The pages in real Chromium, opened from disk as a user opens them."""

import csv
import os
import re
import shutil
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import sync_playwright
from support.report import changes_tables, region_tables, rows_of, stock_tables

from donghai.core.tables import SPECS, combine
from donghai.report.context import Context
from donghai.report.pages import write_changes_pages, write_region_pages, write_stock_pages

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync"]  # fmt: skip
ODD = '=$a_1$ <b>"鮸"&</b>'
PAGES = [f"{at}{name}.html" for at in ("", "zh/") for name in ("index", "stocks/cod", "stocks/鮸 #1", "changes")]
A4_TEXT_WIDTH = 688  # pixels, inside the margins
CUT_LABELS = """[...document.querySelectorAll('figure text')].filter(text => {
    const own = text.getBoundingClientRect(), frame = text.closest('svg').getBoundingClientRect();
    return own.left < frame.left - 1 || own.right > frame.right + 1 || own.top < frame.top - 2;
}).map(text => text.textContent)"""


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("报告 site")
    odd = stock_tables(ODD, 0.9, 0.8, None, name=ODD, name_zh=ODD, page="鮸 #1")
    odd["indices"] = [row | {"series": ODD} for row in odd["indices"]]
    tables = combine(region_tables(), {name: odd[name] for name in ("stocks", "status", "indices")}, changes_tables())
    context = Context("trial", simulated=True)
    for stock in ("cod", ODD):
        write_stock_pages(rows_of(tables, stock), context, folder)
    for stock in ("hake", "sole", "ling"):
        write_stock_pages({"stocks": rows_of(tables, stock)["stocks"]}, context, folder)
    write_region_pages(tables, context, folder)
    write_changes_pages(tables, context, folder)
    return folder


@pytest.fixture
def visit(browser, site):
    """Open a page. The test fails if anything reaches the console, or asks for more than the page itself."""
    faults, pages = [], []

    def open_page(name, **options):
        page = browser.new_page(offline=True, **options)
        pages.append(page)
        page.on("console", lambda entry: faults.append(entry.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda ask: re.match(r"data:|blob:|file:.*html$", ask.url) or faults.append(ask.url))
        page.goto((site / name).as_uri())
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


def listed_stocks(page):
    return [row.get_attribute("data-stock") for row in page.locator("#status-table tbody tr:visible").all()]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_at_every_width(visit, site, name):
    page = visit(name)
    for media, width in (("screen", 1280), ("screen", 800), ("screen", 340), ("print", A4_TEXT_WIDTH)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate(CUT_LABELS) == []
    assert (site / name).stat().st_size < 2e6

    results = {site / "manifest.json", site / "tables/all-tables.xlsx", *(site / f"tables/{t}.csv" for t in SPECS)}
    for link in map(urlparse, page.evaluate("[...document.links].filter(a => !a.download).map(a => a.href)")):
        target = Path(url2pathname(link.path))
        assert target.is_file() or target in results
        assert not link.fragment or page.locator(f"#{link.fragment}").count() == 1

    figures = page.evaluate("""[...document.querySelectorAll('figure')].map(figure => [
        figure.querySelector('svg').ariaLabel, figure.querySelector('figcaption').firstChild.data.trim(),
        figure.querySelector('a[download]').href.slice(40)])""")
    assert figures and all(map(all, figures))


def test_the_first_screen_answers_four_questions(visit):
    page = visit("index.html", viewport={"width": 1280, "height": 720})
    assert page.locator(".answers .big").all_inner_texts() == ["2 of 4", "0 up, 1 down", "2 of 4", "Not very sure"]
    assert page.locator("#answer-action a").all_inner_texts() == ["Sole", "Cod"]
    assert page.evaluate("document.querySelector('.answers').getBoundingClientRect().bottom") < 720


def test_the_table_sorts_by_value_with_blanks_last(visit):
    page = visit("index.html")
    heading = page.locator("#status-table th", has_text="F/Fmsy")
    heading.click()
    assert listed_stocks(page) == ["hake", ODD, "cod", "sole", "ling"]
    heading.click()
    assert listed_stocks(page) == ["sole", "cod", ODD, "hake", "ling"]
    assert heading.get_attribute("aria-sort") == "descending"


def test_the_table_filters(visit):
    page = visit("index.html")
    page.fill("[name=text]", "鮸")
    assert listed_stocks(page) == ["sole", ODD]
    page.fill("[name=text]", "")
    page.select_option("[name=status]", "overfished")
    assert listed_stocks(page) == ["cod"]
    page.select_option("[name=status]", "likely_above")
    assert listed_stocks(page) == ["hake"]
    page.select_option("[name=status]", "action")
    assert listed_stocks(page) == ["sole", "cod"]


def test_the_pages_read_and_switch_language_without_javascript(visit):
    page = visit("index.html", java_script_enabled=False)
    cells = page.locator("#status-table [data-stock=cod]").inner_text().split()
    assert " ".join(cells) == (
        "Cod ! Likely below Bmsy P(B < Bmsy) 78% Decreasing 0.90 0.63–1.26 Possibly too heavy P(F > Fmsy) 71% "
        "105,000 65,400 Overfished BSM · Data-informed 0.62 0.43–0.87 1.37 0.96–1.92 123,000"
    )
    assert page.locator("button:visible, input:visible").count() == 0
    page.click("text=中文")
    page.click("#status-table >> text=大黄鱼")
    assert page.url.endswith("zh/stocks/cod.html") and "6.54 万吨" in page.inner_text("#summary")
    page.click("text=English")
    assert page.inner_text("h1") == "Cod"


def test_a_stock_page_has_its_parts_in_order_and_the_tables_numbers(visit):
    page = visit("stocks/cod.html")
    assert page.evaluate("[...document.querySelectorAll('section')].map(part => part.id).join(' ')") == (
        "caveats calibrated-status outside data samples cpue priors results methods diagnostics sensitivity "
        "projections provenance"
    )
    assert page.evaluate("document.querySelector('#summary').getBoundingClientRect().bottom") < 720
    assert page.inner_text("#key-b_bmsy").split() == ["B/Bmsy", "0.90", "0.63–1.26", "0.62", "0.43–0.87"]
    assert page.inner_text("#classes tbody tr").split() == ["Collapsed", "8%", "20%"]
    assert " ".join(page.inner_text("#outside-table tbody").split()) == (
        "2018 B/Bmsy 0.22 Neighbouring population B/Bmsy 0.70 0.49–0.98 No Ito 2019 "
        "2001 Graded Low At second hand – Not compared Li 2003"
    )
    for row in stock_tables()["estimates"]:
        if row["method"] == "bsm":
            cells = page.inner_text(f"#results [data-quantity={row['quantity']}]").replace(",", "").split("\t")
            shown = [float(text) for text in (cells[1], *cells[2].split("–"))]
            assert shown == pytest.approx([row["estimate"], row["lower"], row["upper"]], rel=0.005, abs=0.005)
    assert "2 of 4 scenarios (50%)" in page.inner_text("#stability")
    assert page.locator("#matrix-catch tbody tr").nth(1).inner_text().split()[-2:] == ["60%", "2026"]
    assert "species it had not seen" in page.inner_text("#calibrated-status")
    assert page.locator("#checklist .outcome").all_inner_texts() == ["Fail", "Warn", "Pass"]
    assert "SSS\tIt was not asked for." in page.inner_text("#left-out")
    assert "LBSPR" not in page.text_content("#figure-methods-b_bmsy")


@pytest.mark.parametrize("name", ["zh/index.html", "zh/stocks/cod.html", "zh/changes.html"])
def test_no_english_sentence_is_left_on_a_chinese_page(visit, name):
    page = visit(name)
    text = page.evaluate("""[document.querySelector('main').textContent,
        ...[...document.querySelectorAll('[aria-label]')].map(part => part.ariaLabel)].join('|')""")
    assert re.findall(r"[A-Za-z]{2,} [a-z]{2,}(?![a-z_]*\.)", text) == []


@pytest.mark.parametrize("name", ["zh/index.html", "zh/stocks/cod.html"])
def test_chinese_is_drawn_with_the_pages_own_font(visit, name):
    page = visit(name)
    page.evaluate("document.fonts.ready")
    # A Chinese character is a full em wide; the box for a missing one is narrower.
    narrow = page.evaluate("""() => {
        const texts = document.createTreeWalker(document.querySelector('body'), NodeFilter.SHOW_TEXT), found = [];
        while (texts.nextNode()) {
            const text = texts.currentNode, at = text.data.search(/\\p{Script=Han}/u), range = new Range();
            if (at < 0 || text.parentElement.closest('svg')) continue;
            range.setStart(text, at);
            range.setEnd(text, at + 1);
            const width = range.getBoundingClientRect().width;
            if (width && width < 0.9 * parseFloat(getComputedStyle(text.parentElement).fontSize)) found.push(text.data);
        }
        return found;
    }""")
    assert narrow == []


def test_users_text_stays_text_and_figures_can_be_saved(visit, tmp_path):
    page = visit("zh/stocks/鮸 #1.html")
    assert page.inner_text("h1") == ODD
    for kind, button in (("svg", "text=SVG"), ("png", "text=PNG"), ("csv", "a[download]")):
        with page.expect_download() as download:
            page.locator("#figure-indices").locator(button).click()
        download.value.save_as(tmp_path / kind)

    labels = list(ElementTree.parse(tmp_path / "svg").getroot().itertext())
    assert ODD in labels and "模拟数据" in labels and any("@font-face" in label for label in labels)
    with Image.open(tmp_path / "png") as image:
        assert image.info["dpi"] == pytest.approx((300, 300), abs=0.01)
        assert image.width > 1800 and image.convert("L").getextrema() < (60, 255)
        assert image.convert("L").getpixel((image.width // 2, 3)) == 255
    rows = list(csv.DictReader((tmp_path / "csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["index"]) for row in rows] == pytest.approx(
        [r["index"] for r in stock_tables(b_bmsy=0.9)["indices"]]
    )
    assert (rows[0]["series"], rows[0]["simulated"]) == (f"'{ODD}", "True")
