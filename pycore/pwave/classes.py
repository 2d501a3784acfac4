"""Classes of P waves by the modified Karhunen-Loève method of Lytvynenko and Yakubenko."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pycore.pwave.results import UNDECIDED, UNLIKE, Classification, Membership, PWave
from pycore.recording import Floats

EIGENVALUE_FLOOR = 0.03
"""As a share of the largest. Smaller ones are noise, and D would divide by them."""
LEAST_VARIANCE = 0.002**2
"""In mV²: the floor when the examples are all alike."""
POOLED_EXAMPLES = 200
"""A class's covariance is blended with that of all classes, which counts as this many examples.

Ten for each sample: with fewer, a class's own covariance is mostly chance.
"""
MEMBER_SHARE = 0.9
"""Of the examples, each left out in turn, this share falls below the first threshold."""
OUTSIDER_FACTOR = 2.0
"""The second threshold is at least this many times the first."""
OUTSIDER_SHARE = 0.98
"""And at least this share of the examples falls below it."""
MOST_FOLDS = 100


@dataclass(frozen=True, eq=False)
class WaveClass:
    mean: Floats
    covariance: Floats
    """With its eigenvalues already floored."""
    examples: int

    @cached_property
    def decomposition(self) -> tuple[Floats, Floats]:
        """Λ and Π of C = ΠΛΠᵀ."""
        variances, axes = np.linalg.eigh(self.covariance)
        return variances, axes

    def numbers(self, samples: Floats) -> tuple[float, float]:
        """D = (s − M)ᵀC⁻¹(s − M), and δ = ‖Πᵀ(s − M)(s − M)ᵀΠ − Λ‖ in the Frobenius norm."""
        variances, axes = self.decomposition
        along = axes.T @ (samples - self.mean)
        modified = np.linalg.norm(np.outer(along, along) - np.diag(variances))
        return float(np.sum(along**2 / variances)), float(modified)


@dataclass(frozen=True)
class Thresholds:
    member: float
    outsider: float

    @classmethod
    def of(cls, numbers: Floats, least: float) -> "Thresholds":
        """From the numbers that examples got from their own class, trained without them."""
        member = max(float(np.quantile(numbers, MEMBER_SHARE)), least)
        outsider = max(float(np.quantile(numbers, OUTSIDER_SHARE)), OUTSIDER_FACTOR * member)
        return cls(member, outsider)

    def judge(self, number: float) -> Membership:
        if number < self.member:
            return Membership.MEMBER
        return Membership.OUTSIDER if number > self.outsider else Membership.UNDECIDED


@dataclass(frozen=True, eq=False)
class Model:
    """The classes of one lead. They share their thresholds, so that their numbers compare."""

    classes: Mapping[str, WaveClass]
    thresholds: Thresholds
    modified_thresholds: Thresholds
    nearest_own: Mapping[str, int]
    """How many examples of each class were nearest to it when they were left out."""

    def classify(self, wave: PWave) -> Classification:
        numbers = {name: one.numbers(wave.samples) for name, one in self.classes.items()}
        plain, modified = self.thresholds, self.modified_thresholds
        nearest = min(numbers, key=numbers.__getitem__)
        labels = {
            Membership.MEMBER: nearest,
            Membership.UNDECIDED: UNDECIDED,
            Membership.OUTSIDER: UNLIKE,
        }
        return Classification(
            label=labels[plain.judge(numbers[nearest][0])],
            distances={name: both[0] / plain.member for name, both in numbers.items()},
            memberships={name: plain.judge(both[0]) for name, both in numbers.items()},
            modified={name: both[1] / modified.member for name, both in numbers.items()},
            modified_memberships={name: modified.judge(both[1]) for name, both in numbers.items()},
            wave=wave,
        )


def fit_classes(examples: Mapping[str, Floats], least_variance: float) -> dict[str, WaveClass]:
    """``examples`` has two or more rows of samples for each class."""
    own = {name: np.cov(rows, rowvar=False) for name, rows in examples.items()}
    freedom = [len(rows) - 1 for rows in examples.values()]
    pooled = np.average(list(own.values()), axis=0, weights=freedom)
    floor = max(EIGENVALUE_FLOOR * np.linalg.eigvalsh(pooled)[-1], least_variance)
    classes = {}
    for name, rows in examples.items():
        share = len(rows) / (len(rows) + POOLED_EXAMPLES)
        variances, axes = np.linalg.eigh(share * own[name] + (1 - share) * pooled)
        covariance = (axes * np.maximum(variances, floor)) @ axes.T
        classes[name] = WaveClass(rows.mean(axis=0), covariance, len(rows))
    return classes


def train(examples: Mapping[str, Floats], least_variance: float = LEAST_VARIANCE) -> Model:
    """``examples`` has three or more rows of samples for each class, one row a person."""
    own_numbers, nearest_own = [], dict.fromkeys(examples, 0)
    for name, rows in examples.items():
        for out in np.array_split(np.arange(len(rows)), min(len(rows), MOST_FOLDS)):
            others = fit_classes({**examples, name: np.delete(rows, out, axis=0)}, least_variance)
            for samples in rows[out]:
                numbers = {label: one.numbers(samples) for label, one in others.items()}
                own_numbers.append(numbers[name])
                nearest_own[name] += numbers[name] == min(numbers.values())
    plain, modified = np.transpose(own_numbers)
    thresholds = Thresholds.of(plain, 1.0), Thresholds.of(modified, least_variance)
    return Model(fit_classes(examples, least_variance), *thresholds, nearest_own)
