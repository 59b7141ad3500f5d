"""Settings of the operating model that writes the demo's raw files."""

from pydantic import Field

from donghai.core.settings.base import Settings
from donghai.core.settings.table_file import TableFile


class SimulationSettings(Settings):
    """Write simulated raw files before the run. The config names each as `simulated/<file name>`."""

    seed: int = Field(1, ge=0, description="The seed of the simulated data.")
    stocks: TableFile = Field(
        description="A stock sheet, with each stock's `first_year` and prior on initial depletion."
    )
    published: TableFile = Field(description="Published `r`, `k`, `b_k` and `f_fmsy`, for the stocks to follow.")
    histories: TableFile = Field(description="Each stock's year of peak fishing, its survey, ages and life history.")
    fleet: TableFile = Field(description="Vessels by gear and power band, and their catch rate of each sampled stock.")
    slips: TableFile = Field(description="Errors to plant in the yearbook: a `factor` by `year`, `area` and `stock`.")
    areas: tuple[str, ...] = Field(min_length=1, description="The yearbook's provinces.")
