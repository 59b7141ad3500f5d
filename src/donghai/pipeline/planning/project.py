"""A project's config: its files, and the settings of its stocks."""

from typing import Annotated, Any, Literal

from pydantic import Field

from donghai.advice.advice_settings import StockSettings
from donghai.core.settings.at_age import AgeFile
from donghai.core.settings.base import OneOrMany
from donghai.core.settings.catch_tables import CatchSettings, EffortIndex, Source
from donghai.core.settings.food_web import MsvpaSettings
from donghai.core.settings.report import ReportSettings
from donghai.core.settings.simulation import SimulationSettings
from donghai.core.settings.table_file import IndexFile, LengthFile, TableFile
from donghai.ecosystem.ecosystem_settings import EcosystemSettings
from donghai.ecosystem.spectrum import SpectrumSettings
from donghai.sampling.sample_settings import SampleSettings


class Project(StockSettings):
    """The whole config."""

    version: Literal[1] = Field(1, description="The version of this format.")
    name: str = Field("", description="The project's name. By default, the name of the config file.")
    simulated: bool = Field(False, description="Label every page and table as coming from simulated data.")
    simulation: SimulationSettings | None = None
    sources: dict[str, Source] = Field({}, description="Data sets to download, by name.")
    stocks: TableFile | None = Field(
        None, description="The stock sheet. Without it, every name in the data is a stock."
    )
    names: TableFile | None = Field(None, description="Other names of the stocks: the columns `name` and `stock`.")
    catch: CatchSettings | None = None
    indices: Annotated[tuple[IndexFile, ...], OneOrMany] = Field((), description="Tables of abundance indices.")
    effort_indices: dict[str, EffortIndex] = Field({}, description="Indices from the fleet's effort, by name.")
    samples: dict[str, SampleSettings] = Field({}, description="Port samples and survey hauls, by name.")
    lengths: Annotated[tuple[LengthFile, ...], OneOrMany] = Field((), description="Tables of lengths.")
    ages: Annotated[tuple[AgeFile, ...], OneOrMany] = Field((), description="Data at age.")
    environment: Annotated[tuple[TableFile, ...], OneOrMany] = Field(
        (), description="Tables of covariates: a row a year and a column a covariate, for all stocks or by `stock`."
    )
    msvpa: MsvpaSettings | None = None
    published: TableFile | None = Field(None, description="Published results, to show beside ours.")
    outside_evidence: TableFile | None = Field(
        None, description="Others' findings on the stocks, to weigh in the calibrated status and show beside ours."
    )
    per_stock: dict[str, dict[str, Any]] = Field({}, description="Settings for single stocks, by stock.")
    ecosystem: EcosystemSettings = Field(default_factory=EcosystemSettings)
    size_spectrum: SpectrumSettings | None = None
    report: ReportSettings = Field(default_factory=ReportSettings)
