"""Which column of a table is its clock, in which unit it counts, and when it began."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from pycore.files import limits
from pycore.files.columns import Column
from pycore.files.headings import COUNTER, TIME, matches, words
from pycore.files.stamps import usual_step
from pycore.files.text import DAY_S
from pycore.recording import Floats

_UNITS_S = {
    r"ns|nanos\w*": 1e-9,
    r"[uμ]s(ec)?|micros\w*|мкс": 1e-6,
    r"ms(ec)?|millis\w*|мс": 1e-3,
    r"s|secs?|se[ck]\w+|с|сек\w*": 1.0,
    r"min|minutes?|хв": 60.0,
}
_UNNAMED_UNITS_S = (1.0, 1e-3, 1e-6, 1e-9)
_EPOCH = datetime(1970, 1, 1)
_SINCE_EPOCH_S = (9.4e8, 4.1e9)
"""The years 2000 to 2099. A sensor's own count of seconds is smaller."""


@dataclass(frozen=True)
class Clock:
    column: Column
    unit_s: float
    is_stated: bool
    """False when the unit was worked out from the size of the steps."""

    @property
    def step_s(self) -> float:
        return _step(self.column) * self.unit_s

    def seconds(self, stamps: Floats) -> Floats:
        """From the first stamp, running on through midnight."""
        times_s = (stamps - _first(stamps)) * self.unit_s
        if self.column.is_clock:
            known = np.flatnonzero(~np.isnan(times_s))
            wraps = np.abs(np.diff(times_s[known], prepend=0) + DAY_S) < limits.MAX_DURATION_S
            times_s[known] += DAY_S * np.cumsum(wraps)
        return times_s


def running(columns: list[Column], beside_a_signal: bool) -> list[Column]:
    """The clocks and counters. A signal that creeps up to its limit at first is not one."""
    found = [column for column in columns if _runs_on(column)]
    if found and len(found) == len(columns) and not beside_a_signal:
        slowest = min(found, key=_rising_share)
        if _rising_share(slowest) < 0.5 and not slowest.is_clock:
            found.remove(slowest)
    return found


def _rising_share(column: Column) -> float:
    return np.count_nonzero(np.diff(column.present) > 0) / max(len(column.present) - 1, 1)


def _runs_on(column: Column) -> bool:
    """A signal falls about as often as it rises; a counter only when it wraps, after 16 or more."""
    steps = np.diff(column.present)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if column.is_clock or matches(TIME, column.name):
        return bool(rises >= falls)
    return bool(rises > 0.01 * len(steps) and falls <= 0.07 * rises)


def sample_clock(columns: list[Column]) -> Clock | None:
    """The finest clock whose steps suit an ECG, or failing that, one that states its unit."""
    clocks = [clock for column in columns if (clock := _clock(column))]
    return max(clocks, key=_merit, default=None)


def beat_clock(columns: list[Column], rr_s: float) -> Clock | None:
    """A clock that moves on by about one interval with each row."""
    for column in columns:
        steps = np.diff(column.present)
        if len(steps) < 2 or (np.ptp(steps) < 1e-3 * steps[0] and not column.is_clock):
            continue
        stated_s = _stated_unit_s(column)
        for unit_s in [stated_s] if stated_s else _UNNAMED_UNITS_S:
            if 0.6 < _step(column) * unit_s / rr_s < 1.6:
                return Clock(column, unit_s, is_stated=True)
    return None


def start_of(columns: list[Column]) -> datetime | None:
    """The first row's moment as the file's clock showed it; UTC for a count since 1970."""
    for column in sorted(columns, key=lambda column: not column.is_clock):
        for unit_s in [1.0] if column.is_clock else _UNNAMED_UNITS_S:
            seconds = _first(column.head) * unit_s
            if _SINCE_EPOCH_S[0] < seconds < _SINCE_EPOCH_S[1]:
                return _EPOCH + timedelta(milliseconds=round(1000 * seconds))
    return None


def suits_an_ecg(step_s: float) -> bool:
    return 0.99 / limits.MAX_RATE_HZ <= step_s <= 1.01 / limits.MIN_RATE_HZ


def _first(stamps: Floats) -> float:
    return float(stamps[np.argmax(~np.isnan(stamps))])


def _step(column: Column) -> float:
    return usual_step(column.present)


def _stated_unit_s(column: Column) -> float | None:
    if column.is_clock:
        return 1.0
    name = words(column.name)
    return next((s for unit, s in _UNITS_S.items() if re.search(rf"\b({unit})\b", name)), None)


def _clock(column: Column) -> Clock | None:
    if unit_s := _stated_unit_s(column):
        return Clock(column, unit_s, is_stated=True)
    name, step = column.name, _step(column)
    is_counter = matches(COUNTER, name) and not matches(TIME, name)
    # Steps of one are a row number as likely as milliseconds at 1000 Hz.
    if is_counter or (abs(step - 1) < 1e-6 and start_of([column]) is None):
        return None
    units_s = [unit_s for unit_s in _UNNAMED_UNITS_S if suits_an_ecg(step * unit_s)]
    return Clock(column, units_s[0], is_stated=bool(start_of([column]))) if units_s else None


def _merit(clock: Clock) -> tuple[bool, bool, bool]:
    every_row_moves = bool(_rising_share(clock.column) > 0.9)
    return suits_an_ecg(clock.step_s), every_row_moves, not clock.column.is_clock
