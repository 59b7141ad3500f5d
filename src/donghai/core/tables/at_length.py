"""Tables of the models that fit catch, indices and lengths together."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "survey_lengths": TableSpec(
        "stock series year:i length_cm:f width_cm:f count:f", "As `lengths`, for the fish behind the index in `series`."
    ),
    "length_residuals": TableSpec(
        "stock method series year:i length_cm:f observed:f expected:f residual:f",
        "Shares of a year's fish at the middle of each class, with Pearson residuals. `series` is blank for the catch.",
    ),
    "length_selectivity": TableSpec(
        "stock method series length_cm:f selectivity:f", "Selectivity at length. `series` is blank for the fishery."
    ),
    "growth_matrix": TableSpec(
        "stock method from_cm:f to_cm:f share:f",
        "The share of a class that is in each class a year later, by lower edges.",
    ),
}
