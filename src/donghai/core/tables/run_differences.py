"""Tables of what changed between two runs. They depend on a folder's history, so they are not among its results."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "compared_runs": TableSpec(
        "side project created last_year:i stocks:i version code simulated:b", "The two runs: `old` and `new`."
    ),
    "changed_values": TableSpec(
        "stock data series year:i change old:f new:f",
        "Values of `catch`, `index`, `cpue`, `lengths` (fish measured) or `outside_evidence` that were `added`, "
        "`revised` or `removed`.",
    ),
    "changed_settings": TableSpec("stock setting old new", "Settings that changed; with no stock, for all stocks."),
    "changed_status": TableSpec(
        "stock old_status new_status old_year:i new_year:i old_method new_method old_evidence new_evidence "
        "old_calibrated_status new_calibrated_status",
        "Each stock in which anything changed. A stock that a run did not hold has no status there.",
    ),
    "changed_estimates": TableSpec(
        "stock quantity old:f new:f noise:f beyond_noise:b",
        "The base case's `b_bmsy`, `f_fmsy`, `msy`, `r` and `k`; the `advice`; `calibrated_b_bmsy` and "
        "`calibrated_p_overfished`. `noise` is the change that another seed alone stays within, 19 times in 20.",
    ),
    "bridge": TableSpec(
        "stock step method year:i status b_bmsy:f f_fmsy:f msy:f b_bmsy_then:f calibrated_p_overfished:f",
        "From the `old` result to the new, one cause at a time: `software`, `revised_data`, `new_years`, "
        "`fewer_years`, `outside_evidence`, `settings`. A cause that did not occur has no row. `b_bmsy_then` is for "
        "the old last year.",
    ),
}
