"""Tables of the two models in which stocks eat each other."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "rations": TableSpec(
        "predator year:i age:i ration_kg:f thousands:f file cell",
        "What one predator eats in a year, as read; with its mean numbers, if it has no data at age.",
    ),
    "diets": TableSpec(
        "year:i predator predator_age:i prey prey_age:i value:f file cell",
        "Suitabilities or, with a year, stomach contents, as read.",
    ),
    "predation": TableSpec(
        "stock year:i age:i m1:f m2:f estimated:b numbers:f f:f eaten_t:f catch_t:f",
        "MSVPA's predation mortality `m2` of each prey, with thousands of fish at the start of the year. Where it is "
        "not `estimated`, it is that of the nearest year that is.",
    ),
    "suitabilities": TableSpec(
        "predator predator_age:i prey prey_age:i suitability:f",
        "The suitabilities that MSVPA used or estimated. With other food's, those of a predator age add up to 1.",
    ),
    "spectrum_stocks": TableSpec(
        "stock w_max_g:f w_mat_g:f age_maturity:f model_age_maturity:f m:f predation:f z0:f r_max:f r2:f",
        "The stocks of the size spectrum: their life history, and the model's growth, mortality at maturity, highest "
        "recruitment (eggs a year) and fit.",
    ),
    "spectrum_catch": TableSpec(
        "stock year:i catch_t:f fitted_t:f f:f", "The reported catch beside the size spectrum's, and its shared F."
    ),
    "spectrum_variants": TableSpec(
        "varied value:f settled:b r2:f r2_within:f kappa:f",
        "The size spectrum's fit with one guess `varied`, or none. `r2_within` is about each stock's own mean catch.",
    ),
    "spectrum_scenarios": TableSpec(
        "varied value:f fishery effort:f mesh:f stock catch_ratio:f biomass_ratio:f spawners_ratio:f",
        "Long-term results in the size spectrum, over those of today's fishing. `fishery` is `shared`, or `by_stock` "
        "for F = M from maturity on. A row with no stock is of all together.",
    ),
}
