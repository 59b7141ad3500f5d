"""Tables of data at age, and of the fits to them."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "at_age": TableSpec(
        "stock role fleet quantity year:i age:i value:f",
        "Data at age, in thousands of fish, kg and tonnes. `role` is `stock`, `fisheries`, `discards` or `surveys`. A "
        "value with no age is for the whole year.",
    ),
    "age_fleets": TableSpec(
        "stock role fleet first_age:i last_age:i plus_group:b timing:f measure shares_by_weight:b "
        "release_mortality:f units_known:b",
        "The ages of the stock and of each fleet. `timing` is a survey's share of the year, and `measure` what its "
        "total measures. Where `units_known` is false, thousands of fish and kg are only assumed.",
    ),
    "age_options": TableSpec(
        "stock file format option value", "The options of a `model.cfg` or ASAP3 file, as settings in JSON."
    ),
    "age_estimates": TableSpec(
        "stock method year:i age:i numbers:f f:f selectivity:f",
        "Thousands of fish at the start of the year, F, and F over the year's highest.",
    ),
    "age_fits": TableSpec(
        "stock method role series year:i age:i observed:f expected:f residual:f",
        "Each observation beside the fitted value. `residual` is in standard deviations; a total has no age.",
    ),
    "surveys_left_out": TableSpec(
        "stock method series year:i ssb:f fbar:f", "Refits of the base case, each without the survey in `series`."
    ),
    "stock_recruit": TableSpec(
        "stock method year:i ssb:f recruits:f", "Each year's recruits, with the spawning biomass that gave them."
    ),
    "recruit_curves": TableSpec(
        "stock method curve a:f b:f sd:f rho:f log_likelihood:f aicc:f steepness:f fmsy:f bmsy:f msy:f determined:b "
        "used:b",
        "The stock-recruit curves, and any MSY under each. `fmsy` is a mean F, as `fbar` is; `bmsy` is SSB.",
    ),
    "reference_points": TableSpec(
        "stock method point fbar:f f_apical:f spr:f yield_per_recruit:f ssb:f catch_t:f used:b",
        "Reference points per recruit (kg), with SSB and catch at mean recruitment, or on the curve for `Fmsy`. "
        "`used` marks the one that the status is measured against.",
    ),
    "per_recruit": TableSpec(
        "stock method fbar:f yield_per_recruit:f spr:f", "Yield per recruit (kg) and SPR, against the mean F."
    ),
}
