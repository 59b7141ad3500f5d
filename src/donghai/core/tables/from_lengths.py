"""Tables of dated lengths, and of the classic analyses of length frequencies."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "dated_lengths": TableSpec(
        "stock year:i date length_cm:f width_cm:f count:f",
        "The fish of `lengths` again, by the date of their sample, for stocks that were sampled through the year.",
    ),
    "length_peaks": TableSpec(
        "stock method time:f length_cm:f score:f",
        "ELEFAN's restructured frequencies, above zero at a peak. `time` is in years; `length_cm` is a class's middle.",
    ),
    "growth_curves": TableSpec(
        "stock method cohort:i time:f length_cm:f", "The fitted length of each cohort, named by its year of birth."
    ),
    "growth_refits": TableSpec(
        "stock method linf:f growth_k:f", "The best growth curve for each resampling of the dated lengths."
    ),
    "catch_curves": TableSpec(
        "stock method year:i length_cm:f age:f observed:f expected:f used:b selectivity:f",
        "The catch curve of the years up to `year`: ln(fish / time in the class) and the line, at each class's "
        "middle. `used` marks the classes in the regression.",
    ),
    "length_cohorts": TableSpec(
        "stock method year:i length_cm:f catch:f entering:f f:f mean_numbers:f weight_kg:f biomass_t:f yield_t:f",
        "Cohort analysis of the years up to `year`, by each class's middle: the fish caught in a year, those that grow "
        "into the class in a year, and those at sea. If the counts were not raised, these are on their scale.",
    ),
    "thompson_bell": TableSpec(
        "stock method multiplier:f catch:f yield_t:f value:f biomass_t:f",
        "The long-term catch in fish and in tonnes, its value, and mean biomass, if every F is multiplied.",
    ),
}
