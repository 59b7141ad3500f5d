"""A quick run of thousands of stocks, and its regional page in a browser."""

import contextlib
import csv
import shutil
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from pathlib import Path

import psutil
from measuring import ROOT, Cost, command_cost, markdown_table

CORES = 2
COUNTS = (200, 2000)
OFFLINE = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
COLUMNS = ("year", "catch_t", "resilience", "habitat", "thermal", "start_lo", "start_hi", "end_lo", "end_hi")


def copies(catch: Path, count: int, folder: Path) -> list[object]:
    """The East China Sea's catch and stock sheet as plain files, with its stocks repeated under new names."""
    tables = {}
    for name, source in (("catch", catch), ("stocks", ROOT / "resources" / "east-china-sea" / "stocks.csv")):
        with source.open(encoding="utf-8-sig") as file:
            tables[name] = list(csv.DictReader(file))
    originals = list(zip(range(count), cycle(row["stock"] for row in tables["stocks"])))
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, ["stock", *(key for key in COLUMNS if key in rows[0])], extrasaction="ignore")
            writer.writeheader()
            for number, stock in originals:
                writer.writerows(row | {"stock": f"{stock}_{number}"} for row in rows if row["stock"] == stock)
    return ["--catch", folder / "catch.csv", "--stocks", folder / "stocks.csv"]


def cost_and_memory(*arguments: object) -> tuple[Cost, float]:
    """With the most megabytes that all its processes held together, looked at once a second."""
    most = 0
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(command_cost, "run", *arguments, "--quick", "--cores", CORES)
        while not running.done():
            with contextlib.suppress(psutil.Error):
                most = max(most, sum(one.memory_info().rss for one in psutil.Process().children(recursive=True)))
            time.sleep(1)
    return running.result(), most / 2**20


def in_a_browser(index: Path, count: int) -> str:
    from playwright.sync_api import sync_playwright

    drawn = "() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE).new_page()
        start = time.perf_counter()
        page.goto(index.as_uri())
        page.evaluate(drawn)
        opened = time.perf_counter()
        page.evaluate("document.querySelector('#status-table thead tr:last-child th:nth-child(3)').click()")
        page.evaluate(drawn)
        done = time.perf_counter()
        cells = page.eval_on_selector_all(
            "#status-table tbody td:nth-child(3)", "all => all.map(td => td.dataset.sort)"
        )
    values = [float(cell) for cell in cells if cell]
    if len(cells) != count or values != sorted(values):
        raise SystemExit("the regional table lacks stocks, or did not sort")
    return (
        f"The regional page of {count:,} stocks has {index.stat().st_size / 1e6:.1f} MB. In Chromium it opens in "
        f"{opened - start:.1f} s, and sorts by B/Bmsy in {done - opened:.1f} s."
    )


def run(data: Path) -> str:
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        command_cost("run", "east-china-sea", "--mirror", data / "mirror", "--quick", "--out", folder / "region")
        for count in COUNTS:
            out = folder / str(count)
            cost, together = cost_and_memory(*copies(folder / "region/tables/catch.csv", count, folder), "--out", out)
            disk = sum(path.stat().st_size for path in out.rglob("*") if path.is_file()) / 1e6
            rows.append([f"{figure:,.0f}" for figure in (count, *cost, together, disk)])
        browser = in_a_browser(out / "index.html", count)
    header = ["stocks", "seconds", "CPU seconds", "largest process (MB)", "all processes (MB)", "disk (MB)"]
    return (
        f"### Many stocks\n\nEach is one `donghai run --quick --cores {CORES}` on the catch series of the East China "
        f"Sea, repeated under new names.\n\n{markdown_table(header, rows)}\n\n{browser}"
    )
