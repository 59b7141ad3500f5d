"""Tables of how far results can be trusted, what may be caught, and how the region stands."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "sensitivity": TableSpec(
        "stock method scenario axis level quantity estimate:f lower:f upper:f status same_status:b headline:b note "
        "first_year:i year:i healthy_years",
        "A row a scenario and quantity; the scenario `base` is the base fit. `axis` is what was varied and `level` to "
        "what. `headline` marks the scenarios that vary the base case. One that gave no answer has a single "
        "row, with the reason in `note`. The row of `b_bmsy` lists the years in which B >= Bmsy; the quantity `advice` "
        "is the advised catch.",
    ),
    "diagnostics": TableSpec(
        "stock method check series outcome value:f message", "The checklist. `outcome` is `pass`, `warn` or `fail`."
    ),
    "prior_posterior": TableSpec(
        "stock method quantity prior:f prior_lower:f prior_upper:f posterior:f posterior_lower:f posterior_upper:f "
        "moved:f",
        "Prior against posterior for `r`, `k` and the last `b_k`. `moved` is 1 less their overlap: 0 is not at all.",
    ),
    "retrospective": TableSpec(
        "stock method peel:i year:i quantity estimate:f",
        "Recent `b_bmsy` and `f_fmsy`, refitted with the last `peel` years of data left out; peel 0 is the base fit.",
    ),
    "projections": TableSpec(
        "stock method policy level:f year:i catch_t:f b_bmsy:f lower:f upper:f p_biomass:f p_fishing:f p_green:f",
        "The Kobe II matrix. `policy` is `catch` (`level` in tonnes) or `f` (`level` in units of Fmsy). The "
        "probabilities are of B >= Bmsy, of F <= Fmsy and of both.",
    ),
    "rebuilding": TableSpec(
        "stock method policy level:f year:i years:i",
        "The year from which B >= Bmsy keeps the wanted probability, and the years until then; empty if over 50.",
    ),
    "advice": TableSpec(
        "stock method year:i rule catch_t:f lower:f upper:f grid_lower:f grid_upper:f last_catch_t:f evidence note "
        "f_fmsy:f f_lower:f f_upper:f procedure uncapped_t:f recent_catch_t:f effort:f",
        "`catch_t` is the advice: the figure of the `procedure`, `uncapped_t`, with its change from `recent_catch_t` "
        "capped. `lower` and `upper` are 95% intervals of the uncapped catch at the rule's F; `grid_lower` and "
        "`grid_upper` are the least and the most advised in any scenario. `f_fmsy` is the fishing pressure that the "
        "advised catch implies. A procedure that limits `effort` gives it in units of today's.",
    ),
    "region": TableSpec(
        "group year:i quantity estimate:f lower:f upper:f grid_lower:f grid_upper:f stocks:i",
        "Trends for the group `all`, and each `habitat:…` and `thermal:…`. Quantities: `share_<class>` (by the "
        "estimates), `healthy_by_number` and `healthy_by_catch` (from the draws), `catch` and `msy`. `stocks` is how "
        "many stand behind the year. All are from the base cases.",
    ),
    "calibrated_counts": TableSpec(
        "group quantity verdict stocks:i",
        "How many stocks of each group have each `verdict` in the columns `calibrated_status`, `calibrated_fishing` "
        "and `trend` of `status`.",
    ),
}
