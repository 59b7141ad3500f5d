"""Tables of what went in."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "stocks": TableSpec(
        "stock name name_zh scientific_name habitat thermal resilience page trophic_level:f local_trophic_level:f "
        "preferred_temperature_c:f",
        "The stocks. `page` is the name of the stock's page under `stocks/`, without `.html`.",
    ),
    "indices": TableSpec(
        "stock series year:i index:f cv:f role absolute:b note",
        "Abundance indices, before `series.effort_creep` is taken out. `role` is `base` or `scenario` (used only in "
        "the sensitivity grid); `absolute` marks biomass in tonnes; `note` is a caution, such as `crude`.",
    ),
    "lengths": TableSpec(
        "stock year:i length_cm:f width_cm:f count:f", "Length frequencies. `length_cm` is a class's lower edge."
    ),
    "life_history": TableSpec("stock quantity value:f source", "Life history, named as under the `life` settings."),
    "sources": TableSpec("source file origin licence sha256", "Every input file, with its checksum."),
    "receipt": TableSpec(
        "file location label role name reason amount:f unit",
        "What each column and row of the input files was taken as. `role` is `key`, `value`, `error`, `total`, `flag` "
        "or `unused`, and `name` is ours for the column. Rows with the role `sum` lead from a file's figures to ours.",
    ),
    "issues": TableSpec(
        "severity stock file location message",
        "Whatever was dropped, filled, defaulted or looked wrong. `severity` is `info`, `warning` or `error`.",
    ),
    "published": TableSpec(
        "stock method year:i quantity estimate:f", "Published results, to be shown beside ours. Masses are tonnes."
    ),
}
