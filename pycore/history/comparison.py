"""Two tests side by side."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from pycore.history.entry import Entry
from pycore.history.measures import Measure
from pycore.history.trend import series_of

CLEAR_ERRORS = 1.96
"""Standard errors of a difference that noise alone exceeds one time in twenty."""


@dataclass(frozen=True)
class Pair:
    measure: Measure
    first: float | None
    second: float | None
    change: float | None = None
    """Between the values as they are shown. None unless both exist and the tests are alike."""
    clear: bool = False
    """Larger than the noise of measuring. A person's ordinary days can differ by more."""


def alike(first: Entry, second: Entry) -> bool:
    return series_of(first) == series_of(second)


def compare(first: Entry, second: Entry, measures: Iterable[Measure]) -> list[Pair]:
    pairs = (_pair(first, second, measure) for measure in measures)
    return [pair for pair in pairs if pair.first is not None or pair.second is not None]


def _pair(first: Entry, second: Entry, measure: Measure) -> Pair:
    before, after = measure.reading(first), measure.reading(second)
    if not (before and after and alike(first, second)):
        return Pair(measure, before.value if before else None, after.value if after else None)
    decimals = measure.parameter.decimals
    change = round(after.value, decimals) - round(before.value, decimals)
    limit = max(CLEAR_ERRORS * math.hypot(before.noise, after.noise), measure.scale.step)
    clear = bool(before.noise and after.noise) and abs(after.value - before.value) > limit
    return Pair(measure, before.value, after.value, change, clear)
