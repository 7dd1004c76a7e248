"""What the fits of the GPD and the GEV have in common: standard errors, and intervals by them."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

import numpy as np

from .._core.arguments import normal_z
from .._core.display import with_errors
from .._core.inputs import FEWEST, Array, Unavailable, warn
from .._core.numerics import propagate, slopes
from ._solvers.quadrature import Grid, Prior
from .dependence import upper_limit
from .fitted import Figure, Fitted
from .intervals import Request
from .model import trial
from .posterior import Posterior, as_prior, posterior_of

_METHODS = {
    "mle": "maximum likelihood",
    "lmoments": "L-moments",
    "penalised": "penalised likelihood, as the record is short",
}


class LikelihoodFit(Fitted):
    """What the GPD and GEV fits share: two estimation methods, standard errors and warnings."""

    xi: float
    loglik: float
    method: str

    @property
    def se(self) -> dict[str, float]:
        """The parameters' standard errors: ``sqrt(diag(V))``, V the inverse observed information.

        Where the sample shows clustering they are larger, unless the fit is `independent`.

        Examples
        --------
        >>> round(evt.fit_gpd(evt.load("rain"), threshold=30).se["xi"], 3)
        0.101
        """
        if self.method == "lmoments":
            raise Unavailable('An L-moment fit has no standard errors; use .interval("xi").')
        errors = np.sqrt(np.diag(self._covariance())).tolist()
        return self._allowing(dict(zip(self._parameters, errors, strict=False)))

    @property
    def aic(self) -> float:
        """Akaike's criterion, ``2 * parameters - 2 * loglik``: for the same data, lower is better.

        Examples
        --------
        >>> round(evt.fit_gev(evt.load("port_pirie")).aic, 2)
        -2.68
        """
        return 2 * len(self._parameters) - 2 * self.loglik

    def posterior(
        self, xi_prior: tuple[float, float] = (0, 10), *, xi_max: float = np.inf
    ) -> Posterior:
        """Return the posterior of the parameters, for credible intervals and predictive figures.

        It is computed on a grid, so it is repeatable and needs no tuning. The prior is flat in the
        location and in the logarithm of the scale. Where the sample shows clustering, it counts as
        fewer independent values: the likelihood is raised to a power below 1.

        Parameters
        ----------
        xi_prior : (float, float)
            The mean and standard deviation of a normal prior for xi, which is cut to xi > -1.
        xi_max : float
            Cut it above too. A predictive expected shortfall is finite only if this is below 1.

        Examples
        --------
        >>> evt.fit_gpd(evt.load("rain"), threshold=30).posterior()
        Posterior of a GPD
          prior of xi  normal, mean 0 and sd 10, above -1
          xi           0.215 (sd 0.11)
          scale        7.396 (sd 0.96)
        """
        return posterior_of(self, as_prior(xi_prior, xi_max))

    def _methods(self) -> tuple[str, ...]:
        return ("bootstrap",) if self.method == "lmoments" else ("profile", "delta", "bootstrap")

    @cached_property
    def _effects(self) -> dict[str, Array]:
        return self._size_effects()

    def _size_effects(self) -> dict[str, Array]:
        """Return each observation's effect on the parameters: the covariance times its scores."""
        centre, size = np.array(list(self.params.values())), len(self._parameters)
        covariance = self._covariance()[:size, :size]
        with np.errstate(all="ignore"):
            errors = np.sqrt(np.diag(covariance))
            scores = slopes(lambda values: self._log_densities(*values), centre, np.diag(errors))
            return dict(zip(self._parameters, covariance / errors @ scores, strict=True))

    def _worth(self, count: int) -> float:
        """Return the number of independent values that `count` fitted ones are worth."""
        widening = max(self._widening(attrgetter(name), 0.95) for name in self._parameters)
        return max(count / widening**2, min(count, FEWEST))

    def _limits(self, request: Request) -> Array:
        if request.method == "delta":
            z = normal_z(request.confidence) * self._widenings(request)
            return self._delta_limits(request, z)
        figures = (partial(request.of, at=point) for point in request.points)
        return np.transpose([self._profile_limits(figure, request) for figure in figures])

    def _profile_limits(self, figure: Figure, request: Request) -> tuple[float, float]:
        """Return a figure's range within z² / 2 of the best fit. Clustering raises z."""
        fixed = request.fixed_rate or request.at is None  # no parameter depends on the rate

        def limit(widening: float) -> float:
            z = widening * normal_z(request.confidence)
            return self._profile(lambda **p: figure(trial(self, **p)), z, fixed)

        widening = self._widening(figure, request.confidence)
        high = upper_limit(limit, figure(self), widening) if request.is_loss else limit(widening)
        return limit(-widening), high

    def _delta_limits(self, request: Request, z: Array) -> Array:
        """Return ``estimate ± z * se``."""
        covariance, estimate = self._covariance(), request.at_points(trial(self))
        if not (np.isfinite(covariance).all() and np.isfinite(estimate).all()):
            raise ValueError(
                f"The delta method needs a finite {request.quantity} and finite standard errors, "
                'and this fit does not have both. Use method="profile" or "bootstrap".'
            )
        names = (*self._parameters, "rate")[: len(covariance)]
        variance = propagate(
            lambda *values: request.at_points(trial(self, **dict(zip(names, values, strict=True)))),
            np.array([getattr(self, name) for name in names]),
            covariance,
        )
        return estimate + np.array([-z, z]) * np.sqrt(np.diag(variance))

    @abstractmethod
    def _log_densities(self, *parameters: float) -> Array:
        """Return each observation's term in the log-likelihood."""

    @abstractmethod
    def _covariance(self) -> Array:
        """Return the covariance matrix of the parameters and, for a GPD, then of the rate."""

    @abstractmethod
    def _profile(self, figure: Callable[..., Array], z: float, fixed_rate: bool) -> float:
        """Return a figure's highest value within z² / 2 of the fit; for z < 0, its lowest."""

    @abstractmethod
    def _grid(self, prior: Prior, coarse: bool) -> Grid:
        """Return the parameters and the posterior weight of each cell of a grid."""

    def _describe(self, law: str, **facts: Any) -> tuple[str, dict[str, Any]]:
        rows = self.params if self.method == "lmoments" else with_errors(self.params, self.se)
        rows = self._rows(facts | rows | {"log-likelihood": f"{self.loglik:.2f}"})
        return f"{law} fitted by {_METHODS[self.method]}", rows


def warn_if_irregular(fit: LikelihoodFit) -> None:
    """Warn of a fit to which the usual theory does not apply."""
    if fit.method == "lmoments":
        if np.isinf(fit.loglik):
            warn(
                f"The L-moment fit (xi = {fit.xi:.2f}) puts an end to the distribution that "
                'the data already pass. Compare it with method="mle".'
            )
    elif fit.xi == -1:
        warn(
            "The best fit lies on the bound xi = -1: the data look cut off at their largest "
            "value. Standard errors do not exist. Check for a cap or a limit in the data."
        )
    elif fit.xi <= -0.5:
        warn(
            f"xi = {fit.xi:.2f} is at or below -0.5, where standard errors fail. Keep to the "
            "default profile interval, which is then a little too narrow; the bootstrap is worse."
        )
