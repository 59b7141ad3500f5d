"""The quantities that methods estimate, and the classes of status. Unlike quantities never share a name."""

from typing import NamedTuple

from donghai.core.text import say


class Quantity(NamedTuple):
    unit: str
    label: str
    symbol: str = ""  # a column's heading; only a result that the sensitivity grid follows has one


# Those that several methods share. A method declares any others itself.
COMMON_QUANTITIES = {
    "b_bmsy": Quantity("ratio", say("Relative biomass, B/Bmsy"), "B/Bmsy"),
    "f_fmsy": Quantity("ratio", say("Fishing pressure, F/Fmsy"), "F/Fmsy"),
    "msy": Quantity("t", say("Maximum sustainable yield, MSY"), say("MSY (t)")),
    "ofl": Quantity("t", say("Overfishing limit, OFL"), say("OFL (t)")),
    "tac": Quantity("t", say("Total allowable catch, TAC"), say("TAC (t)")),
    "r": Quantity("1/year", say("Intrinsic growth rate, r")),
    "k": Quantity("t", say("Carrying capacity, k")),
    "bmsy": Quantity("t", say("Biomass that gives MSY, Bmsy")),
    "fmsy": Quantity("1/year", say("Fishing mortality that gives MSY, Fmsy")),
    "q": Quantity("index/t", say("Catchability, q")),
    "b": Quantity("t", say("Biomass, B")),
    "b_k": Quantity("ratio", say("Depletion, B/k")),
    "shape": Quantity("ratio", say("Shape of the production curve")),
    "covariate_effect": Quantity("1/unit", say("Effect of the covariate, θ")),
    "process_sd": Quantity("ratio", say("Process error (SD)")),
    "m": Quantity("1/year", say("Natural mortality, M")),
    "f": Quantity("1/year", say("Fishing mortality, F")),
    "z": Quantity("1/year", say("Total mortality, Z")),
    "steepness": Quantity("ratio", say("Steepness")),
    "ssb0": Quantity("t", say("Unfished spawning biomass, SSB0")),
    "ssb_ssb0": Quantity("ratio", say("Relative spawning biomass, SSB/SSB0")),
    "spr": Quantity("ratio", say("Spawning potential ratio, SPR"), "SPR"),
    "b_b0": Quantity("ratio", say("Share of unfished biomass, B/B0"), "B/B0"),
    "f_m": Quantity("ratio", "F/M"),
    "m_k": Quantity("ratio", "M/K"),
    "z_k": Quantity("ratio", "Z/K"),
    "f_f40": Quantity("ratio", "F/F40%"),
    "f_fmax": Quantity("ratio", "F/Fmax"),
    "recruitment": Quantity("ratio", say("Relative recruitment")),
    "recruitment_sd": Quantity("ratio", say("Variation of recruitment (SD)")),
    "linf": Quantity("cm", say("Asymptotic length, L∞")),
    "lc": Quantity("cm", say("Length at first capture, Lc")),
    "l_mean": Quantity("cm", say("Mean length")),
    "sl50": Quantity("cm", say("Length at 50% selection")),
    "sl95": Quantity("cm", say("Length at 95% selection")),
}

# Each class holds B/Bmsy below its bound (Liu et al. 2023).
STATUS_BOUNDS = {
    "collapsed": 0.2,
    "grossly_overfished": 0.5,
    "overfished": 0.8,
    "slightly_overfished": 1.0,
    "healthy": float("inf"),
}
VERY_LIKELY, LIKELY = 0.9, 2 / 3  # the least probabilities that these words stand for
CATCH_CLASSES = ("developing", "exploited", "overexploited", "collapsed", "rebuilding")  # of the stock-status plot
NOT_ASSESSED = "not_assessed"


def status_class(b_bmsy: float) -> str:
    return next((name for name, bound in STATUS_BOUNDS.items() if b_bmsy < bound), NOT_ASSESSED)
