"""Settings of the sea as a whole."""

from typing import Annotated

from pydantic import Field

from donghai.core.settings.base import OneOrMany, Positive, Settings, Year


class EcosystemSettings(Settings):
    """The mixed fishery, and the indicators from catch."""

    mixed_fishery: bool = Field(True, description="The same fleets catch all the stocks. Turn it off if they do not.")
    not_binding: Annotated[tuple[str, ...], OneOrMany] = Field(
        (), description="Stocks that never limit effort, such as one that is protected by other means."
    )
    prices: dict[str, Positive] = Field({}, description="The price of a tonne, by stock, for Fcube's scenario `val`.")
    base_year: Year | None = Field(
        None,
        description="The indicators' fixed set is the stocks with catch in every year from this one. By default, the "
        "first year that gives over half of the stocks.",
    )
