"""The East China Sea catch against an independent extraction, and how well planted slips are flagged."""

import random
import tempfile
from collections import Counter
from pathlib import Path

from measuring import markdown_table
from support import east_china_sea as sea

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.catch_tables import CatchSettings
from donghai.data.catch import read_catch
from donghai.data.effort import fleet_power
from donghai.data.stock_names import Names


def run(data: Path) -> str:
    return f"{_agreement(data)}\n\n{_flags(data)}"


def _agreement(data: Path) -> str:
    tables, log = sea.read(data)
    log.raise_problems()
    cells, their_cells = sea.provincial_values(data, tables)
    series, their_series = sea.series(data, tables)
    project, files = sea.project_and_files(data)
    power, _ = fleet_power(project.effort_indices["fleet_power"], files, Log())
    their_power = sea.expected_kilowatts(data)

    def same(ours: dict, theirs: dict) -> str:
        keys = ours.keys() | theirs.keys()
        return f"{sum(ours.get(key) == theirs.get(key) for key in keys):,} of {len(keys):,}"

    bases, their_bases = ({key: basis for key, (_, basis) in each.items()} for each in (series, their_series))
    counts, their_counts = (
        " / ".join(str(Counter(each.values())[basis]) for basis in sea.BASIS.values()) for each in (bases, their_bases)
    )
    worst = max(abs(series[key][0] - tonnes) for key, (tonnes, _) in their_series.items())
    rows = [
        ("Provincial values with the same value and cell", same(cells, their_cells)),
        ("Yearly values with the same basis", same(bases, their_bases)),
        ("Reported / scaled / interpolated", f"{counts}, against {their_counts}"),
        ("Largest difference in a yearly value", f"{worst:.2f} t"),
        (
            "Years with the same fleet power",
            same(*({y: round(kw) for y, kw in p.items()} for p in (power, their_power))),
        ),
    ]
    return (
        "## East China Sea catch\n\nThe bundled project's catch, beside a separate, model-checked extraction from the "
        f"same files.\n\n{markdown_table(('Check', 'Measured'), rows)}"
    )


def _flags(data: Path) -> str:
    stocks: dict[str, dict[int, float]] = {}
    real = read_catch(CatchSettings.model_validate("ram/series.csv"), None, Names(None), Files(data), Log())
    for row in real["catch"]:
        stocks.setdefault(row["stock"], {})[row["year"]] = row["catch_t"]
    rng = random.Random(1)
    years = {stock: rng.choice([year for year, tonnes in series.items() if tonnes]) for stock, series in stocks.items()}
    rows = []
    for factor in (1, 10, 0.1, 1000):
        lines = [
            f"{stock},{year},{tonnes * (factor if year == years[stock] else 1)}"
            for stock, series in stocks.items()
            for year, tonnes in series.items()
        ]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "catch.csv").write_text("\n".join(["stock,year,catch_t", *lines]), encoding="utf-8")
            log = Log()
            read_catch(CatchSettings.model_validate("catch.csv"), None, Names(None), Files(Path(folder)), log)
        warned = [issue for issue in log.issues if issue.severity == "warning" and issue.stock]
        named = {issue.stock for issue in warned if str(years[issue.stock]) in issue.message}
        shares = (len(found) / len(stocks) for found in (named, {issue.stock for issue in warned}))
        rows.append(("none" if factor == 1 else f"× {factor:g}", *(f"{share:.0%}" for share in shares)))
    return (
        f"## Warnings about catch\n\nOne random year of each of {len(stocks)} RAM Legacy catch series is multiplied "
        "by a factor.\n\n"
        + markdown_table(("Factor", "That year is named in a warning", "The stock has any warning"), rows)
    )
