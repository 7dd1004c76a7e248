"""Fit the GPD to many samples at once: a row of excesses a sample, padded with zeros.

With theta = xi / scale and a(theta) the mean of ``log(1 + theta y) / theta``, the best scale for
a given theta is a(theta). That leaves one unknown, and the log-likelihood per excess is

    -log(a) - theta * a - 1.

Each row is divided by its largest value, so that units cannot matter and theta > -1. Below
xi = -1 the likelihood is unbounded, so the fit keeps to xi >= -1.

With limits and deductibles, a is the time at risk for each exact value, and the second a is the
mean over the exact values alone. `Excesses` has the weights that say so.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..._core.inputs import Array
from ..._core.numerics import bent_rows


@dataclass(frozen=True)
class Excesses:
    """The values on which a GPD's likelihood depends, each with two weights.

    `at_risk` is 1 for an excess and -1 for a deductible's. `exact` is 1 for an excess that is not
    censored. Both are divided by `count`, the number of those.
    """

    y: Array
    at_risk: Array
    exact: Array
    count: int

    @classmethod
    def of(cls, y: Array, censored: Any = False, entries: Any = ()) -> Self:
        """Weigh excesses, some of them `censored`, and the `entries` that some had to pass."""
        exact = np.r_[np.ones(len(y)) - censored, np.zeros(len(entries))]
        at_risk, count = np.r_[np.ones(len(y)), -np.ones(len(entries))], int(exact.sum())
        return cls(np.r_[y, entries], at_risk / count, exact / count, count)


def _means(y: Array, theta: Array, n: Array, weights: Excesses | None) -> tuple[Array, Array]:
    """Return a and its two derivatives, as the time at risk and then over the exact values."""
    terms = bent_rows(y, theta)
    if weights is None:
        return (means := np.array([v.sum(axis=1) for v in terms]) / n), means
    return terms @ weights.at_risk, terms @ weights.exact


def lmoment_rows(y: Array) -> tuple[Array, Array]:
    """Return xi and scale from the first two L-moments (Hosking and Wallis, 1987)."""
    y = np.sort(y, axis=1)[:, ::-1]
    n = np.count_nonzero(y, axis=1)
    with np.errstate(all="ignore"):
        l1 = y.sum(axis=1) / n
        # n - 1.0 is a float: where integers have 32 bits, their product could overflow.
        l2 = l1 - 2 * (y @ np.arange(y.shape[1], dtype=float)) / (n * (n - 1.0))
        xi = np.where(l2 > 1e-12 * l1, 2 - l1 / l2, np.nan)
    return xi, (1 - xi) * l1


def mle_rows(y: Array, weights: Excesses | None = None) -> tuple[Array, Array, Array]:
    """Return each row's best xi, scale and log-likelihood, or NaN if it has no fit.

    The search is Newton's method, bracketed, in phi = log(1 + theta).
    """
    n = np.array([weights.count]) if weights else np.count_nonzero(y, axis=1)
    top = np.where(n > 0, y.max(axis=1), 1.0)
    y = y / top[:, None]
    xi, scale = lmoment_rows(y)
    rows = np.flatnonzero(np.isfinite(xi))
    phi = np.log1p(np.maximum(xi[rows] / scale[rows], -1 + 1 / n[rows]))
    low, high = np.full(len(rows), -np.inf), np.full(len(rows), np.inf)
    xi, scale, loglik = np.full((3, len(y)), np.nan)

    for _ in range(100):
        if not len(rows):
            break
        theta = np.expm1(phi)
        (a, da, d2a), (c, dc, d2c) = _means(y[rows], theta, n[rows], weights)
        slope = -da / a - c - theta * dc
        curve = (da / a) ** 2 - d2a / a - 2 * dc - theta * d2c
        curve = curve * (1 + theta) + slope  # chain rule; one factor 1 + theta cancels in the step
        step = np.clip(slope / np.maximum(-curve, 1e-300), -1.5, 1.5)
        low, high = np.where(slope > 0, phi, low), np.where(slope > 0, high, phi)
        converged = np.abs(step) < 1e-5  # Newton's next step would be near 1e-10
        phi = phi + step
        outside = ~converged & ((phi <= low) | (phi >= high))
        phi[outside] = (low[outside] + high[outside]) / 2

        move = np.expm1(phi) - theta
        done = converged | (np.isinf(low) & ((theta * a < -1) | (phi < -30)))
        best = np.where(converged, a + move * (da + move * d2a / 2), np.inf)[done]
        xi[rows[done]], scale[rows[done]] = (theta + move)[done] * best, best
        loglik[rows[done]] = (
            -np.log(best) - 1 - ((theta + move) * (c + move * (dc + move * d2c / 2)))[done]
        )
        rows, phi, low, high = rows[~done], phi[~done], low[~done], high[~done]

    # On the bound xi = -1 the law is uniform, and the best scale is the largest excess: 1 here.
    bound = np.isinf(scale) if weights else loglik < 0
    xi[bound], scale[bound], loglik[bound] = -1, 1, 0
    return xi, scale * top, n * (loglik - np.log(top))


def covariance_rows(y: Array, xi: Array, scale: Array, weights: Excesses | None = None) -> Array:
    """Return each row's inverse observed information for (xi, scale); inf where there is none."""
    n = np.array([weights.count]) if weights else np.count_nonzero(y, axis=1)
    top = y.max(axis=1)
    s = scale / top
    theta = np.where(xi > -1, xi / s, 0.0)
    (_, da, d2a), (_, dc, d2c) = _means(y / top[:, None], theta, n, weights)
    i_tt, i_ts, i_ss = 2 * dc + theta * d2c + d2a / s, -da / s**2, 1 / s**2
    determinant = i_tt * i_ss - i_ts**2
    inverse = np.array([[i_ss, -i_ts], [-i_ts, i_tt]]) / (n * determinant)
    jacobian = np.array([[s, theta], [0 * s, top]])
    covariance = np.einsum("ijr,jkr,lkr->ril", jacobian, inverse, jacobian)
    covariance[(xi <= -1) | (determinant <= 0)] = np.inf
    return covariance
