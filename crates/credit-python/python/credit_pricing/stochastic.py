"""Paths of diffusions and of jumps at equal steps from time 0 to a horizon. The same seed gives the same array."""

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Numbers, checked_seed, count, numbers
from ._errors import JobError

__all__ = ["cir_paths", "compound_poisson_paths", "gbm_paths", "ornstein_uhlenbeck_paths"]


def cir_paths(
    *, initial: float, speed: float, mean: float, volatility: float, horizon: float, steps: int, paths: int, seed: int
) -> Numbers:
    """dx = speed·(mean − x) dt + volatility·√x dW by Andersen's QE scheme, in the shape (paths, steps + 1)."""
    values = np.zeros((count("paths", paths), count("steps", steps) + 1))
    _native.cir(values, (initial, speed, mean, volatility), horizon, checked_seed(seed))
    return values


def ornstein_uhlenbeck_paths(
    *, initial: float, speed: float, mean: float, volatility: float, horizon: float, steps: int, paths: int, seed: int
) -> Numbers:
    """dx = speed·(mean − x) dt + volatility dW, exactly, in the shape (paths, steps + 1)."""
    values = np.zeros((count("paths", paths), count("steps", steps) + 1))
    _native.ornstein_uhlenbeck(values, (initial, speed, mean, volatility), horizon, checked_seed(seed))
    return values


def gbm_paths(
    *,
    initial: ArrayLike,
    drift: ArrayLike,
    volatility: ArrayLike,
    horizon: float,
    steps: int,
    paths: int,
    seed: int,
    correlation: ArrayLike | None = None,
) -> Numbers:
    """dx = drift·x dt + volatility·x dW, exactly.

    Numbers give the shape (paths, steps + 1). Arrays with one entry for each asset give (paths, assets, steps + 1),
    and take a matrix of `correlation`; without one the assets are independent.
    """
    given = [numbers("initial", initial), numbers("drift", drift), numbers("volatility", volatility)]
    if any(own.ndim > 1 for own in given) or len({own.size for own in given} - {1}) > 1:
        raise JobError("`initial`, `drift` and `volatility` must each be a number, or have one entry for each asset")
    terms = np.stack(np.broadcast_arrays(*given), axis=-1)
    assets = terms.reshape(-1, 3)
    matrix = np.eye(len(assets)) if correlation is None else numbers("correlation", correlation)
    if matrix.ndim != 2:
        raise JobError(f"`correlation` is {correlation!r}, but must be a matrix with a row for each asset")
    values = np.zeros((count("paths", paths), len(assets), count("steps", steps) + 1))
    _native.gbm(values, assets.tolist(), matrix, horizon, checked_seed(seed))
    return values if terms.ndim == 2 else values[:, 0]


def compound_poisson_paths(
    *,
    frequency: float,
    horizon: float,
    steps: int,
    paths: int,
    seed: int,
    mean_size: float | None = None,
    size_deviation: float | None = None,
    sizes: ArrayLike | None = None,
    probabilities: ArrayLike | None = None,
) -> Numbers:
    """The sum of jumps that come `frequency` times a year, exactly, in the shape (paths, steps + 1).

    As in a job, `mean_size` alone gives exponential sizes, and with `size_deviation` normal ones. `sizes` with
    `probabilities` give a discrete law.
    """

    def listed(name: str, given: ArrayLike | None) -> list[float] | None:
        return None if given is None else [float(own) for own in numbers(name, given).ravel()]

    law = (mean_size, size_deviation, listed("sizes", sizes), listed("probabilities", probabilities))
    values = np.zeros((count("paths", paths), count("steps", steps) + 1))
    _native.compound_poisson(values, frequency, law, horizon, checked_seed(seed))
    return values
