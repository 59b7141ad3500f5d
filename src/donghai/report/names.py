"""What readers see in place of the tables' keys. A key that is not known here is shown as it is."""

import re

from donghai.core.quantities import UNITS
from donghai.core.tables import Row
from donghai.report.language import Text, _, joined, message, verbatim
from donghai.report.numbers import Format, number, percent, ratio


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


def interval_name(method: str | None) -> Text:
    return _("Range of the fits") if method == "regression" else _("95% interval")


def number_format(quantity: str) -> Format:
    if quantity.startswith("p_"):
        return percent
    return ratio if UNITS.get(quantity) == "ratio" else number


STATUS = Names(
    collapsed=_("Collapsed"),
    grossly_overfished=_("Grossly overfished"),
    overfished=_("Overfished"),
    slightly_overfished=_("Slightly overfished"),
    healthy=_("Healthy"),
    not_assessed=_("Not assessed"),
)
EVIDENCE = Names(prior_driven=_("Prior-driven"), data_informed=_("Data-informed"), conflicting=_("Conflicting"))
EVIDENCE_MEANINGS = Names(
    prior_driven=_("The status mostly repeats what was assumed beforehand; the data add little."),
    data_informed=_("The data, more than the assumptions, decide the status."),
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
METHODS = Names(
    cmsy=verbatim("CMSY"),
    bsm=verbatim("BSM"),
    pella=verbatim("Pella-Tomlinson"),
    aspic=verbatim("ASPIC"),
    regression=_("Regressions"),
    calibrated=_("Calibrated"),
    catch_msy=verbatim("Catch-MSY"),
    dcac=verbatim("DCAC"),
    dbsra=verbatim("DB-SRA"),
    sss=verbatim("SSS"),
    lbspr=verbatim("LBSPR"),
    lbb=verbatim("LBB"),
    lime=verbatim("LIME"),
    lbra=verbatim("LBRA"),
)
METHOD_MEANINGS = Names(
    cmsy=_("Finds the growth rates and stock sizes that could have borne the catches. Its status follows the priors."),
    bsm=_("A Bayesian state-space Schaefer model, fitted to catch and abundance indices."),
    pella=_("A Bayesian state-space model whose production curve need not be symmetric."),
    aspic=_("A production model fitted by maximum likelihood, with all error in the index and bootstrap intervals."),
    regression=_(
        "Regressions of catch rate on effort; the range is that of the fits kept. The equilibrium fits (Schaefer, "
        "Fox) find a high R² even in noise and overstate MSY when a stock is falling: prefer a dynamic fit."
    ),
    calibrated=_("Status from catch alone, learned from fully assessed stocks, which are better managed than most."),
    catch_msy=_("The forerunner of CMSY: MSY from catch and resilience."),
    dcac=_("The mean catch, less what came from depleting the stock. It is a likely sustainable catch, not MSY."),
    dbsra=_("Finds the unfished biomass that leads to an assumed depletion. Depletion is an input, not a result."),
    sss=_(
        "An age-structured model driven by catch; its biomass is that of spawners. Depletion is an input, not a result."
    ),
    lbspr=_("Spawning potential from the lengths in the catch, at equilibrium. SPR is not B/Bmsy."),
    lbb=_("Relative biomass and fishing mortality from the lengths in the catch, at equilibrium."),
    lime=_("Spawning potential from lengths, with recruitment that varies by year. SPR is not B/Bmsy."),
    lbra=_("Mortality from mean length, and the risk that spawning potential is too low. SPR is not B/Bmsy."),
)
QUANTITIES = Names(
    r=_("Intrinsic growth rate, r"),
    k=_("Carrying capacity, k"),
    msy=_("Maximum sustainable yield, MSY"),
    bmsy=_("Biomass that gives MSY, Bmsy"),
    fmsy=_("Fishing mortality that gives MSY, Fmsy"),
    q=_("Catchability, q"),
    b=_("Biomass, B"),
    b_k=_("Depletion, B/k"),
    b_bmsy=_("Relative biomass, B/Bmsy"),
    f_fmsy=_("Fishing pressure, F/Fmsy"),
    start=_("B/k at the start"),
    mid=_("B/k in between"),
    end=_("B/k at the end"),
    shape=_("Shape of the production curve"),
    process_sd=_("Process error (SD)"),
    emsy=_("Effort that gives MSY"),
    e_opt=_("Optimum effort"),
    y_opt=_("Optimum yield"),
    tac=_("Total allowable catch, TAC"),
    dcac=_("Depletion-corrected average catch"),
    ofl=_("Overfishing limit, OFL"),
    m=_("Natural mortality, M"),
    f=_("Fishing mortality, F"),
    z=_("Total mortality, Z"),
    steepness=_("Steepness"),
    ssb0=_("Unfished spawning biomass, SSB0"),
    ssb_ssb0=_("Relative spawning biomass, SSB/SSB0"),
    spr=_("Spawning potential ratio, SPR"),
    b_b0=_("Share of unfished biomass, B/B0"),
    bmsy_b0=verbatim("Bmsy/B0"),
    f_m=verbatim("F/M"),
    m_k=verbatim("M/K"),
    z_k=verbatim("Z/K"),
    f_f40=verbatim("F/F40%"),
    f_fmax=verbatim("F/Fmax"),
    recruitment=_("Relative recruitment"),
    recruitment_sd=_("Variation of recruitment (SD)"),
    p_low_spr=_("Chance that SPR is too low"),
    p_overfishing=_("Chance of overfishing"),
    p_low_ssb=_("Chance that spawning biomass is too low"),
    linf=_("Asymptotic length, L∞"),
    lc=_("Length at first capture, Lc"),
    lc_opt=_("Best length at first capture"),
    l_opt=_("Length of greatest biomass"),
    l_mean=_("Mean length"),
    sl50=_("Length at 50% selection"),
    sl95=_("Length at 95% selection"),
)
LEADING_QUANTITIES = ("b_bmsy", "f_fmsy", "msy", "tac", "dcac", "ofl", "spr", "b_b0", "f_m", "ssb_ssb0")
SYMBOLS = Names(
    b_bmsy=verbatim("B/Bmsy"),
    f_fmsy=verbatim("F/Fmsy"),
    msy=_("MSY ({unit})", unit=_("t")),
    r=_("r (per year)"),
    k=_("k (t)"),
    advice=_("Advised catch (t)"),
    dcac=_("DCAC (t)"),
    ofl=_("OFL (t)"),
    tac=_("TAC (t)"),
    spr=verbatim("SPR"),
    b_b0=verbatim("B/B0"),
)
STEPS = Names(
    old=_("Before"),
    software=_("+ other software"),
    revised_data=_("+ revised data"),
    new_years=_("+ new years"),
    fewer_years=_("+ years removed"),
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
        "index/t": _("index per t"),
        "effort": _("effort units"),
        "ratio": verbatim(""),
    }
)
CHECKS = Names(
    viable_pairs=_("Viable r-k pairs"),
    viable_draws=_("Viable draws"),
    bounds=_("Estimates within bounds"),
    equilibrium=_("Assumed equilibrium"),
    effort_range=_("Range of effort"),
    plausible=_("Plausible estimates"),
    length_fit=_("Fit to the lengths"),
    convergence=_("Convergence"),
    r_hat=_("Chains agree (R-hat)"),
    ess=_("Effective sample size"),
    divergences=_("Divergent steps"),
    runs_test=_("Runs test"),
    hindcast_mase=_("Hindcast skill (MASE)"),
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
        "end_window": _("End depletion"),
        "start_window": _("Start depletion"),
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
        "priors.end": _("End depletion"),
        "cmsy.catch_cv": _("Error in catch"),
        "catch_msy.process_sd": _("Process error"),
        "aspic.model": _("Production curve"),
        "aspic.start": _("Start depletion"),
        "pella.bmsy_k": verbatim("Bmsy/k"),
        "dcac.fmsy_m": verbatim("Fmsy/M"),
        "dcac.index": _("Choice of index"),
        "lbb.m_k": verbatim("M/K"),
        "lbspr.m_k": verbatim("M/K"),
        "life.linf_cm": _("Asymptotic length, L∞"),
        "life.m": _("Natural mortality"),
        "mortality.factor": _("Natural mortality"),
    }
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
        "catch": _("Catch"),
        "index": _("Index"),
        "cpue": verbatim("CPUE"),
        "lengths": _("Fish measured"),
        "added": _("added"),
        "revised": _("revised"),
        "removed": _("removed"),
        "code": _("Code checksum"),
        "version": _("Version"),
        "seed": _("Random seed"),
    }
)
