"""What readers see in place of the tables' keys. A key that is not known here is shown as it is."""

import re

from donghai.core.findings import implied_range
from donghai.core.stock import Finding
from donghai.core.tables import Row
from donghai.methods import registry
from donghai.report.language import Text, _, joined, message, verbatim
from donghai.report.numbers import Format, chance, number, ratio


class Names(dict[str, Text]):
    def __missing__(self, key: str | None) -> Text:
        return verbatim(key or "")


def stock_name(stock: Row) -> Text:
    name = stock["name"] or stock["stock"]
    return Text(name, stock["name_zh"] or name)


def axis_name(axis: str) -> Text:
    return joined((AXES[part] for part in axis.split(" × ")), verbatim(" × "))


def level_name(level: str | None) -> Text:
    return joined((WORDS.get(part) or message(part) for part in (level or "").split(" × ")), verbatim(" × "))


def stratum_name(stratum: str | None) -> Text:
    """A gear and its power band, as in `pair trawl 200–300 kW`."""
    gear, *band = re.split(r" (?=[<>≤≥\d])", stratum or "", maxsplit=1)
    return joined([WORDS[gear], *band], verbatim(" "))


def finding_text(finding: Row) -> Text:
    """Someone else's value or grade, with what it measures and, if that is not ours, what it stands for."""
    quantity, value = finding["quantity"], finding["value"]
    form = ratio if quantity == "f_z" else number_format(quantity)
    text = joined([FOUND[quantity], value is not None and form(value), GRADES[finding["grade"]]], verbatim(" "))
    if (implied := implied_range(Finding(finding["year"], quantity, value))) and implied.quantity != quantity:
        limits = f"{number(implied.lower, 2)}–{number(implied.upper, 2)}"
        return _("{finding}, or {quantity} {range}", finding=text, quantity=FOUND[implied.quantity], range=limits)
    return text


def gives_range(method: str | None) -> bool:
    """Whether a method's limits are a mere range of fits."""
    return method in registry.METHODS and not registry.METHODS[method].intervals


def interval_name(method: str | None) -> Text:
    return _("Range of the fits") if gives_range(method) else _("95% interval")


def number_format(quantity: str) -> Format:
    if quantity.removeprefix("calibrated_").startswith("p_"):
        return chance
    return ratio if registry.UNITS.get(quantity.removeprefix("calibrated_")) == "ratio" else number


STATUS = Names(
    collapsed=_("Collapsed"),
    grossly_overfished=_("Grossly overfished"),
    overfished=_("Overfished"),
    slightly_overfished=_("Slightly overfished"),
    healthy=_("Healthy"),
    not_assessed=_("Not assessed"),
)
SIDE = Names(
    very_likely_below=_("Very likely below Bmsy"),
    likely_below=_("Likely below Bmsy"),
    cannot_be_told=_("Cannot be told"),
    likely_above=_("Likely above Bmsy"),
    very_likely_above=_("Very likely above Bmsy"),
)
FISHING = Names(  # a high probability of overfishing was often wrong in tests, so its words are a step weaker
    very_likely_above=_("Likely too heavy"),
    likely_above=_("Possibly too heavy"),
    cannot_be_told=_("Cannot be told"),
    likely_below=_("Likely within limit"),
    very_likely_below=_("Very likely within limit"),
)
TREND = Names(increasing=_("Increasing"), decreasing=_("Decreasing"), uncertain=_("No clear trend"))
WORDS_OF_PROBABILITY = _(
    "“Very likely” is a probability of at least 90%, and “likely” of at least two in three. "
    "The probabilities were tested on fully assessed stocks."
)
GRADES = Names(STATUS, low=_("Low"), high=_("High"))
RELATIONS = Names(same=_("This stock"), neighbour=_("Neighbouring population"), second_hand=_("At second hand"))
LIMIT_OF_GRADES = _(
    "The evidence grade says what a base case rests on. A better grade has not been shown to mean a smaller error."
)
EVIDENCE = Names(prior_driven=_("Prior-driven"), data_informed=_("Data-informed"), conflicting=_("Conflicting"))
EVIDENCE_MEANINGS = Names(
    prior_driven=_("The base case mostly repeats what was assumed beforehand; the data add little."),
    data_informed=_("The data, more than the assumptions, decide the base case."),
    conflicting=_("The data, the assumptions or the methods disagree, or the fit failed a check."),
)
OUTCOMES = Names({"pass": _("Pass"), "warn": _("Warn"), "fail": _("Fail")})
ESTIMATED = ("scaled", "interpolated")
BASES = Names(
    reported=_("Reported"),
    raised=_("Raised from samples"),
    scaled=_("Scaled"),
    interpolated=_("Interpolated"),
    sampled=_("Sampled"),
    filled=_("Filled"),
    missing=_("Missing"),
)
METHODS = Names({name: message(method.label) for name, method in registry.METHODS.items()})
METHOD_MEANINGS = Names({name: message(method.summary) for name, method in registry.METHODS.items()})
QUANTITIES = Names(
    {name: message(quantity.label) for name, quantity in registry.QUANTITIES.items()},
    start=_("B/k at the start"),
    mid=_("B/k in between"),
    end=_("B/k at the end"),
)
LEADING_QUANTITIES = (*registry.FOLLOWED, "f_m", "ssb_ssb0")
SHOWN = {name: (*LEADING_QUANTITIES, *method.shows) for name, method in registry.METHODS.items()}
GRID_COLUMNS = (*registry.FOLLOWED[:3], "advice", *registry.FOLLOWED[3:])
SYMBOLS = Names(
    {name: message(registry.QUANTITIES[name].symbol) for name in registry.FOLLOWED},
    r=_("r (per year)"),
    k=_("k (t)"),
    advice=_("Advised catch (t)"),
    calibrated_b_bmsy=_("Calibrated B/Bmsy"),
    calibrated_p_overfished=_("Calibrated P(B < Bmsy)"),
)
FOUND = Names(
    QUANTITIES | {name: verbatim(symbol) for name, symbol in (("b_k", "B/k"), ("f_z", "F/Z"))} | SYMBOLS,
    status=_("Graded"),
)
STEPS = Names(
    old=_("Before"),
    software=_("+ other software"),
    revised_data=_("+ revised data"),
    new_years=_("+ new years"),
    fewer_years=_("+ years removed"),
    outside_evidence=_("+ outside evidence"),
    settings=_("+ changed settings"),
)
LIFE = Names(
    linf_cm=_("Asymptotic length, L∞ (cm)"),
    growth_k=_("Growth coefficient, K (per year)"),
    t0=_("Age at zero length (years)"),
    l50_cm=_("Length at 50% maturity (cm)"),
    l95_cm=_("Length at 95% maturity (cm)"),
    age_maturity=_("Age at maturity (years)"),
    weight_a=_("Length-weight coefficient, a"),
    weight_b=_("Length-weight exponent, b"),
    max_age=_("Oldest age (years)"),
    m=_("Natural mortality, M (per year)"),
    temperature_c=_("Water temperature (°C)"),
)
UNIT_NAMES = Names(
    {
        "t": _("t"),
        "1/year": _("per year"),
        "1/unit": _("per unit of the covariate"),
        "year": _("years"),
        "index/t": _("index per t"),
        "effort": _("effort units"),
        "thousands": _("thousand fish"),
        "input": _("as in the input"),
        "ratio": verbatim(""),
        "probability": verbatim(""),
    }
)
CHECKS = Names(
    {name: message(label) for method in registry.METHODS.values() for name, label in method.checks.items()},
    viable_draws=_("Viable draws"),
    bounds=_("Estimates within bounds"),
    plausible=_("Plausible estimates"),
    length_fit=_("Fit to the lengths"),
    convergence=_("Convergence"),
    r_hat=_("Chains agree (R-hat)"),
    ess=_("Effective sample size"),
    divergences=_("Divergent steps"),
    runs_test=_("Runs test"),
    hindcast_mase=_("Hindcast skill (MASE)"),
    covariate_hindcast=_("Hindcast with the covariate"),
    predictive_check=_("Posterior predictive check"),
    mohn_rho_b=_("Retrospective bias in biomass"),
    mohn_rho_f=_("Retrospective bias in fishing"),
    prior_influence=_("Influence of the prior"),
    interval_width=_("Width of the intervals"),
    prior_conflict=_("Conflict with the prior"),
    range_conflict=_("Conflict with the prior"),
    index_weight=_("Weight of the index"),
    index_age=_("Age of the index"),
    grid_stability=_("Stability across scenarios"),
)
STATISTICS = {"mohn_rho_b": "ρ", "mohn_rho_f": "ρ", "hindcast_mase": "MASE", "runs_test": "p", "predictive_check": "p"}
AXES = Names(
    {
        "end_window": _("Terminal depletion"),
        "start_window": _("Initial depletion"),
        "mid_window": _("Depletion in between"),
        "r_range": _("Range of r"),
        "k_range": _("Range of k"),
        "resilience": _("Resilience"),
        "catch_factor": _("Catch misreporting"),
        "catch_trend": _("Trend in misreporting"),
        "first_year": _("First year"),
        "reported_only": _("Reported years only"),
        "process_error": _("Process error"),
        "effort_creep": _("Effort creep"),
        "index": _("Choice of index"),
        "model": _("Choice of model"),
        "productivity.effect": _("Effect of the covariate"),
        "priors.end": _("Terminal depletion"),
        "life.linf_cm": _("Asymptotic length, L∞"),
        "life.m": _("Natural mortality"),
        "mortality.factor": _("Natural mortality"),
    }
    | {name: message(label) for method in registry.METHODS.values() for name, label in method.axes.items()}
)
WORDS = Names(
    {
        "pelagic": _("Pelagic"),
        "demersal": _("Demersal"),
        "near-demersal": _("Near-demersal"),
        "benthic": _("Benthic"),
        "warm-water": _("Warm-water"),
        "warm-temperate": _("Warm-temperate"),
        "cold-temperate": _("Cold-temperate"),
        "cold-water": _("Cold-water"),
        "otter trawl": _("otter trawl"),
        "pair trawl": _("pair trawl"),
        "shrimp trawl": _("shrimp trawl"),
        "purse seine": _("purse seine"),
        "gill net": _("gill net"),
        "stow net": _("stow net"),
        "falling net": _("falling net"),
        "line": _("line"),
        "lognormal": _("Lognormal"),
        "delta-lognormal": _("Delta-lognormal"),
        "tweedie": verbatim("Tweedie"),
        "schaefer": verbatim("Schaefer"),
        "fox": verbatim("Fox"),
        "pella": verbatim("Pella-Tomlinson"),
        "schnute": verbatim("Schnute"),
        "walters_hilborn": verbatim("Walters-Hilborn"),
        "i_fox": verbatim("I-Fox"),
        "d_fox": verbatim("D-Fox"),
        "beverton_holt": verbatim("Beverton-Holt"),
        "ricker": verbatim("Ricker"),
        "hockey_stick": _("Hockey stick"),
        "none": _("none"),
        "ages": _("At age"),
        "catch": _("Catch"),
        "index": _("Index"),
        "cpue": verbatim("CPUE"),
        "covariate": _("Covariate"),
        "position": _("Position"),
        "habitat": _("Habitat"),
        "lengths": _("Fish measured"),
        "mean_weight": _("Mean weight (kg)"),
        "outside_evidence": _("Outside evidence"),
        "added": _("added"),
        "revised": _("revised"),
        "removed": _("removed"),
        "code": _("Code checksum"),
        "version": _("Version"),
        "seed": _("Random seed"),
    }
)
