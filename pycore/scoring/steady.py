"""Which parameters the load moved, the steady verdict over those, and per cent recovered."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pycore.parameters import PARAMETERS
from pycore.recording import Bools, Floats
from pycore.scoring.calibration import PUBLISHED, Calibration
from pycore.scoring.results import Recovered, Steady, Verdict
from pycore.scoring.scales import AMPLITUDES, DRIFT, scaled

HELD_RATIOS = (0.0, 1.5)
"""Going past the resting value counts as recovered, and no one parameter outvotes the rest."""
POOLED_RATIOS = (-0.5, 1.5)
"""Wider, and even about a half, so that noise near full recovery does not bias the per cent."""
WEIGHT_BESIDE_RATE = 0.25
"""The most that the other parameters weigh together, as a share of the heart rate's weight. A wave
can be mistaken in every cycle alike, which no resampling shows; the rate cannot."""
DOUBTED_EVERY = 4
"""For the same reason each wave is left out of every fourth resample, so that a verdict which
hangs on one wave alone is uncertain."""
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

    @cached_property
    def effect(self) -> Floats:
        return scaled(self.key, self.load) - scaled(self.key, self.rest)

    @cached_property
    def left(self) -> Floats:
        return scaled(self.key, self.recovery) - scaled(self.key, self.rest)

    @cached_property
    def responded(self) -> Bools:
        """The heart rate stands for the load response itself, which is settled beforehand."""
        moved = (np.abs(self.effect) > self.threshold) | (self.key == "hr")
        return moved & (self.effect != 0) & np.isfinite(self.effect + self.left)

    @cached_property
    def clarity(self) -> Floats:
        """0 at the threshold, rising towards 1 far beyond it; NaN without a response."""
        doubt = 0.0 if self.key == "hr" else self.threshold
        return 1 - (doubt / np.where(self.responded, self.effect, np.nan)) ** 2

    @cached_property
    def weight(self) -> Floats:
        return np.nan_to_num(self.clarity * (self.effect / self.threshold) ** 2)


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
    """The discriminant over held ratios. The pooled ratio stands in for a parameter that did not
    respond, and partly for one that barely did, so that no threshold can flip the verdict."""
    pooled = np.clip(_pooled_ratio(courses), *HELD_RATIOS)
    ratios = np.array([_held_ratio(courses.get(key), pooled) for key in calibration.keys])
    waves = (row for row, key in enumerate(calibration.keys) if not PARAMETERS[key].from_rhythm)
    for turn, row in enumerate(waves):
        doubted = slice(1 + turn % DOUBTED_EVERY, None, DOUBTED_EVERY)
        ratios[row, doubted] = pooled[doubted]
    rule = calibration.discriminant
    discriminants = rule.intercept + np.array(list(rule.weights.values())) @ ratios
    failed = discriminants[np.isfinite(discriminants)] > 0
    agreement = float(np.mean(failed[1:] == failed[0]))
    verdict = Verdict.UNSATISFACTORY if failed[0] else Verdict.SATISFACTORY
    used = (key for key in {*PUBLISHED.keys, *calibration.keys} if key in courses)
    return Steady(
        verdict if agreement >= AGREEMENT else Verdict.UNCERTAIN,
        agreement,
        float(discriminants[0]),
        dict(zip(calibration.keys, ratios[:, 0].tolist(), strict=True)),
        all(PARAMETERS[key].from_rhythm for key in used if courses[key].responded[0]),
    )


def recovered(courses: Mapping[str, Course]) -> Recovered:
    percents = np.clip(100 * (1 - _pooled_ratio(courses)), 0, 100)
    percent = float(percents[0])
    low, high = np.nanpercentile(percents[1:], INTERVAL_PERCENTILES).tolist()
    return Recovered(percent, min(low, percent), max(high, percent))


def _pooled_ratio(courses: Mapping[str, Course]) -> Floats:
    """The mean ratio, each parameter weighed by how clearly the load moved it.

    It takes the published parameters under any calibration, so that a person's tests compare.
    """
    pooled = [courses["hr"], *(courses[k] for k in PUBLISHED.keys if k in courses and k != "hr")]
    weights = np.array([course.weight for course in pooled])
    others = weights[1:].sum(0)
    weights[1:] *= np.minimum(WEIGHT_BESIDE_RATE * weights[0] / np.where(others > 0, others, 1), 1)
    ratios = [each.left / np.where(each.responded, each.effect, np.nan) for each in pooled]
    total = weights.sum(0)
    weighted = np.nansum(weights * np.clip(ratios, *POOLED_RATIOS), axis=0)
    return weighted / np.where(total > 0, total, np.nan)


def _held_ratio(course: Course | None, pooled: Floats) -> Floats:
    if course is None:
        return pooled
    effect = np.where(course.responded, course.load - course.rest, np.nan)
    own = np.clip((course.recovery - course.rest) / effect, *HELD_RATIOS)
    return pooled + np.nan_to_num(course.clarity * (own - pooled))
