"""What the course's methods give on a student's own sample, and what the usual mistakes give.

Each list is a generator with the likeliest and cheapest first, so that a judge can stop early.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property, lru_cache, partial
from itertools import chain, islice
from typing import Any

import numpy as np

import evt_helpers as evt
from evt_course.cases.answer_sheet import FEWEST, LARGEST_SHARE, Sheet
from evt_course.cases.loading import unpack
from evt_course.cases.own_sample import LEEWAY, is_genuine, rescaled_days, values_of
from evt_course.cases.simulate import DAYS, LEVEL

COUNTS = (200, 100, 400, 50, 140, 280, 70, 560, 800, 1150)  # exceedances, at the usual thresholds
HILL_SHARE = 0.1  # of the sample. Below that threshold, Hill's bias is plain
BLOCKS = (21, 50, 100, 30, 60, 20, 25, 40, 80)  # days, for a GEV
RUNS = (1, 3, 5, 10)  # quiet days that end a cluster
BOOTSTRAP: dict[str, Any] = {"method": "bootstrap", "n_boot": 200, "seed": 0}

Calculation = Callable[[], Any]


def _each(calculations: Iterable[Calculation]) -> Iterator[Any]:
    """Yield the result of each calculation that the library does not refuse."""
    for calculation in calculations:
        with suppress(ValueError):
            yield calculation()


def _interval(fit: Any, **options: Any) -> Calculation:
    return partial(fit.interval, "value_at_risk", LEVEL, **options)


class Analysis:
    """The sample and the threshold on which a student's later answers are judged.

    A sample that is not genuine gives way to the clean one, an unsound threshold to a usual one.
    """

    def __init__(self, sheet: Sheet, given: np.ndarray, threshold: float, dropped: set[int]):
        truth, self.sheet, self.given, self.asked = sheet["truth"], sheet, given, threshold
        self.losses, self.heavy = unpack(sheet["losses"]), truth["xi"] > 0
        self.clean = self.losses.drop(truth["bad_days"])
        if is_genuine(sheet, given):
            first = DAYS - len(given) + rescaled_days(sheet, given)
            self.sample, self.complete = given, first < sheet["accepted"]["start"][1] + LEEWAY
        elif dropped and is_genuine(sheet, given, dropped):
            self.sample, self.complete = given, False  # question 1 has marked that slip
        else:
            self.sample, self.complete = self.clean.loc[truth["change"] :].to_numpy(), True
        ranked, (lowest, highest) = np.sort(self.sample)[::-1], sheet["accepted"]["threshold"]
        most = int(LARGEST_SHARE * len(ranked))
        self.sound_thresholds = min(lowest, ranked[most]), max(highest, ranked[FEWEST - 1])
        self.usual = [float(ranked[k]) for k in COUNTS if k <= most]
        sound = self.sound_thresholds[0] <= threshold <= self.sound_thresholds[1]
        self.threshold = threshold if sound and threshold < ranked[FEWEST // 2] else self.usual[0]
        self._gpd = cache(partial(evt.fit_gpd, self.sample, limit=np.inf))
        self.posterior = cache(lambda u: self.gpd(u).posterior())

    def gpd(self, u: float, method: str = "mle", independent: bool = False) -> evt.GPDFit:
        """Fit the sample above a threshold, once."""
        return self._gpd(u, method, independent=independent)

    def _hill(self, u: float, independent: bool = False) -> Iterator[evt.HillFit]:
        k = int(np.sum(self.sample > u))
        if self.heavy and k <= HILL_SHARE * len(self.sample) + 1:
            yield from _each([partial(evt.fit_hill, self.sample, k, independent=independent)])

    def _fits(self, u: float) -> Iterator[Any]:
        yield self.gpd(u)
        yield self.gpd(u, "lmoments")
        yield from self._hill(u)

    def _gevs(self) -> Iterator[evt.GEVFit]:
        for size in BLOCKS:
            yield evt.fit_gev(evt.block_maxima(self.sample, size), block_size=size)

    @cached_property
    def _theta(self) -> float:
        return min(evt.extremal_index(self.sample, self.usual[0]), 1)

    def own_shapes(self) -> Iterator[float]:
        """Yield ξ at the student's threshold, by each estimator."""
        yield from (fit.xi for fit in self._fits(self.threshold))
        yield self.posterior(self.threshold).mean["xi"]

    def other_shapes(self) -> Iterator[float]:
        """Yield ξ at the usual thresholds, from the peaks of clusters, and from block maxima."""
        yield from (fit.xi for u in self.usual for fit in self._fits(u))
        peaks = (evt.decluster(self.sample, self.threshold, run).peak for run in RUNS)
        fits = _each(partial(evt.fit_gpd, each, self.threshold, limit=np.inf) for each in peaks)
        yield from (fit.xi for fit in chain(fits, self._gevs()))

    def own_vars(self) -> Iterator[float]:
        """Yield the VaR at the student's threshold, by each estimator."""
        yield from (fit.value_at_risk(LEVEL) for fit in self._fits(self.threshold))
        yield self.posterior(self.threshold).value_at_risk(LEVEL)

    def other_vars(self) -> Iterator[float]:
        """Yield the VaR at the usual thresholds, and from block maxima."""
        yield from (fit.value_at_risk(LEVEL) for u in self.usual for fit in self._fits(u))
        yield from (fit.value_at_risk(LEVEL, theta=self._theta) for fit in self._gevs())
        yield from (self.posterior(u).value_at_risk(LEVEL) for u in self.usual[:4])

    def _both_ways(self, u: float, method: str = "mle") -> Iterator[evt.GPDFit]:
        """Yield the default fit and, if that allows for clustering, the textbook's."""
        yield self.gpd(u, method)
        if self.gpd(u).se != self.gpd(u, independent=True).se:
            yield self.gpd(u, method, independent=True)

    def _by_likelihood(self, u: float) -> Iterator[Calculation]:
        for method in ("delta", "profile"):
            yield from (_interval(fit, method=method) for fit in self._both_ways(u))

    def _by_hill(self, u: float) -> Iterator[Calculation]:
        yield from map(_interval, chain(self._hill(u), self._hill(u, independent=True)))

    def _by_resampling(self, u: float) -> Iterator[Calculation]:
        for method in ("lmoments", "mle"):
            yield from (_interval(fit, **BOOTSTRAP) for fit in self._both_ways(u, method))
        yield _interval(self.gpd(u), block_length=50, **BOOTSTRAP)

    def _further(self) -> Iterator[Calculation]:
        u = self.threshold
        yield _interval(self.posterior(u), fixed_rate=True)  # much quicker, and nearly the same
        yield from self._by_resampling(u)
        for hill in self._hill(u):
            yield _interval(hill, method="asymptotic")
            yield _interval(hill, **BOOTSTRAP)
            yield _interval(hill, block_length=50, **BOOTSTRAP)
        yield _interval(self.gpd(u, "lmoments"), block_length=50, **BOOTSTRAP)
        yield _interval(self.posterior(u))
        yield from chain(*map(self._by_hill, self.usual))
        yield from chain(*map(self._by_likelihood, self.usual))
        yield from chain(*map(self._by_resampling, self.usual[:4]))
        yield from (_interval(fit, theta=self._theta) for fit in islice(self._gevs(), 5))

    def own_intervals(self) -> Iterator[evt.Interval]:
        """Yield the intervals at the student's threshold that need no random numbers."""
        return _each(chain(self._by_hill(self.threshold), self._by_likelihood(self.threshold)))

    def other_intervals(self) -> Iterator[evt.Interval]:
        """Yield the bootstrap's and the posterior's intervals, and then those of other fits."""
        return _each(self._further())

    def _misfits(self) -> Iterator[tuple[str, evt.GPDFit]]:
        """Yield fits to the wrong losses, at the student's threshold and at the same percentile."""
        truth, share = self.sheet["truth"], self.gpd(self.threshold).rate
        wrong = [("absolute", np.abs(self.sample))]
        if truth["change"]:
            wrong += [("both regimes", self.clean.to_numpy())]
        if truth["bad_days"]:
            wrong += [("uncleaned", self.losses.to_numpy()[-n:]) for n in (DAYS, len(self.given))]
        for name, values in wrong:
            fit = partial(evt.fit_gpd, values, limit=np.inf)
            fits = _each([partial(fit, self.asked), partial(fit, quantile=round(1 - share, 2))])
            yield from ((name, each) for each in fits)

    def wrong_shapes(self) -> Iterator[tuple[str, float]]:
        """Yield the name of each usual mistake, with the ξ that it gives."""
        return ((name, fit.xi) for name, fit in self._misfits())

    def wrong_vars(self) -> Iterator[tuple[str, float]]:
        """Yield the name of each usual mistake, with the VaR that it gives."""
        for fit in self._fits(self.threshold):
            yield "shortfall", fit.expected_shortfall(LEVEL)
            yield "no threshold", fit.value_at_risk(LEVEL) - fit.threshold
        fit = self.gpd(self.threshold)
        yield "no rate", evt.GPDTail(fit.threshold, fit.xi, fit.scale, 1).value_at_risk(LEVEL)
        for method in ("linear", "lower", "higher"):
            yield "sample quantile", float(np.quantile(self.sample, LEVEL, method=method))
        yield from ((name, fit.value_at_risk(LEVEL)) for name, fit in self._misfits())

    def at_80_percent(self) -> evt.Interval:
        """Return the default interval at too low a confidence."""
        return _interval(self.gpd(self.threshold), confidence=0.8)()


@lru_cache(maxsize=4)
def _remembered(sheet: str, given: bytes, threshold: float, dropped: frozenset[int]) -> Analysis:
    return Analysis(json.loads(sheet), np.frombuffer(given), threshold, set(dropped))


def analysis(sheet: Sheet, bad_days: Any, sample: Any, threshold: Any) -> Analysis:
    """Return the analysis that these answers describe, whatever they are. Questions share it."""
    dropped = frozenset(int(day) for day in values_of(bad_days)[:LEEWAY] if 0 <= day < DAYS)
    u = next(iter(values_of(threshold)), np.inf)
    given = values_of(sample).tobytes()
    return _remembered(json.dumps(sheet), given, float(u), dropped)
