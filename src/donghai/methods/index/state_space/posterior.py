"""Sample a state-space production model, and sum up its posterior."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Fit, IndexFit, Interval, band
from donghai.core.numerics.bimodality import two_groups
from donghai.core.numerics.sampler.hmc import compile_sampler, sample
from donghai.core.stock import Index
from donghai.core.tables import Tables
from donghai.core.text import say
from donghai.methods.covariate_results import covariate_tables
from donghai.methods.index.state_space.density import Terms, log_density
from donghai.methods.index.state_space.specification import Model, Parameters
from donghai.methods.method import FEWEST_INDEX_VALUES
from donghai.populations.production import Production, bmsy_share, fmsy, taper_factor

KEPT_DRAWS = 4_000


def usable_indices(indices: tuple[Index, ...]) -> tuple[tuple[Index, ...], tuple[Issue, ...]]:
    """The indices that are long enough to show a trend, and a warning for each of the rest."""
    usable = tuple(index for index in indices if len(index.years) >= FEWEST_INDEX_VALUES)
    if not usable:
        raise CannotFit(say("No index has {count} values or more.", count=FEWEST_INDEX_VALUES))
    short = [index.name for index in indices if len(index.years) < FEWEST_INDEX_VALUES]
    return usable, tuple(
        Issue("warning", say("The index {index} is left out, as it has too few values.", index=name)) for name in short
    )


def fit_model(
    model: Model,
    chains: int,
    draws: int,
    summary: Callable[[Floats], Interval],
    issues: tuple[Issue, ...],
    rng: np.random.Generator,
    recorded: Floats | None = None,
) -> Fit:
    """`summary` gives the estimates of the parameters. Those that change with time are medians and quantiles.

    `recorded` is the catch, where the model is driven by a smoothed one. With a covariate, r is for its mean, and
    Fmsy, MSY and the population are for its reference years.
    """

    def watch(x: Floats) -> list[Floats]:
        last = model.parameters(x, slice(-1, None))
        msy = last.r * last.k  # up to a factor, which ranks ignore
        effect = [last.effect] if model.effect_prior[1] else []
        return [last.r, last.k, msy, last.b_k[..., 0], *np.moveaxis(last.q, -1, 0), *effect]

    result = sample(log_density, model.terms(), model.first_guess(), watch, chains, draws, rng, model.links())
    # Chains are interleaved, so that any leading part of the draws holds them all.
    thinned = result.draws[:, :: math.ceil(result.convergence.draws / KEPT_DRAWS)].swapaxes(0, 1)
    drawn = model.parameters(thinned.reshape(-1, thinned.shape[-1]))

    reference_r = drawn.r * (model.productivity.at_reference(drawn.effect) if model.productivity else 1.0)
    share, best_f = float(bmsy_share(model.shape)), fmsy(reference_r, model.shape)
    biomass = drawn.b_k * drawn.k[:, None]
    catch_at_fmsy = biomass * best_f[:, None] * taper_factor(drawn.b_k, model.taper)
    f_fmsy = (drawn.catch if recorded is None else recorded) / catch_at_fmsy
    b_k = band(drawn.b_k)
    status = {"b_k": b_k, "b_bmsy": b_k / share, "f_fmsy": band(f_fmsy)}
    if recorded is not None:
        status["f_fmsy_smoothed"] = band(drawn.catch / catch_at_fmsy)
    constants = {"r": drawn.r, "k": drawn.k, "msy": best_f * share * drawn.k, "bmsy": share * drawn.k, "fmsy": best_f}
    constants |= {f"q:{index.name}": q for index, q in zip(model.indices, drawn.q.T, strict=True)}
    population = Production(reference_r, drawn.k, drawn.b_k[:, -1], drawn.process_sd, model.shape, model.taper)
    joint = population.as_draws(drawn.b_k, f_fmsy[:, -1])
    checks = result.convergence.checks()
    issues += _two_peaks(drawn.b_k[:, -1] / share)
    return Fit(
        estimates={
            **{name: summary(values) for name, values in constants.items()},
            **{name: Interval(*rows[:, -1].tolist()) for name, rows in status.items()},
            **({"covariate_effect": Interval.of(drawn.effect)} if model.effect_prior[1] else {}),
        },
        years=model.years,
        trajectories={**status, "b": band(biomass)},
        draws=replace(joint, values=joint.values | {"r": drawn.r}),
        index_fits=tuple(_index_fit(model, drawn, j, biomass) for j in range(len(model.indices))),
        priors=model.priors,
        checks=checks,
        issues=issues + (() if checks[0].outcome == "pass" else (Issue("warning", checks[0].message),)),
        tables=_covariate_tables(model, drawn, summary),
    )


def _two_peaks(b_bmsy: Floats) -> tuple[Issue, ...]:
    if not (groups := two_groups(np.log(b_bmsy))):
        return ()
    low, high = (math.exp(np.median(group)) for group in groups)
    message = say(
        "The data allow two separate answers: B/Bmsy near {low:.2f}, with a probability of {share:.0%}, or near "
        "{high:.2f}. The median does not show this.",
        low=low,
        share=len(groups[0]) / len(b_bmsy),
        high=high,
    )
    return (Issue("warning", message),)


def warm_up() -> None:
    blanks = (kind() if kind in (int, float) else np.zeros((1, 1)) for kind in Terms.__annotations__.values())
    compile_sampler(log_density, Terms._make(blanks))


def _covariate_tables(model: Model, drawn: Parameters, summary: Callable[[Floats], Interval]) -> Tables:
    if not model.productivity:
        return {}
    mean_msy = fmsy(drawn.r, model.shape) * bmsy_share(model.shape) * drawn.k
    by_year = [summary(mean_msy * factors) for factors in model.productivity.yearly(drawn.effect).T]
    return covariate_tables(model.productivity, drawn.effect, by_year)


def _index_fit(model: Model, drawn: Parameters, j: int, biomass: Floats) -> IndexFit:
    index = model.indices[j]
    known = model.known_variance(index)
    observed, variance = np.full(len(model.years), np.nan), np.full(len(model.years), known.mean())
    observed[model.positions(index)], variance[model.positions(index)] = index.values, known
    return IndexFit(index.name, observed, drawn.q[:, [j]] * biomass, np.sqrt(drawn.omega2[:, [j]] + variance))
