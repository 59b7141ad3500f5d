"""All that decides how one stock is fitted: the common settings, and a section for each method that declares one."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, create_model

from donghai.core.settings.base import OneOrMany
from donghai.core.settings.common import CommonSettings
from donghai.methods.registry import METHODS

if TYPE_CHECKING:
    MethodName = str

    class _WithSections(CommonSettings):
        def __getattr__(self, method: str) -> Any: ...

else:
    MethodName = Literal[*METHODS]
    _SECTIONS = {name: (m.settings, Field(default_factory=m.settings)) for name, m in METHODS.items() if m.settings}
    _WithSections = create_model("_WithSections", __base__=CommonSettings, **_SECTIONS)


class FitSettings(_WithSections):
    methods: Literal["auto"] | Annotated[tuple[MethodName, ...], OneOrMany] = Field(
        "auto", description="The methods to run. `auto` runs all that a stock's data allow."
    )
    headline: MethodName | None = Field(None, description="The method that gives the status. By default, the best.")
