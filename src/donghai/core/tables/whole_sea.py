"""Tables of the sea as a whole."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "analyses": TableSpec(
        "analysis ran:b note", "Each analysis of several stocks at once: whether it ran and, if not, why."
    ),
    "mixed_fishery": TableSpec(
        "effort:f quantity estimate:f lower:f upper:f",
        "All stocks under one `effort`, in units of today's, with 95% intervals: the sustainable catch `yield_t`, "
        "`stocks_below_bmsy`, and the other quantities of docs/ecosystem.md.",
    ),
    "mixed_points": TableSpec(
        "quantity estimate:f lower:f upper:f",
        "Points on those curves, with 95% intervals, such as the multispecies MSY `msy_t` and its effort `msy_effort`.",
    ),
    "binding_stocks": TableSpec(
        "stock year:i fmsy_effort:f lower:f upper:f rule_effort:f p_closed:f p_first:f counted:b",
        "The effort, in units of that of `year`, at which a stock is at Fmsy, and that which the harvest rule allows. "
        "`p_closed` is the probability that it allows none, and `p_first` that this stock allows the least of those "
        "`counted`.",
    ),
    "fleet_efforts": TableSpec(
        "scenario fleet effort:f stopped_by",
        "Fcube: each fleet's effort next year, in units of today's. In the scenario `min`, `stopped_by` is its choke "
        "stock.",
    ),
    "fleet_catches": TableSpec(
        "scenario stock catch_t:f limit_t:f excess_t:f",
        "Fcube: each stock's catch by all fleets. `excess_t` is negative where part of the advised limit is left.",
    ),
    "indicators": TableSpec(
        "year:i indicator value:f",
        "From catch: `mtl`, `mti`, `fib`, `ppr_tc` and `mtc`, and the stocks and catch in each class of the "
        "stock-status plot. `_local` marks local trophic levels, and `_fixed` a fixed set of stocks.",
    ),
}
