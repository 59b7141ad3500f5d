"""Production models that are fitted to catch and indices, and the settings that they share."""

from typing import Annotated

from pydantic import Field

Chains = Annotated[int, Field(ge=2, le=8, description="The number of Markov chains.")]
ChainDraws = Annotated[
    int, Field(ge=100, le=10_000, description="Draws a chain. More are taken while the fit has not converged.")
]
ProcessSd = Annotated[
    float, Field(ge=0.01, le=0.5, description="The centre of the prior of the yearly process error, as an SD of ln B.")
]
IndexSd = Annotated[
    float, Field(ge=0.01, le=1, description="The least SD of the log of an index. Its CV and a fitted part add to it.")
]
CatchSd = Annotated[float, Field(ge=0, le=0.5, description="The SD of the log of true over recorded catch.")]
