"""Tables of the environment and its effect on production."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "environment": TableSpec(
        "stock covariate year:i value:f", "Covariates by year, as read. Those with no `stock` serve all stocks."
    ),
    "covariate_effects": TableSpec(
        "stock method covariate fixed:b effect:f lower:f upper:f prior_sd:f moved:f trend_correlation:f mean_value:f "
        "first_year:i last_year:i reference_value:f factor:f",
        "The effect of one unit of the covariate on the log of production, with 95% intervals unless it is `fixed`. "
        "`moved` is 1 less the overlap of its prior and posterior. `trend_correlation` is that of the covariate with "
        "the year. MSY, Fmsy and the advice are for `reference_value`, its mean from `first_year` to `last_year`, at "
        "which production is `factor` times that at `mean_value`.",
    ),
    "productivity": TableSpec(
        "stock method year:i value:f filled:b msy:f lower:f upper:f",
        "The covariate that acts in each year, and the MSY if it kept that value, with 95% intervals.",
    ),
}
