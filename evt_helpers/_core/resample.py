"""Draw bootstrap samples in batches, so that memory stays bounded however many are asked for."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .display import progress
from .inputs import Array, warn
from .numerics import chunk_sizes


@dataclass(frozen=True)
class Bootstrap:
    """How to resample: `n_boot` times, "parametric", "nonparametric" or in a "block" of values."""

    n_boot: int
    scheme: str | None  # None for the fit's own default
    block_length: int | None
    rng: np.random.Generator

    @property
    def in_blocks(self) -> bool:
        return self.scheme == "block" or self.block_length is not None

    def resamples(self, x: Array) -> Iterator[Array]:
        """Yield batches of resamples of the data."""
        return resamples(x, self.n_boot, self.block_length, self.rng)


def batches(n_boot: int, width: int) -> Iterator[int]:
    """Yield batch sizes that add up to `n_boot`, with a progress bar if it takes a while."""
    yield from progress(chunk_sizes(n_boot, width), "bootstrap")


def resamples(
    x: Array, n_boot: int, block_length: int | None, rng: np.random.Generator
) -> Iterator[Array]:
    """Yield batches of resamples of `x`, one a row: value by value, or in circular blocks."""
    if block_length is None:
        for size in batches(n_boot, len(x)):
            yield x[rng.integers(len(x), size=(size, len(x)))]
        return
    from arch.bootstrap import CircularBlockBootstrap

    scheme = CircularBlockBootstrap(block_length, x, seed=rng)
    for size in batches(n_boot, len(x)):
        yield x[np.array([scheme.update_indices() for _ in range(size)])]


def binomial_counts(n: int, p: float, size: int, rng: np.random.Generator) -> np.ndarray:
    """Draw binomial counts that a seed fixes on every NumPy.

    `rng.binomial` gives other draws from NumPy 2.5 on. RandomState's sampler is frozen.
    """
    return np.random.RandomState(rng.bit_generator).binomial(n, p, size)


def largest(rows: Array, count: int) -> Array:
    """Return the `count` largest values of each row, the smallest of them first."""
    return np.partition(rows, -count, axis=1)[:, -count:]


def check_refits(fitted: int, drawn: int, advice: str, tolerated: float = 0) -> None:
    """Refuse a simulation if over half its fits failed, and warn above the `tolerated` share."""
    report = f"{drawn - fitted} of {drawn} replicates could not be fitted"
    if fitted < drawn / 2:
        raise ValueError(f"{report}. {advice}")
    if fitted < (1 - tolerated) * drawn:
        warn(f"{report}, and are left out.")
