"""What is drawn is what the table holds."""

import re

import numpy as np
import pytest
from support.report import stock_tables

from donghai.report.figures.both_statuses import of_stock
from donghai.report.figures.fits import trajectories
from donghai.report.results import Results
from donghai.report.style import BLUE, GREY


def test_the_drawn_line_read_off_its_own_axis_gives_the_table():
    tables = stock_tables()
    method = tables["status"][0]["method"]
    pictures = list(trajectories(Results(tables), method))
    assert pictures
    for picture in pictures:
        rows = [row for row in tables["trajectories"] if (row["method"], row["quantity"]) == (method, picture.name)]
        values = np.array([row["estimate"] for row in rows])
        paths = re.findall(r'<path d="([^"]+)"[^>]*style="fill: none; ([^"]*)"', picture.drawing)
        heights = [(np.array(re.findall(r"[-\d.]+", d), dtype=float)[1::2], style) for d, style in paths]
        line = next(y for y, style in heights if BLUE.lower() in style)
        one = next(y[0] for y, style in heights if "dasharray" in style)
        zero = heights[0][0][0]  # the lowest grid line
        assert ((line - zero) / (one - zero))[[0, -1]] == pytest.approx(values[[0, -1]], abs=0.005)
        assert picture.rows == rows


def test_the_picture_of_both_statuses_has_each_interval_on_its_own_bar():
    (picture,) = of_stock(Results(stock_tables()))
    paths = re.findall(r'<path d="([^"]+)"[^>]*style="fill: none; ([^"]*)"', picture.drawing)
    across = [(np.array(re.findall(r"[-\d.]+", d), dtype=float)[::2], style) for d, style in paths]
    zero, one = across[0][0][0], next(x[0] for x, style in across if "dasharray" in style)
    for colour, limits in ((BLUE, [0.63, 1.26]), (GREY, [0.434, 0.868])):
        bar = next(x for x, style in across if colour in style)
        assert (bar - zero) / (one - zero) == pytest.approx(limits, abs=0.005)
