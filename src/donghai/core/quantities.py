"""The quantities that methods estimate, and the classes of status. Unlike quantities never share a name."""

UNITS = {
    "r": "1/year",
    "k": "t",
    "msy": "t",
    "bmsy": "t",
    "fmsy": "1/year",
    "q": "index/t",
    "b": "t",
    "b_k": "ratio",
    "b_bmsy": "ratio",
    "f_fmsy": "ratio",
    "shape": "ratio",
    "process_sd": "ratio",
    "emsy": "effort",
    "e_opt": "effort",
    "y_opt": "t",
    "tac": "t",
    "dcac": "t",
    "ofl": "t",
    "m": "1/year",
    "f": "1/year",
    "z": "1/year",
    "steepness": "ratio",
    "ssb0": "t",
    "ssb_ssb0": "ratio",
    "spr": "ratio",
    "b_b0": "ratio",
    "bmsy_b0": "ratio",
    "f_m": "ratio",
    "m_k": "ratio",
    "z_k": "ratio",
    "f_f40": "ratio",
    "f_fmax": "ratio",
    "recruitment": "ratio",
    "recruitment_sd": "ratio",
    "p_low_spr": "ratio",
    "p_overfishing": "ratio",
    "p_low_ssb": "ratio",
    "linf": "cm",
    "lc": "cm",
    "lc_opt": "cm",
    "l_opt": "cm",
    "l_mean": "cm",
    "sl50": "cm",
    "sl95": "cm",
}

# Each class holds B/Bmsy below its bound (Liu et al. 2023).
STATUS_BOUNDS = {
    "collapsed": 0.2,
    "grossly_overfished": 0.5,
    "overfished": 0.8,
    "slightly_overfished": 1.0,
    "healthy": float("inf"),
}
NOT_ASSESSED = "not_assessed"


def status_class(b_bmsy: float) -> str:
    return next((name for name, bound in STATUS_BOUNDS.items() if b_bmsy < bound), NOT_ASSESSED)
