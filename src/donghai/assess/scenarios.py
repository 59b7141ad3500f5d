"""Which scenarios to run for a stock: the default grid, each method's own axes, and the user's grids."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from donghai.assess.assess_settings import AssessSettings, Grid
from donghai.assess.base_case import in_order
from donghai.assess.fitting import Fitting
from donghai.assess.series import FEWEST_YEARS, OBSERVED
from donghai.core.errors import InputError, Problem
from donghai.core.priors import Prior, Priors
from donghai.core.settings.overrides import changed
from donghai.core.text import say
from donghai.methods.default_priors import R_RANGES
from donghai.methods.fit_settings import FitSettings
from donghai.methods.method import AGES, CATCH, INDEX, Method
from donghai.methods.registry import METHODS

OPEN_WINDOW = (0.01, 1.0)
# How far each end of a window moves, in units of its width.
WINDOW_SHIFTS = {"much lower": (-0.5, -0.5), "lower": (-0.25, -0.25), "higher": (0.25, 0.25),
                 "much higher": (0.5, 0.5), "wider": (-0.5, 0.5)}  # fmt: skip
LEAST_SHIFT_UNIT = 0.2  # or a narrow window, the boldest assumption of all, would look the safest
RANGE_FACTORS = (0.75, 1.33)
CATCH_FACTORS = (0.8, 1.25, 1.5)
CATCH_TRENDS = (-2.0, -1.0, -0.5, 0.5, 1.0, 2.0)
LATER_STARTS = (0.1, 0.2, 0.33)  # shares of the series
PROCESS_FACTORS = (0.5, 1.5, 2.0)
EXTRA_CREEP = (1.0, 2.0, 3.0)


@dataclass(frozen=True)
class Scenario:
    """`step` is alike for all stocks (`lower`), so that a scenario can be followed across a region; `level` is not."""

    method: str
    axis: str
    step: str
    level: str
    changes: dict[str, Any]
    base_case: bool = True  # it stands for the headline result, though perhaps by another method
    priors: dict[str, Prior] = field(
        default_factory=dict
    )  # scaled as they stand, where a setting would make them given

    @property
    def name(self) -> str:
        return f"{self.axis}:{self.step}"


def scenarios(fitting: Fitting, settings: AssessSettings, base_case: str | None) -> list[Scenario]:
    fits = fitting.fit_all()
    found: list[Scenario] = []
    if settings.sensitivity.default_grid:
        if base_case and CATCH in METHODS[base_case].needs:
            found += _default_grid(fitting, base_case)
        # Models of ages share their axes, so one that is not the base case is only a scenario of it.
        of_ages = [name for name in fits if AGES in METHODS[name].needs and METHODS[name].leads]
        rivals = [name for name in of_ages if name != base_case and base_case in of_ages]
        found += [Scenario(name, "model", name, METHODS[name].label, {}) for name in rivals]
        for name in (name for name in fits if name not in rivals):
            if own_axes := getattr(METHODS[name].module, "axes", None):
                axes = own_axes(fitting.data, fitting.settings)
                found += _expand(Grid.model_construct(axes=axes), name, name == base_case)
    for grid in settings.sensitivity.grids:
        if method := grid.method or base_case:
            found += _expand(grid, method, method == base_case)
    unique: dict[tuple[str, str], Scenario] = {}
    for scenario in found:
        unique.setdefault((scenario.method, repr((scenario.changes, scenario.priors))), scenario)
    return list(unique.values())


def check_grids(settings: AssessSettings, fit_settings: FitSettings, file: str) -> None:
    """Refuse grids that are too large, or that hold a setting or a value that cannot be used."""
    grids, most = settings.sensitivity.grids, settings.sensitivity.max_scenarios
    size = sum((math.prod if grid.design == "factorial" else sum)(map(len, grid.axes.values())) for grid in grids)
    if size > most:
        raise InputError(
            Problem(
                file,
                "sensitivity.grids",
                say("The grids hold {size} scenarios, more than the limit of {most}.", size=size, most=most),
                say("Use fewer values, or raise sensitivity.max_scenarios."),
            )
        )
    for grid in grids:
        for scenario in _expand(grid, "", False):
            changed(fit_settings, scenario.changes, f"{file}, sensitivity.grids")


def _expand(grid: Grid, method: str, base_case: bool) -> Iterator[Scenario]:
    if grid.design == "factorial":
        every = [dict(zip(grid.axes, values, strict=True)) for values in product(*grid.axes.values())]
    else:
        every = [{key: value} for key, values in grid.axes.items() for value in values]
    for changes in every:
        level = " × ".join(map(_shown, changes.values()))
        yield Scenario(method, " × ".join(changes), level, level, changes, base_case)


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ("–" if all(isinstance(item, int | float) for item in value) else ", ").join(map(_shown, value))
    return f"{float(f'{value:.3g}'):.12g}" if isinstance(value, float) else str(value)


Step = tuple[str, str, str, dict[str, Any]]  # axis, step, level, changes


def _is_rival(other: Method, base: Method, fitting: Fitting) -> bool:
    """It fits the same data. The models of ages do, though some need a survey and some only use one."""
    if AGES in base.needs and AGES in other.needs:
        return not other.lacks(fitting.data, fitting.settings)
    return other.needs == base.needs


def _default_grid(fitting: Fitting, base_case: str) -> Iterator[Scenario]:
    for name, other in METHODS.items():
        if other.leads and name != base_case and _is_rival(other, METHODS[base_case], fitting):
            yield Scenario(name, "model", name, other.label, {})
    if priors := fitting.priors_of(base_case):
        yield from (Scenario(base_case, *step) for step in _prior_steps(priors, fitting.data.priors or priors))
        for name, factor in product(("r", "k"), RANGE_FACTORS):
            scaled = {name: getattr(fitting.data.priors, name).times(factor)}
            yield Scenario(base_case, f"{name}_range", f"×{factor:g}", f"×{factor:g}", {}, priors=scaled)
    steps = list(_catch_steps(fitting))
    if process_sd := getattr(getattr(fitting.settings, base_case, None), "process_sd", None):
        steps += [
            (
                "process_error",
                f"×{factor:g}",
                _shown(process_sd * factor),
                {f"{base_case}.process_sd": process_sd * factor},
            )
            for factor in PROCESS_FACTORS
        ]
    yield from (Scenario(base_case, *step) for step in steps)
    yield from _index_scenarios(fitting, base_case)


def _shifted(window: Prior, down: float, up: float) -> tuple[float, float]:
    """At a bound of B/k the window is squeezed, to no less than half its width."""
    width = window.upper - window.lower
    unit = max(width, LEAST_SHIFT_UNIT)
    floor, ceiling = min(window.lower, OPEN_WINDOW[0]), max(window.upper, OPEN_WINDOW[1])
    lower = min(max(window.lower + down * unit, floor), ceiling - width / 2)
    upper = max(min(window.upper + up * unit, ceiling), floor + width / 2)
    return round(lower, 4), round(upper, 4)


def _prior_steps(priors: Priors, stated: Priors) -> Iterator[Step]:
    windows = {name: window for name in ("end", "start", "mid") if (window := getattr(priors, name)).lower}  # in use
    for name, (step, shifts) in product(("end", "start"), WINDOW_SHIFTS.items()):
        if name in windows:
            moved = _shifted(windows[name], *shifts)
            yield f"{name}_window", step, _shown(moved), {f"priors.{name}": moved}
    if "mid" in windows:
        yield "mid_window", "open", _shown(OPEN_WINDOW), {"priors.mid": OPEN_WINDOW, "priors.mid_year": priors.mid.year}

    classes = list(R_RANGES)
    apart = [abs(math.log(math.prod(ends) / (stated.r.lower * stated.r.upper))) for ends in R_RANGES.values()]
    nearest = apart.index(min(apart))
    for step, other in (("higher", nearest - 1), ("lower", nearest + 1)):
        if 0 <= other < len(classes):
            yield "resilience", step, classes[other], {"priors.resilience": classes[other]}


def _catch_steps(fitting: Fitting) -> Iterator[Step]:
    series, catch = fitting.settings.series, fitting.data.catch
    assert catch
    for factor in CATCH_FACTORS:
        yield "catch_factor", f"×{factor:g}", f"×{factor:g}", {"series.catch_factor": series.catch_factor * factor}
    for trend in CATCH_TRENDS:
        yield "catch_trend", f"{trend:+g}%", f"{trend:+g}%", {"series.catch_trend": series.catch_trend + trend}
    # A given prior on initial depletion speaks of the first year, so a later start goes back to the default rule.
    for share in LATER_STARTS:
        dropped = math.ceil(share * len(catch.years))
        if len(catch.years) - dropped >= FEWEST_YEARS:
            year = int(catch.years[dropped])
            yield "first_year", f"{share:.0%} later", str(year), {"series.first_year": year, "priors.start": None}
    observed = [year for year, basis in zip(catch.years.tolist(), catch.basis, strict=True) if basis in OBSERVED]
    if 0 < len(observed) < len(catch.years):
        restart = {"priors.start": None} if observed[0] > catch.years[0] else {}
        yield "reported_only", "yes", f"{observed[0]}–{observed[-1]}", {"series.reported_only": True} | restart


def _index_scenarios(fitting: Fitting, base_case: str) -> Iterator[Scenario]:
    """Each index alone, none, and the indices that are kept for scenarios; and effort creep wherever there is one."""
    with_index = INDEX in METHODS[base_case].needs
    leaders = [one for one in in_order(METHODS.values(), fitting) if CATCH in one.needs]
    method = base_case if with_index else next(one.name for one in leaders if INDEX in one.needs)
    used = [index.name for index in fitting.data.indices]
    spare = [index.name for index in fitting.raw.indices if index.name not in used]
    if with_index:
        yield Scenario(
            next(one.name for one in leaders if one.needs == (CATCH,)),
            "index",
            "none",
            say("no index"),
            {"series.indices": ()},
        )
        for name in used if len(used) > 1 else ():
            yield Scenario(method, "index", name, name, {"series.indices": (name,)})
    if spare:
        yield Scenario(method, "index", "others", ", ".join(spare), {"series.indices": (*used, *spare)})
    if (with_index and not all(index.absolute for index in fitting.data.indices)) or (spare and not with_index):
        indices = {} if with_index else {"series.indices": (*used, *spare)}
        for extra in EXTRA_CREEP:
            creep = fitting.settings.series.effort_creep + extra
            yield Scenario(
                method, "effort_creep", f"+{extra:g}%", f"{creep:g}%", {"series.effort_creep": creep} | indices
            )
