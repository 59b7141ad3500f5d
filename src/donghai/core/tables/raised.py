"""Tables raised from port samples."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "raised": TableSpec(
        "stock year:i gear band catch_t:f catch_lower:f catch_upper:f effort_gwd:f effort_lower:f effort_upper:f "
        "cpue:f cpue_lower:f cpue_upper:f trips:i vessels:i fleet_vessels:i coverage:f basis",
        "Catch, effort (GW·d) and CPUE (t per GW·d) by gear and power band. `coverage` is the share of effort that "
        "was sampled; `basis` is `sampled`, `filled` or `missing`.",
    ),
    "raised_totals": TableSpec(
        "stock year:i catch_t:f lower:f upper:f effort_gwd:f coverage:f complete:b season_coverage:f",
        "Raised catch of the whole fleet. `season_coverage` is the share of the fishing months that were sampled or "
        "lie next to one that was. Where it is under 0.8, or a stratum is missing, catch is empty and `complete` is "
        "false.",
    ),
}
