"""Tables of the sea as a whole."""

from donghai.core.tables.spec import TableSpec

SPECS = {
    "analyses": TableSpec(
        "analysis ran:b note", "Each analysis of several stocks at once: whether it ran and, if not, why."
    ),
}
