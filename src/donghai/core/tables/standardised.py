"""Tables of CPUE standardisation."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "cpue": TableSpec(
        "stock series model year:i index:f se_log:f nominal:f rows:i positive:i",
        "Standardised CPUE beside the nominal mean, with the numbers of records and of positive ones.",
    ),
    "cpue_residuals": TableSpec(
        "stock series fitted:f residual:f normal_quantile:f",
        "An even sample of residuals, with the fitted value (log scale) and the quantile expected of a normal.",
    ),
    "cpue_influence": TableSpec(
        "stock series term year:i influence:f",
        "The factor by which each term's make-up raises that year's nominal CPUE: 1 is no influence.",
    ),
    "cpue_models": TableSpec(
        "stock series model terms power:f score:f chosen:b",
        "The models tried. `score` is the cross-validated loss, where it was asked for; lower is better.",
    ),
}
