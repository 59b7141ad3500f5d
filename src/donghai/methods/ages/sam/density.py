"""The joint negative log density J of the states u and the data, with its derivatives.

Every residual has one form: r = (a state or an observation) − ψ(S), with S = ln Σ exp(z) over the term's parts, and
z = (a state) + a constant + φ(ln F). So one set of derivatives serves every process and every kind of data.
With P the precision and w = P·r, J = ½·r·w + constants, and its Hessian in u is ∇rᵀ·P·∇r + Σ w·∇²r.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from donghai.core.arrays import Floats
from donghai.methods.ages.sam.errors import Precision, sums
from donghai.methods.ages.sam.terms import NONE, Model


class Density:
    """J at one point. `phi` and `psi` each hold a function and its first three derivatives."""

    def __init__(self, model: Model, theta: Floats, precision: Precision, u: Floats) -> None:
        self.model, self.theta, self.precision, self.u = model, theta, precision, u
        terms, parts = model.terms, model.parts
        self.phi = self._fishing()
        sizes = np.exp(u[parts.state] + parts.constant + self.phi[0])
        totals = self._by_term(sizes) + model.has_no_parts
        self.shares, self.log_total = sizes / totals[parts.term], np.log(totals)
        self.psi = self._prediction()
        self.residuals = np.where(terms.state == NONE, terms.observed, u[terms.state]) - self.psi[0]
        self.weighted = model.errors.weighted(precision, self.residuals)
        self.value = (self.residuals @ self.weighted + len(totals) * np.log(2 * np.pi)) / 2 + precision.half_log_det

    def gradient(self) -> Floats:
        return self._by_state(self.weighted)

    def hessian(self) -> Floats:
        model, band = self.model, np.zeros((len(self.u), self.model.width))
        model.linked.add_to(band, self._residual_slopes, self.precision.entries)
        model.each_term.add_to(band, self._total_slopes, self._term_weights)
        model.each_part.add_to(band, self._part_slopes, self._part_weights)
        band[:, 0] += sums(model.parts.log_f, self._part_weights * self.phi[2], len(self.u))
        return band

    def marginal_gradient(self, inverse: Floats, solve: Callable[[Floats], Floats]) -> Floats:
        """At the mode of u, the derivative by θ of J + ½·ln det H, given H⁻¹ in the band and a solver of H.

        This goes backward through `hessian`: each `by_x` is the derivative of ½·trace(H⁻¹·H), with H⁻¹ held, by x.
        """
        model, parts, errors = self.model, self.model.parts, self.model.errors
        w, shares, phi, psi = self.weighted, self.shares, self.phi, self.psi
        by_residual_slope, by_entry = model.linked.slopes(inverse, self._residual_slopes, self.precision.entries)
        by_total_slope, by_term_weight = model.each_term.slopes(inverse, self._total_slopes, self._term_weights)
        by_part_slope, by_part_weight = model.each_part.slopes(inverse, self._part_slopes, self._part_weights)
        half_variance = inverse[parts.log_f, 0] / 2
        by_part_weight += half_variance * phi[2]
        by_total_slope -= psi[1][model.entry_term] * by_residual_slope

        by_mean_weight = self._by_term(by_part_weight * shares)
        by_w = by_term_weight * (psi[1] - psi[2]) - psi[1] * by_mean_weight
        by_psi1 = w * (by_term_weight - by_mean_weight)
        by_psi1 -= sums(model.entry_term, by_residual_slope * self._total_slopes)
        by_psi2 = -w * by_term_weight
        by_own_slope, by_f_slope = by_total_slope[model.part_entry], by_total_slope[model.part_entry + 1]
        by_share = by_own_slope + by_f_slope * phi[1] - by_part_weight * (w * psi[1])[parts.term]
        by_log_total = by_psi1 * psi[2] + by_psi2 * psi[3]
        by_z = shares * (by_share + (by_log_total - self._by_term(shares * by_share))[parts.term])
        by_phi1 = by_part_slope[1::2] + by_f_slope * shares
        by_log_f = by_z * phi[1] + by_phi1 * phi[2] + half_variance * self._part_weights * phi[3]
        by_u = self._by_state(errors.weighted(self.precision, by_w))
        by_u += sums(parts.state, by_z, len(by_u)) + sums(parts.log_f, by_log_f, len(by_u))

        # The mode moves with θ, which adds the derivative of −(H⁻¹·by_u)·∇J.
        shift = solve(by_u)[model.linked.columns]
        by_w -= sums(model.entry_term, self._residual_slopes * shift)
        by_psi1 += w * sums(model.entry_term, self._total_slopes * shift)
        by_psi0 = -w - errors.weighted(self.precision, by_w)
        by_entry += (self.residuals / 2 + by_w)[errors.left] * self.residuals[errors.right]
        return errors.gradient(self.theta, self.precision, by_entry) + self._by_parameter(by_psi0, by_psi1, by_psi2)

    def _fishing(self) -> Floats:
        """φ: the log of the share that survives fishing so far, or for a catch, of the share that is caught."""
        parts, caught = self.model.parts, self.model.caught
        fishing = np.exp(self.u)[parts.log_f]
        phi = np.tile(-parts.exposure * fishing, (4, 1))
        f = fishing[caught]
        z = f + parts.m[caught]
        odds = 1 / np.expm1(z)
        first = f * (odds - 1 / z)
        second = f * f * (1 / (z * z) - odds * (1 + odds))
        third = f * f * f * (odds * (1 + odds) * (1 + 2 * odds) - 2 / (z * z * z))
        phi[:, caught] = np.log(f / z / (1 + odds)), 1 + first, first + second, first + 3 * second + third
        return phi

    def _prediction(self) -> Floats:
        """ψ: a line in S, less the density dependence of recruitment."""
        model, terms, theta = self.model, self.model.terms, np.append(self.theta, 0)  # so that NONE picks 0
        psi = np.zeros((4, len(self.log_total)))
        psi[1] = np.exp(theta)[terms.log_power]
        psi[0] = terms.sign * theta[terms.offset] + psi[1] * self.log_total
        curved, log_b, k = model.crowding
        log_crowding = theta[log_b] + self.log_total[curved]
        if k is None:
            psi[:, curved] -= np.exp(log_crowding)
        else:
            lost = 1 / (1 + np.exp(-k * log_crowding))
            bend = k * lost * (1 - lost)
            psi[:, curved] -= np.logaddexp(0, k * log_crowding) / k, lost, bend, k * bend * (1 - 2 * lost)
        return psi

    def _by_parameter(self, by_psi0: Floats, by_psi1: Floats, by_psi2: Floats) -> Floats:
        model, terms, psi, gradient = self.model, self.model.terms, self.psi, np.zeros(len(self.theta) + 1)
        np.add.at(gradient, terms.offset, terms.sign * by_psi0)
        np.add.at(gradient, terms.log_power, psi[1] * (by_psi0 * self.log_total + by_psi1))
        curved, log_b, _ = model.crowding
        gradient[log_b] += (by_psi0 * (psi[1] - 1) + by_psi1 * psi[2] + by_psi2 * psi[3])[curved].sum()
        return gradient[:-1]

    def _by_term(self, values: Floats) -> Floats:
        return sums(self.model.parts.term, values, len(self.model.has_no_parts))

    def _by_state(self, by_residual: Floats) -> Floats:
        return sums(self.model.linked.columns, self._residual_slopes * by_residual[self.model.entry_term])

    @cached_property
    def _part_slopes(self) -> Floats:
        return np.column_stack([np.ones(len(self.shares)), self.phi[1]]).ravel()

    @cached_property
    def _total_slopes(self) -> Floats:
        slopes = np.zeros(len(self.model.entry_term))
        slopes[self.model.part_entry], slopes[self.model.part_entry + 1] = self.shares, self.shares * self.phi[1]
        return slopes

    @cached_property
    def _residual_slopes(self) -> Floats:
        slopes = -self.psi[1][self.model.entry_term] * self._total_slopes
        slopes[self.model.linked.starts[:-1]] = self.model.terms.state != NONE
        return slopes

    @cached_property
    def _term_weights(self) -> Floats:
        return self.weighted * (self.psi[1] - self.psi[2])

    @cached_property
    def _part_weights(self) -> Floats:
        return -(self.weighted * self.psi[1])[self.model.parts.term] * self.shares
