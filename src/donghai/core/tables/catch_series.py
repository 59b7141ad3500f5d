"""Tables of catch, and of where each value came from."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "catch": TableSpec(
        "stock year:i catch_t:f basis note",
        "Yearly catch. `basis` is `reported`, `scaled`, `interpolated` or `raised`; `note` says how a value that was "
        "not reported came about.",
    ),
    "mean_weights": TableSpec("stock year:i mean_weight_kg:f", "The mean weight of a fish in the catch."),
    "catch_cells": TableSpec(
        "stock year:i area catch_t:f file sheet cell label correction used:b",
        "The cells behind the catch, with the label they stood under and the reason for any correction.",
    ),
    "corrections": TableSpec(
        "file location action target reason cells:i", "The corrections applied, and how many cells each touched."
    ),
    "catch_comparison": TableSpec(
        "stock year:i reported_t:f raised_t:f lower:f upper:f",
        "Reported catch beside catch raised from port samples, in the years that have both.",
    ),
}
