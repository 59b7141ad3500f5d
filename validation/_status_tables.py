"""Tables of skill, and the reliability plot, for `status`."""

import numpy as np
from measuring import markdown_table
from scipy.stats import binomtest
from support.skill import skill


def _count(right_and_made):
    return "{} of {}".format(*right_and_made) if right_and_made[1] else "none"


COLUMNS = {
    "stocks": lambda found: found.stocks,
    "95% holds": lambda found: f"{found.holds_95:.1%}",
    "80% holds": lambda found: f"{found.holds_80:.1%}",
    "error": lambda found: f"{found.error:.3f}",
    "bias": lambda found: f"{found.bias:+.0%}",
    "Brier": lambda found: f"{found.brier:.3f}",
    "interval score": lambda found: f"{found.interval_score:.2f}",
    "width": lambda found: f"{found.width:.1f}",
    '"very likely" right': lambda found: _count(found.very_likely),
    '"likely" right': lambda found: _count(found.likely),
}
OF_INTERVALS = ("stocks", "95% holds", "80% holds", "error", "bias", "interval score", "width")


def scored(forecasts, stocks, quantity="b_bmsy"):
    """`forecasts` is by stock and quantity."""
    return skill([forecasts[stock][quantity] for stock in stocks], [stock.truth()[quantity] for stock in stocks])


def table(skills, columns=tuple(COLUMNS)):
    rows = [[label, *(COLUMNS[name](found) for name in columns)] for label, found in skills.items()]
    return markdown_table(["", *columns], rows)


def compared(contenders, stocks, quantity="b_bmsy", columns=tuple(COLUMNS)):
    return table({label: scored(forecasts, stocks, quantity) for label, forecasts in contenders.items()}, columns)


def reliability_plot(panels, path):
    """`panels` gives, by title and then by label, the stated probabilities and whether each stock was below Bmsy."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.1), layout="constrained")
    styles = ("#0072b2", "o", -0.006), ("#009e73", "s", 0.006), ("#d55e00", "^", 0)
    for axes, (title, lines) in zip(figure.subplots(1, len(panels), sharey=True), panels.items(), strict=True):
        axes.plot([0, 1], [0, 1], color="0.6", linewidth=1, linestyle="--", label="perfect")
        for (label, (stated, below)), (colour, marker, nudge) in zip(lines.items(), styles, strict=True):
            fifths = np.array_split(np.argsort(stated), 5)
            x, y = np.array([(stated[some].mean(), below[some].mean()) for some in fifths]).T
            limits = [binomtest(below[some].sum(), len(some)).proportion_ci(method="wilson") for some in fifths]
            axes.vlines(x + nudge, *np.transpose(limits), color=colour, alpha=0.35)
            axes.plot(x + nudge, y, color=colour, marker=marker, label=label)
        axes.set(title=title, xlabel="Stated probability of B < Bmsy", xlim=(-0.03, 1.03), ylim=(0, 1))
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set_ylabel("Share assessed below Bmsy")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), frameon=False, loc="outside lower center", ncols=4)
    figure.savefig(path, dpi=90, metadata={"Software": None})
