"""Tables of CPUE standardisation."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "cpue": TableSpec(
        "stock series model year:i index:f se_log:f nominal:f rows:i positive:i trees:f",
        "Standardised CPUE beside the nominal mean, with the numbers of records and of positive ones. `trees` is "
        "the cross-check from boosted trees, if it was asked for.",
    ),
    "cpue_residuals": TableSpec(
        "stock series fitted:f residual:f normal_quantile:f",
        "An even sample of residuals, with the fitted value (log scale) and the quantile expected of a normal.",
    ),
    "cpue_influence": TableSpec(
        "stock series term year:i influence:f",
        "The factor by which each term's make-up raises that year's nominal CPUE: 1 is no influence.",
    ),
    "cpue_space": TableSpec(
        "stock series unit knots:i df:f penalty:f chosen:b cells:i area_km2:f own_grid:b varying beyond:f",
        "The smooth of position: its effective degrees of freedom, and its penalty, `chosen` by REML or given. "
        "`varying` lists the other variables that differ between the grid's cells. `beyond` is the share of the index "
        "from cells that are far from every record, or outside the records' range of a variable.",
    ),
    "cpue_map": TableSpec(
        "stock series x:f y:f area_km2:f relative:f rows:i",
        "Each cell's predicted catch rate over the mean of the grid, averaged over the years, and its records.",
    ),
    "cpue_habitat": TableSpec(
        "stock series habitat preference:f lower:f upper:f effort_share:f",
        "The preference for each class of habitat, with a 95% interval. They add to 1, as the shares of effort do.",
    ),
    "cpue_models": TableSpec(
        "stock series model terms power:f score:f chosen:b",
        "The models tried. `score` is the cross-validated loss, where it was asked for; lower is better.",
    ),
}
