"""Gaussian classes with one covariance: the model behind the discriminant and decision rules."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from pycore.recording import Floats

Labels = NDArray[np.intp]

WILD_SPREADS = 5.0
"""Robust standard deviations from a group's median that ordinary scatter does not reach."""
TESTS_PER_FEATURE = 10
"""The usual rule of thumb for a covariance that can be taken as it is."""
MOST_SHRINKAGE = 0.5
"""How far the correlations are pulled towards zero as the group shrinks to nothing."""
LEAST_SHRINKAGE = 1e-6
"""Keeps the covariance invertible when one feature repeats another."""
LEAST_SPREAD_SHARE = 0.02
"""A feature that only differs between classes gets this share of its whole spread within them."""


@dataclass(frozen=True, eq=False)
class GaussianClasses:
    means: Floats
    """One row a class."""
    covariance: Floats

    def solve(self, vectors: Floats) -> Floats:
        """R⁻¹ applied to each row, in standard units so that seconds and ms² may be mixed."""
        spread = np.sqrt(np.diag(self.covariance))
        correlation = self.covariance / np.outer(spread, spread)
        return np.linalg.solve(correlation, (vectors / spread).T).T / spread

    def linear_scores(self) -> tuple[Floats, Floats]:
        """Weights and intercept of each class's log density, less what all classes share."""
        centre = self.means.mean(axis=0)
        weights = self.solve(self.means - centre)
        return weights, -np.sum(weights * (self.means + centre), axis=1) / 2

    def draw(self, label: int, count: int, mean_of: int, rng: np.random.Generator) -> Floats:
        """Random members of a class, each the mean of ``mean_of`` independent observations."""
        root = np.linalg.cholesky(self.covariance / mean_of)
        return self.means[label] + rng.standard_normal((count, len(root))) @ root.T


def shrinkage(tests: int, features: int) -> float:
    shortfall = 1 - tests / (TESTS_PER_FEATURE * features)
    return max(MOST_SHRINKAGE * shortfall, LEAST_SHRINKAGE)


def fit_classes(features: Floats, labels: Labels) -> GaussianClasses:
    """Class means and the pooled covariance. Labels count from 0, and every class occurs."""
    means = np.array([features[labels == k].mean(axis=0) for k in range(labels.max() + 1)])
    residuals = features - means[labels]
    pooled = residuals.T @ residuals / (len(features) - len(means))
    variance = np.maximum(np.diag(pooled), (LEAST_SPREAD_SHARE * spread_of(features)) ** 2)
    covariance = (1 - shrinkage(*features.shape)) * pooled
    np.fill_diagonal(covariance, variance)
    return GaussianClasses(means, covariance)


def robust_spread(features: Floats) -> Floats:
    """Each column's standard deviation, from the median deviation so that outliers do not count."""
    deviations = np.abs(features - np.median(features, axis=0))
    return np.median(deviations, axis=0) / NormalDist().inv_cdf(0.75)


def is_constant(features: Floats) -> NDArray[np.bool_]:
    """Which columns differ by no more than rounding."""
    return np.ptp(features, axis=0) <= 1e-9 * np.abs(features).max(axis=0)


def spread_of(features: Floats) -> Floats:
    """Each column's standard deviation; 1 for a constant one, which then gets no weight."""
    return np.where(is_constant(features), 1.0, features.std(axis=0))
