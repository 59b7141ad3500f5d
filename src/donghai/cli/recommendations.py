"""What `donghai evaluate` prints after the run's own summary."""

from pathlib import Path

from donghai.cli.status_table import MOST_STOCKS, published
from donghai.cli.terminal import Cell, Terminal
from donghai.core.text import say
from donghai.report.language import Text
from donghai.report.numbers import number, percent

STRATEGIES_PAGE = "strategies.html"


def recommend(folder: Path, terminal: Terminal) -> None:
    from donghai.report.strategy_names import OUTCOMES, RULES

    procedures = {(row["stock"], row["procedure"]): row for row in published(folder, "procedures")}
    chinese = {row["stock"]: row["name_zh"] or row["stock"] for row in published(folder, "stocks")}
    rows: list[list[Cell]] = []
    for verdict in published(folder, "recommendations")[:MOST_STOCKS]:
        name = Text(verdict["stock"], chinese[verdict["stock"]])
        if verdict["outcome"] in OUTCOMES:
            rows.append([name, OUTCOMES[verdict["outcome"]], "", "", ""])
            continue
        row = procedures[verdict["stock"], verdict["procedure"]]
        figures = f"{float(row['parameter']):g}", percent(float(row["worst_risk"])), number(float(row["yield_t"]))
        rows.append([name, RULES[row["rule"]], *figures])
    header = say("stock"), say("recommended"), say("parameter"), say("risk"), say("mean catch (t)")
    print("", *terminal.table(header, rows, (2, 3, 4)), "", sep="\n", flush=True)
    terminal.page(folder, STRATEGIES_PAGE)
