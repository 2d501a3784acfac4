"""Find the heartbeats in an ECG."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import maximum_filter1d, median_filter

from pycore.beats import Beats
from pycore.ecg.cleaning import Cleaned, clean
from pycore.ecg.filters import low_pass, peaks, windows
from pycore.rhythm.intervals import early_beats


def find_beats(ecg_mv: ArrayLike, rate_hz: float) -> Beats:
    """Every heartbeat of one lead, and which of them are normal. NaN marks lost signal."""
    return detect(clean(ecg_mv, rate_hz))


def detect(cleaned: Cleaned) -> Beats:
    samples, rate_hz = cleaned.trace.samples, cleaned.trace.rate_hz
    none = Beats(np.empty(0), np.empty(0, bool), np.empty(0, bool), cleaned.lost_s)
    if len(samples) < 2 * rate_hz:
        return none
    band = low_pass(samples, rate_hz, 25) - low_pass(samples, rate_hz, 10)
    energy = np.sqrt(np.abs(low_pass(band**2, rate_hz, 6)))
    at = peaks(energy, round(0.25 * rate_hz))
    level = median_filter(maximum_filter1d(energy, round(2 * rate_hz))[at], 15, mode="mirror")
    at = at[energy[at] > 0.4 * level]
    if len(at) < 3:
        return none
    reach = round(0.05 * rate_hz)
    rows = windows(band, at, reach, reach)
    sign = 1 if np.median(rows.max(1) + rows.min(1)) > 0 else -1
    at = at + (sign * rows).argmax(1) - reach
    left, top, right = windows(sign * band, at, 1, 1).T
    shift = np.clip((right - left) / np.maximum(2 * (2 * top - left - right), 1e-12), -1, 1)
    times_s = (at + shift) / rate_hz
    premature = np.r_[False, early_beats(1000 * np.diff(times_s))]
    return Beats(times_s, ~premature, premature, cleaned.lost_s)
