"""Tables of the management strategy evaluation. They have rows only after `donghai evaluate`."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "recommendations": TableSpec(
        "stock outcome procedure catch_procedure year:i last_catch_t:f risk_limit:f low_biomass:f replicates:i years:i "
        "data_lag:i note",
        "From `donghai evaluate`. `outcome` is `recommended`, `none_safe` (then `procedure` is the least risky) or "
        "`not_evaluated`. `catch_procedure` is the best safe one that limits catch. `year` is the first simulated.",
    ),
    "procedures": TableSpec(
        "stock procedure rule parameter:f limits tuned:b new_data safe:b worst_risk:f worst_model yield_t:f "
        "advice_t:f effort:f description",
        "Each procedure that was tested. It `limits` `catch` or `effort`, or is a yardstick (`true_f`). "
        "`worst_risk` is its highest risk of low biomass in any operating model, and "
        "`yield_t` its mean yearly catch in the reference. `new_data` would have to be collected. `advice_t` and "
        "`effort` are its first advice for the real stock.",
    ),
    "strategies": TableSpec(
        "stock operating_model procedure measure estimate:f se:f",
        "Simulated performance: the mean over replicates, and its standard error. docs/strategies.md has the measures.",
    ),
    "operating_models": TableSpec(
        "stock operating_model structure replicates:i unconditioned:f b_bmsy:f lower:f upper:f f_fmsy:f safe_effort:f",
        "Where the simulated stocks start. `structure` is `production`, `ages` (from life history) or `assessment` "
        "(the draws of a fit to ages). `unconditioned` is the share of first draws that did not suit the stock. "
        "`safe_effort` is the most effort, from 0 to 1.5 times today's, that would be safe in that model alone.",
    ),
    "data_gains": TableSpec(
        "stock new_data limits procedure yield_t:f gain_t:f se:f",
        "The best safe procedure if an `index` or `lengths` were collected from now on, and the yearly catch that it "
        "adds to the best without. `limits` is `any`, or `catch` where only catch limits compete. "
        "`procedure` is empty if none is safe even then.",
    ),
    "common_limits": TableSpec(
        "stock rule parameter:f effort:f yield_t:f se:f yield_short_t:f yield_long_t:f risk:f worst_risk:f worst_model "
        "safe:b",
        "A stock under each limit that is tested for all: a share of today's effort, or months added to the closed "
        "season. Yields and `risk` are those of the reference model.",
    ),
    "fleet_limits": TableSpec(
        "rule parameter:f effort:f yield_t:f se:f yield_short_t:f yield_long_t:f stocks:i low_stocks:f safe_stocks:i "
        "safe:b recommended:b choke_stock choke_risk:f",
        "Those limits, acting on all stocks at once. `low_stocks` is the expected number at low biomass in the "
        "reference model, and `se` an upper bound. `choke_stock` has the highest `worst_risk` of those that may bind.",
    ),
    "futures": TableSpec(
        "stock procedure year:i b_bmsy:f b_lower:f b_upper:f catch_t:f catch_lower:f catch_upper:f mean_catch_t:f "
        "p_low:f",
        "Simulated years in the reference model: medians with 80% intervals, and the probability of low biomass.",
    ),
}
