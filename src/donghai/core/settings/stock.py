"""All that decides how one stock is fitted."""

from typing import Annotated, Literal

from pydantic import Field

from donghai.core.settings.base import MethodName, OneOrMany, Positive, Settings, Year
from donghai.core.settings.catch_methods import CatchMsySettings, DbsraSettings, DcacSettings, SssSettings
from donghai.core.settings.index_methods import AspicSettings, RegressionSettings
from donghai.core.settings.length_methods import LbbSettings, LbraSettings, LbsprSettings, LimeSettings
from donghai.core.settings.life import LifeHistory, MortalitySettings
from donghai.core.settings.priors import PriorSettings
from donghai.core.settings.production import BsmSettings, CmsySettings, PellaSettings
from donghai.core.settings.trust import AdviceSettings, DiagnosticsSettings, SensitivitySettings


class SeriesSettings(Settings):
    """Which data the methods see, and what is assumed about their bias."""

    first_year: Year | None = Field(None, description="Leave out data before this year.")
    last_year: Year | None = Field(None, description="Leave out data after this year.")
    raised_years: Literal["all", "gaps"] | tuple[Year, Year] = Field(
        "gaps",
        description="When catch comes from port samples: in `gaps` of the reported catch, in `all` years that have "
        "it, or from a first to a last year.",
    )
    reported_only: bool = Field(
        False, description="Use only the span of reported or raised catch, and join its gaps with straight lines."
    )
    catch_factor: Positive = Field(1.0, description="True catch over recorded catch, in the last year.")
    catch_trend: float = Field(0.0, ge=-20, le=20, description="Yearly change of that factor, in percent.")
    effort_creep: float = Field(0.0, ge=0, le=20, description="Yearly gain in fishing power, in percent.")
    absolute_index: bool = Field(False, description="The indices are biomass in tonnes, so that q is near 1.")
    indices: Annotated[tuple[str, ...], OneOrMany] | None = Field(
        None, description="The indices to fit, by name. By default, all that are not scenarios."
    )


class FitSettings(Settings):
    """Each of these may be set for all stocks, or for one under `per_stock`."""

    seed: int = Field(1, ge=0, description="The seed of all random numbers.")
    methods: Literal["auto"] | Annotated[tuple[MethodName, ...], OneOrMany] = Field(
        "auto", description="The methods to run. `auto` runs all that a stock's data allow."
    )
    headline: MethodName | None = Field(None, description="The method that gives the status. By default, the best.")
    series: SeriesSettings = Field(default_factory=SeriesSettings)
    priors: PriorSettings = Field(default_factory=PriorSettings)
    life: LifeHistory = Field(default_factory=LifeHistory)
    mortality: MortalitySettings = Field(default_factory=MortalitySettings)
    cmsy: CmsySettings = Field(default_factory=CmsySettings)
    bsm: BsmSettings = Field(default_factory=BsmSettings)
    pella: PellaSettings = Field(default_factory=PellaSettings)
    aspic: AspicSettings = Field(default_factory=AspicSettings)
    regression: RegressionSettings = Field(default_factory=RegressionSettings)
    catch_msy: CatchMsySettings = Field(default_factory=CatchMsySettings)
    dcac: DcacSettings = Field(default_factory=DcacSettings)
    dbsra: DbsraSettings = Field(default_factory=DbsraSettings)
    sss: SssSettings = Field(default_factory=SssSettings)
    lbspr: LbsprSettings = Field(default_factory=LbsprSettings)
    lbb: LbbSettings = Field(default_factory=LbbSettings)
    lime: LimeSettings = Field(default_factory=LimeSettings)
    lbra: LbraSettings = Field(default_factory=LbraSettings)


class StockSettings(FitSettings):
    """The fit, and what is made of it."""

    sensitivity: SensitivitySettings = Field(default_factory=SensitivitySettings)
    diagnostics: DiagnosticsSettings = Field(default_factory=DiagnosticsSettings)
    advice: AdviceSettings = Field(default_factory=AdviceSettings)
