"""A person's usual range: where their next value should fall if nothing has changed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from statistics import fmean, variance

MIN_EARLIER = 4
"""With fewer, Student's t makes the range too wide to say anything."""
MAX_EARLIER = 12
"""About three months of weekly tests, so that the range follows a lasting change."""
T_95 = {4: 3.182, 5: 2.776, 6: 2.571, 7: 2.447, 8: 2.365, 9: 2.306, 10: 2.262, 11: 2.228, 12: 2.201}
"""Two-sided Student's t by the number of values. A table, because the page has no scipy."""


class Change(StrEnum):
    BELOW = "below"
    USUAL = "usual"
    ABOVE = "above"


@dataclass(frozen=True)
class Reading:
    value: float
    noise: float = 0.0
    """One standard error of the measurement itself; 0 when it is not known."""


@dataclass(frozen=True)
class Scale:
    step: float
    """How finely the value is shown. No spread is taken to be smaller than half of it."""
    logarithmic: bool = False
    """For positive values that vary in proportion to their size."""
    bounds: tuple[float, float] = (0.0, math.inf)


@dataclass(frozen=True)
class UsualRange:
    low: float
    high: float
    count: int
    """How many earlier tests it rests on."""
    change: Change
    """Where the latest value lies."""


def usual_range(readings: Sequence[Reading], scale: Scale) -> UsualRange | None:
    """The 95 % prediction interval for the last reading, from those just before it.

    The spread between days is never taken to be less than the noise of measuring, and a latest
    reading that is noisier than the others gets a wider range.
    """
    recent = readings[-MAX_EARLIER - 1 :]
    count = len(recent) - 1
    if count < MIN_EARLIER:
        return None
    *earlier, latest = (_rescaled(reading, scale) for reading in recent)
    noise_variance = fmean(reading.noise**2 for reading in earlier)
    spread_variance = max(variance(reading.value for reading in earlier), noise_variance)
    extra_variance = max(latest.noise**2 - noise_variance, 0.0)
    reach = T_95[count] * math.sqrt(spread_variance * (1 + 1 / count) + extra_variance)
    centre = fmean(reading.value for reading in earlier)
    low, high = centre - reach, centre + reach
    change = Change.USUAL
    if not low <= latest.value <= high:
        change = Change.BELOW if latest.value < low else Change.ABOVE
    if scale.logarithmic:
        low, high = math.exp(low), math.exp(high)
    return UsualRange(max(low, scale.bounds[0]), min(high, scale.bounds[1]), count, change)


def _rescaled(reading: Reading, scale: Scale) -> Reading:
    noise = max(reading.noise, scale.step / 2)
    if not scale.logarithmic:
        return Reading(reading.value, noise)
    value = max(reading.value, scale.step)
    return Reading(math.log(value), min(noise / value, 1.0))
