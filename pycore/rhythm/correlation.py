"""The correlation of a series, and the autoregression that has it. Free of scipy."""

import numpy as np

from pycore.recording import Floats


def autocorrelation(centred: Floats, lags: int) -> Floats:
    """At lags 0 … lags − 1, over the whole energy, so that it is always a valid correlation."""
    products = [centred[lag:] @ centred[: len(centred) - lag] for lag in range(lags)]
    return np.array(products) / products[0]


def yule_walker(correlation: Floats) -> Floats:
    """a₁ … aₚ of x(k) + Σ aᵢ·x(k − i) = noise, from the correlation at lags 0 … p."""
    lags = np.arange(len(correlation) - 1)
    toeplitz = correlation[np.abs(lags[:, None] - lags)]
    return -np.linalg.solve(toeplitz, correlation[1:]).astype(np.float64)
