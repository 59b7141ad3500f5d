from typing import Literal

from pydantic import Field

from donghai.core.settings.base import Settings, Year
from donghai.core.text import say
from donghai.methods.index import CatchSd, ChainDraws, Chains, IndexSd, ProcessSd
from donghai.methods.method import ALWAYS, CATCH, INDEX, Method


class PellaSettings(Settings):
    """The Bayesian Pella-Tomlinson model of catch and indices, as in JABBA."""

    chains: Chains = 4
    draws: ChainDraws = 1_000
    bmsy_k: float = Field(0.4, ge=0.2, le=0.8, description="Bmsy/k, which sets the shape: 0.5 is Schaefer, 0.368 Fox.")
    r_of: Literal["schaefer", "jabba"] | None = Field(
        None,
        description="Whose r a given `priors.r` is. With `schaefer`, Fmsy is r/2, as in CMSY and BSM; with `jabba`, "
        "r over the shape. By default `jabba` if this is the `headline` or the only method, and otherwise `schaefer`.",
    )
    process_sd: ProcessSd = 0.05
    process_from: Year | None = Field(None, description="Before this year the process error is held at an SD of 0.01.")
    index_sd: IndexSd = 0.2
    catch_sd: CatchSd = 0.1
    max_b_k: float = Field(1.3, ge=1, le=2, description="The soft upper bound of B/k.")


METHOD = Method(
    __name__,
    "Pella-Tomlinson",
    say("A Bayesian state-space model whose production curve need not be symmetric."),
    settings=PellaSettings,
    needs=(CATCH, INDEX),
    rank=20,
    leads=ALWAYS,
    axes={"pella.bmsy_k": "Bmsy/k"},
)
