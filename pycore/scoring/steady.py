"""Which parameters the load moved, the steady verdict over those, and per cent recovered."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pycore.parameters import PARAMETERS
from pycore.recording import Bools, Floats
from pycore.scoring.calibration import PUBLISHED, Calibration
from pycore.scoring.results import Recovered, Steady, Verdict
from pycore.scoring.scales import AMPLITUDES, DRIFT, scaled

HELD_RATIOS = (0.0, 1.5)
"""Going past the resting value counts as recovered, and no one parameter outvotes the rest."""
PERCENT_RATIOS = (-0.5, 1.5)
"""Wider, and even about a half, so that noise near full recovery does not bias the per cent."""
AGREEMENT = 0.8
"""With fewer resamples on its side, a verdict is uncertain."""
INTERVAL_PERCENTILES = (5, 95)
NOISE_MULTIPLE = 2.0
"""A response exceeds this many standard errors and the ordinary drift, added in quadrature."""
RATE_NOISE_MULTIPLE = 1.3
"""Fewer for the heart rate, which has to move one way: up."""
LINGERING_SHARE = 0.3
"""A drift stays, while a response fades. So this share of what is left of the rate's rise in the
recovery stage is not counted as evidence of a load."""


@dataclass(frozen=True, eq=False)
class Course:
    """A parameter through the test. Row 0 is the measured value; the others are resamples."""

    key: str
    rest: Floats
    load: Floats
    recovery: Floats
    threshold: float
    """The smallest effect that counts as a response, on the parameter's scale."""

    @property
    def effect(self) -> Floats:
        return scaled(self.key, self.load) - scaled(self.key, self.rest)

    @property
    def left(self) -> Floats:
        return scaled(self.key, self.recovery) - scaled(self.key, self.rest)

    @property
    def responded(self) -> Bools:
        """The heart rate stands for the load response itself, which is settled beforehand."""
        moved = (np.abs(self.effect) > self.threshold) | (self.key == "hr")
        return moved & (self.effect != 0) & np.isfinite(self.effect + self.left)


def course_of(key: str, stages: Sequence[Floats], qrs_height: float) -> Course:
    rest, load, recovery = stages
    noise = np.sqrt(np.nanvar(scaled(key, rest)) + np.nanvar(scaled(key, load)))
    drift = DRIFT[key] * (qrs_height if key in AMPLITUDES else 1.0)
    multiple = RATE_NOISE_MULTIPLE if key == "hr" else NOISE_MULTIPLE
    return Course(key, rest, load, recovery, float(np.hypot(multiple * noise, drift)))


def rate_responded(rate: Course) -> bool:
    """Whether the heart rate rose by clearly more than its noise and its drift at rest."""
    rise, left = float(rate.effect[0]), float(rate.left[0])
    return rise - LINGERING_SHARE * max(left, 0.0) > rate.threshold


def supports_steady(calibration: Calibration) -> bool:
    """A discriminant fitted to raw ratios is sound on held ones only if it passes a full recovery
    and fails none at all."""
    full, none = (dict.fromkeys(calibration.keys, ratio) for ratio in (0.0, 1.0))
    return calibration.discriminant.apply(full) <= 0 < calibration.discriminant.apply(none)


def steady_verdict(courses: Mapping[str, Course], calibration: Calibration) -> Steady:
    """The discriminant over held ratios, the responders' median standing in for the others."""
    keys = list(dict.fromkeys([*calibration.keys, "hr"]))
    unknown = np.full(len(courses["hr"].rest), np.nan)
    ratios = np.array([_held_ratio(courses[key]) if key in courses else unknown for key in keys])
    rhythm_only = all(PARAMETERS[k].from_rhythm or np.isnan(ratios[keys.index(k), 0]) for k in keys)
    ratios = ratios[:, np.isfinite(ratios).any(0)]
    ratios = np.where(np.isnan(ratios), _medians(ratios), ratios)[: len(calibration.keys)]
    rule = calibration.discriminant
    discriminants = rule.intercept + np.array(list(rule.weights.values())) @ ratios
    failed = discriminants > 0
    agreement = float(np.mean(failed[1:] == failed[0]))
    verdict = Verdict.UNSATISFACTORY if failed[0] else Verdict.SATISFACTORY
    return Steady(
        verdict if agreement >= AGREEMENT else Verdict.UNCERTAIN,
        agreement,
        float(discriminants[0]),
        dict(zip(calibration.keys, ratios[:, 0].tolist(), strict=True)),
        rhythm_only,
    )


def recovered(courses: Mapping[str, Course]) -> Recovered:
    """One less the mean ratio, each parameter weighed by how clearly the load moved it.

    It takes the published parameters under any calibration, so that a person's tests compare.
    """
    weighted = total = np.zeros(len(courses["hr"].rest))
    for course in (courses[key] for key in PUBLISHED.keys if key in courses):
        effect = np.where(course.responded, course.effect, np.nan)
        # A weight starts from nothing at the threshold, so the per cent has no jump there.
        weight = np.nan_to_num((effect / course.threshold) ** 2 - (course.key != "hr"))
        weighted = weighted + weight * np.nan_to_num(np.clip(course.left / effect, *PERCENT_RATIOS))
        total = total + weight
    percents = np.clip(100 * (1 - weighted[total > 0] / total[total > 0]), 0, 100)
    percent = float(percents[0])
    low, high = np.percentile(percents[1:], INTERVAL_PERCENTILES).tolist()
    return Recovered(percent, min(low, percent), max(high, percent))


def _held_ratio(course: Course) -> Floats:
    effect = np.where(course.responded, course.load - course.rest, np.nan)
    return np.clip((course.recovery - course.rest) / effect, *HELD_RATIOS)


def _medians(columns: Floats) -> Floats:
    """Of each column's numbers. Numpy's nanmedian goes through its slow masked arrays."""
    ordered, counts = np.sort(columns, axis=0), np.isfinite(columns).sum(0)
    middles = np.take_along_axis(ordered, np.array([(counts - 1) // 2, counts // 2]), axis=0)
    return middles.mean(0)
