"""Tables of the base fits."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "status": TableSpec(
        "stock method year:i b_bmsy:f f_fmsy:f status p_overfished:f evidence note b_lower:f b_upper:f f_lower:f "
        "f_upper:f evidence_note catch_factor:f calibrated_b_bmsy:f calibrated_lower:f calibrated_upper:f "
        "calibrated_p_overfished:f trend calibrated_status calibrated_p_overfishing:f calibrated_fishing "
        "calibrated_year:i full_assessment:b",
        "A row a stock, in its own last year. The first columns are the base case's, and hold only if its assumptions "
        "do. `p_overfished` is the probability of B < Bmsy. "
        "`evidence` is `prior_driven`, `data_informed` or `conflicting`, for the reason in `evidence_note`. `note` is "
        "a caution on the base case, or why the stock was not assessed. `catch_factor` is true over recorded catch. "
        "The `calibrated_` columns were tested on assessed stocks. `calibrated_status` (B against Bmsy) and "
        "`calibrated_fishing` (F against Fmsy) are `very_likely_below`, `likely_below`, `cannot_be_told`, "
        "`likely_above` or `very_likely_above`. `trend` is the calibrated change in biomass over ten years: "
        "`increasing`, `decreasing` or `uncertain`, and empty without an index. `full_assessment` marks a "
        "converged fit to ages and surveys, with which the pages lead in place of the calibrated status.",
    ),
    "calibrated_classes": TableSpec(
        "stock year:i status probability:f", "The calibrated probability of each class of status, in the last year."
    ),
    "outside_evidence": TableSpec(
        "stock year:i quantity value:f source agrees:b grade relation independent:b compared ours:f ours_lower:f "
        "ours_upper:f note note_zh",
        "Others' findings: a `value`, or a `grade` in words. `ours` is the base case's estimate of the quantity "
        "`compared`, in the same year, with 95% intervals. `agrees` is empty where the two cannot be compared. "
        "`relation` is `same`, `neighbour` or `second_hand`.",
    ),
    "estimates": TableSpec(
        "stock method quantity estimate:f lower:f upper:f unit series",
        "Estimates with 95% intervals; those that change with time are for the last year. `series` names a q's index.",
    ),
    "trajectories": TableSpec(
        "stock method year:i quantity estimate:f lower:f upper:f", "Estimates by year, with 95% intervals."
    ),
    "priors": TableSpec(
        "stock quantity lower:f upper:f year:i origin series",
        "Ranges of `r`, `k` and `q`, and the `start`, `mid` and `end` priors on B/k.",
    ),
    "methods": TableSpec(
        "stock method ran:b headline:b note", "Every method: whether it ran for a stock and, if not, why."
    ),
    "draws": TableSpec(
        "stock method r:f k:f msy:f b_bmsy:f f_fmsy:f",
        "A sample of the joint draws of CMSY and of the base case, for the last year.",
    ),
    "status_chances": TableSpec(
        "stock year:i status chance:f", "The probability of each class of status, by year, from the base case."
    ),
    "index_fits": TableSpec(
        "stock method series year:i observed:f expected:f lower:f upper:f residual:f",
        "Each index (after effort creep) beside the fitted value. `residual` is ln(observed / expected).",
    ),
    "mean_weight_fits": TableSpec(
        "stock method year:i observed:f expected:f lower:f upper:f", "Each mean weight (kg) beside the fitted value."
    ),
    "length_fits": TableSpec(
        "stock method year:i length_cm:f observed:f expected:f",
        "Observed and fitted shares of a year's fish, at the middle of each length class.",
    ),
    "regressions": TableSpec(
        "stock method stratum model curve a:f b:f r2:f p:f mape:f emsy:f msy:f e_opt:f y_opt:f tac:f kept:b reason",
        "Every production regression, in the standard stratum's effort units, and why it was dropped if it was.",
    ),
    "regression_points": TableSpec(
        "stock method stratum model year:i effort:f catch_t:f predicted_t:f b_bmsy:f f_fmsy:f",
        "The years behind each regression that was kept.",
    ),
}
