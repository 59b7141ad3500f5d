"""The figure of what changed between two runs."""

from collections.abc import Iterator

import numpy as np

from donghai.report.drawing.chart import ListChart, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, DOTS, GREY
from donghai.report.language import _, listed
from donghai.report.names import QUANTITIES, Names
from donghai.report.numbers import ratio
from donghai.report.results import Results, having

MOST_STOCKS = 25


def moves(results: Results, names: Names) -> Iterator[Picture]:
    rows = having(results.rows("changed_estimates", quantity="b_bmsy"), "old", "new")
    if len(rows) < 2:
        return
    shown = sorted(rows, key=lambda row: -abs(row["new"] - row["old"]))[:MOST_STOCKS]
    chart = ListChart(QUANTITIES["b_bmsy"], [names[row["stock"]] for row in shown], row_height=18)
    places, old, new = np.arange(len(shown)), column(shown, "old"), column(shown, "new")
    chart.ranges(places, old, new, {"color": GREY})
    chart.plot(old, places, _("Before"), DOTS | {"color": GREY, "markerfacecolor": "white", "markersize": 6})
    chart.plot(new, places, _("Now"), DOTS | {"color": BLUE, "markersize": 6})
    chart.upright(1)
    chart.x.fix(0)
    yield chart.finish(
        "moves",
        rows,
        title=_("The largest moves in B/Bmsy"),
        caption=_("Each run is shown in its own last year. A stock to the right of the dashed line is healthy."),
        alt=listed(
            _("{name}: {value}", name=names[row["stock"]], value=f"{ratio(row['old'])} → {ratio(row['new'])}")
            for row in shown
        ),
    )
