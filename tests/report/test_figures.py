"""What is drawn is what the table holds."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from support.report import stock_tables

from donghai.report.drawing.axis import Axis
from donghai.report.drawing.chart import Chart, YearChart
from donghai.report.drawing.style import BLUE, DOTS, GREY, SERIES
from donghai.report.figures.both_statuses import of_stock
from donghai.report.figures.cpue_space import CLASSES, density_map
from donghai.report.figures.fits import trajectories
from donghai.report.figures.shapes import kobe_chart
from donghai.report.language import Text
from donghai.report.results import Results


def drawn(chart):
    words = Text("words", "words")
    return chart.finish("name", [], title=words, caption=words, alt=words)


def stretches(picture, **paint):
    """The unbroken parts of the panel's first path of this paint, in the values that the tick labels give them."""
    root = ElementTree.fromstring(picture.svg("en"))
    numbers = [text for text in root.iter("text") if re.fullmatch(r"-?[\d.,]+", text.text)]
    scales = []
    for anchor, place, shift in (("middle", "x", 0), ("end", "y", 4.3)):
        ticks = [text for text in numbers if text.get("text-anchor") == anchor]
        places, values = ([float(text.get(place)) - shift for text in ticks], [text.text for text in ticks])
        scales.append(np.polyfit(places, [float(value.replace(",", "")) for value in values], 1) if ticks else (1, 0))
    slopes, offsets = np.array(scales).T
    path = next(path for path in root.iterfind(".//g[@clip-path]/path") if paint.items() <= path.attrib.items())
    parts = path.get("d").replace("z", "").split("M")[1:]
    return [np.array(part.split(), dtype=float).reshape(-1, 2) * slopes + offsets for part in parts]


def test_the_drawn_line_read_off_its_own_axes_gives_the_table():
    tables = stock_tables()
    method = tables["status"][0]["method"]
    pictures = list(trajectories(Results(tables), method))
    assert pictures
    for picture in pictures:
        rows = [row for row in tables["trajectories"] if (row["method"], row["quantity"]) == (method, picture.name)]
        (line,) = stretches(picture, stroke=BLUE)
        assert line[:, 0] == pytest.approx([row["year"] for row in rows], abs=0.05)
        assert line[:, 1] == pytest.approx([row["estimate"] for row in rows], abs=0.005)
        assert stretches(picture, **{"stroke-dasharray": "4 3"})[0][:, 1] == pytest.approx([1, 1], abs=0.005)
        assert picture.rows == rows


def test_the_picture_of_both_statuses_has_each_interval_on_its_own_bar():
    (picture,) = of_stock(Results(stock_tables()))
    for colour, limits in ((BLUE, [0.63, 1.26]), (GREY, [0.434, 0.868])):
        assert stretches(picture, stroke=colour)[0][:, 0] == pytest.approx(limits, abs=0.005)


def test_each_quarter_of_the_kobe_plot_has_its_place_colour_and_name():
    picture = drawn(kobe_chart(np.ones(1), np.ones(1)))
    texts = ElementTree.fromstring(picture.svg("en")).iter("text")
    places = {text.text: (float(text.get("x")), float(text.get("y"))) for text in texts}
    assert places["2"][1] < places["0"][1]  # of the left axis, which is drawn last: values rise up the page
    red, green = places["Depleted and overfishing"], places["Sustainable"]
    assert red[0] < green[0] and red[1] < green[1]
    assert (places["Depleted"], places["Overfishing"]) == ((red[0], green[1]), (green[0], red[1]))
    middles = {"#f3b8b0": (0.5, 1.5), "#fff8cf": (0.5, 0.5), "#fcd9a8": (1.5, 1.5), "#d3eee2": (1.5, 0.5)}
    for colour, middle in middles.items():
        assert stretches(picture, fill=colour)[0].mean(axis=0) == pytest.approx(middle, abs=0.01)


def test_no_line_or_band_crosses_a_gap():
    chart, years, values = YearChart("y"), np.arange(2000.0, 2005), np.array([1, 2, np.nan, 3, 4])
    chart.plot(years, values, "", {"color": GREY})
    chart.band(years, values - 1, values + 1, "")
    picture = drawn(chart)
    assert np.allclose(stretches(picture, stroke=GREY), [[(2000, 1), (2001, 2)], [(2003, 3), (2004, 4)]], atol=0.01)
    before, after = stretches(picture, fill=BLUE)
    assert np.allclose(before, [(2000, 0), (2001, 1), (2001, 3), (2000, 2)], atol=0.01)
    assert np.allclose(after, [(2003, 2), (2004, 3), (2004, 5), (2003, 4)], atol=0.01)


def test_limits_and_ticks_are_matplotlibs():
    rng, axes = np.random.default_rng(1), Figure().add_subplot()
    for _ in range(100):
        values = (rng.normal(size=3) + rng.choice([0, 5, 100])) * 10 ** rng.uniform(-4, 7)
        axis = Axis(margin=0.05, most_steps=int(rng.integers(2, 9)))
        axis.cover(values)
        (line,) = axes.plot(values)
        axes.relim()
        axes.autoscale()
        low, high = axes.get_ylim()
        line.remove()
        theirs = MaxNLocator(axis.most_steps, steps=[1, 2, 5, 10]).tick_values(low, high)
        assert axis.limits() == pytest.approx((low, high))
        assert list(axis.ticks()) == pytest.approx(list(theirs[(low <= theirs) & (theirs <= high)]))


def test_no_two_ticks_have_one_label():
    rng = np.random.default_rng(2)
    for _ in range(500):
        axis, middle = Axis(margin=0.05, log=rng.random() < 0.5), 10 ** rng.uniform(-6, 9)
        axis.cover(middle * np.array([1, 1 + 10 ** rng.uniform(-5, 6)]))
        ticks = axis.ticks()
        labelled = [float(label.replace(",", "")) for label in ticks.values()]
        assert 2 <= len(ticks) <= 12
        assert labelled == pytest.approx(list(ticks), rel=1e-9)


def test_equal_ratios_are_equally_long_on_a_logarithmic_axis():
    axis = Axis(margin=0, log=True)
    axis.cover(np.array([0.0, 0.1, 10]))
    assert axis.share()([0.1, 1, 10, 0]) == pytest.approx([0, 0.5, 1, np.nan], nan_ok=True)


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("values", [[], [0], [5, 5], [np.nan], [-1, -2], [1, np.inf], [1e-300, 1e300]])
def test_odd_values_give_a_sound_picture(values, log):
    for chart in (Chart("x", "<y> & $"), YearChart("y")):
        if log and not isinstance(chart, YearChart):
            chart.logarithmic()
        for style in (DOTS, *SERIES):
            chart.plot(values, values, "", style)
        svg = drawn(chart).svg("en")
        assert ElementTree.fromstring(svg).tag == "svg"
        assert not re.search(r"\b(nan|inf)\b", svg)


def test_a_map_keeps_its_shapes():
    cells = [{"x": x, "y": y, "area_km2": 1, "rows": 1, "relative": 1} for x in range(120, 130) for y in (59, 60, 61)]
    root = ElementTree.fromstring(density_map("map", "cod", cells, in_degrees=True).svg("en"))
    cell = root.find(f".//path[@fill='{CLASSES['1–2']}']").get("d").split("z")[0][1:]
    wide, high = np.ptp(np.array(cell.split(), dtype=float).reshape(-1, 2), axis=0)
    assert wide / high == pytest.approx(0.5, abs=0.01)  # a degree of longitude, at 60° north
