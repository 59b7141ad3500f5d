from donghai.core.quantities import Quantity
from donghai.core.settings.base import Settings
from donghai.core.text import say
from donghai.methods.index import CatchSd, ChainDraws, Chains, IndexSd, ProcessSd
from donghai.methods.method import CATCH, INDEX, Method, Need


class BsmSettings(Settings):
    """BSM, the Bayesian Schaefer model of catch and indices."""

    chains: Chains = 4
    draws: ChainDraws = 1_000
    process_sd: ProcessSd = 0.05
    index_sd: IndexSd = 0.15
    catch_sd: CatchSd = 0.15


METHOD = Method(
    __name__,
    "BSM",
    say("A Bayesian state-space Schaefer model, fitted to catch and abundance indices."),
    settings=BsmSettings,
    needs=(CATCH, INDEX),
    rank=10,
    leads=Need(
        lambda data, _: data.priors and data.priors.end.given,
        say("BSM is the base case only with a prior on terminal depletion that you give: its default one misleads."),
    ),
    quantities={"f_fmsy_smoothed": Quantity("ratio", say("F/Fmsy from smoothed catch, as in the original program"))},
    priors_from="cmsy",
)
