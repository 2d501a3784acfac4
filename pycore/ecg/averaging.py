"""Level the trace, cut it into cycles, and weigh them for the average."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import correlate1d, map_coordinates, uniform_filter1d

from pycore.beats import Beats
from pycore.ecg.limits import qrs_limits_ms, to_milliseconds
from pycore.ecg.results import Trace
from pycore.recording import Floats
from pycore.rhythm.curves import spline

CYCLE_RATE_HZ = 250.0
"""Cycles are resampled to this rate, so that what follows is the same for every recorder."""
BEFORE_S = 0.4
"""Room for the longest PQ interval."""
LONGEST_AFTER_S = 0.7
"""Room for the longest QT interval."""
LEVEL_S = 0.02
"""The isoelectric level is the mean over this long before the QRS: one period of 50 Hz hum."""
LEVELLING_BEATS = 200
"""So many beats, spread over the recording, show where its QRS begins."""
SLOPE_S = 0.04
"""The width of the quadratic Savitzky-Golay derivative."""
OUTLIER_POWER = 6.0
"""A cycle whose squared distance from the median cycle is this many times the usual is dropped."""


@dataclass(frozen=True, eq=False)
class Cycles:
    """Single cycles, one a row, aligned on their beat times."""

    times_s: Floats
    rows: Floats
    weights: Floats
    """Each row's say in the average: 1 for an ordinary cycle, less for a noisy one."""
    rr_s: float

    @property
    def average(self) -> Floats:
        return self.weights @ self.rows / self.weights.sum()


def levelled(trace: Trace, beats: Beats, highpass_hz: float) -> Trace:
    """The trace with a first-order high-pass undone, and zero just before each normal QRS."""
    samples, rate_hz = trace.samples, trace.rate_hz
    beats_s = beats.times_s[beats.normal]
    if len(beats_s) < 2:
        return trace
    if highpass_hz:
        samples = samples + 2 * np.pi * highpass_hz / rate_hz * (np.cumsum(samples) - samples / 2)
    times_s = _axis(BEFORE_S, BEFORE_S)
    rows = _cut(trace, beats_s[:: 1 + len(beats_s) // LEVELLING_BEATS], times_s)
    typical = np.median(rows - rows.mean(1, keepdims=True), axis=0)
    zero = round(1000 * BEFORE_S)
    onset_ms = qrs_limits_ms(to_milliseconds(typical, CYCLE_RATE_HZ), zero)[0] - zero
    knots_s = beats_s + onset_ms / 1000 - LEVEL_S / 2
    around_s = np.linspace(-LEVEL_S / 2, LEVEL_S / 2, 5)
    levels = _cut(Trace(samples, rate_hz), knots_s, around_s).mean(1)
    return Trace(samples - spline(knots_s, levels, np.arange(len(samples)) / rate_hz), rate_hz)


def cut_cycles(trace: Trace, beats_s: Floats, rr_s: float) -> Cycles:
    """The cycles around these beats, weighed by their distance from the median cycle."""
    times_s = _axis(BEFORE_S, min(LONGEST_AFTER_S, rr_s))
    rows = _cut(trace, beats_s, times_s)
    own = (times_s > -0.25 * rr_s) & (times_s < 0.65 * rr_s) & (np.abs(times_s) > 0.05)
    smooth = uniform_filter1d(rows, 5)[:, own][:, ::3]
    power = ((smooth - np.median(smooth, axis=0)) ** 2).mean(1)
    usual = max(float(np.median(power)), 1e-8 * float(np.ptp(rows[0])) ** 2, 1e-300)
    weights = np.where(power > OUTLIER_POWER * usual, 0.0, usual / np.maximum(power, usual))
    return Cycles(times_s, rows, weights, rr_s)


def slopes(rows: Floats) -> Floats:
    """The derivative, a second, of cycles at CYCLE_RATE_HZ."""
    half = round(SLOPE_S * CYCLE_RATE_HZ / 2)
    ramp = np.arange(-half, half + 1.0)
    return correlate1d(rows, ramp * CYCLE_RATE_HZ / (ramp @ ramp), mode="nearest")


def _axis(before_s: float, after_s: float) -> Floats:
    first, last = round(before_s * CYCLE_RATE_HZ), round(after_s * CYCLE_RATE_HZ)
    return np.arange(-first, last + 1) / CYCLE_RATE_HZ


def _cut(trace: Trace, centres_s: Floats, offsets_s: Floats) -> Floats:
    """One row for each centre, by cubic spline, so that beats align more finely than a sample."""
    at = (centres_s[:, None] + offsets_s) * trace.rate_hz
    first, last = max(int(at[0, 0]) - 16, 0), int(at[-1, -1]) + 16
    flat = map_coordinates(trace.samples[first:last], at.reshape(1, -1) - first, mode="nearest")
    return flat.reshape(at.shape)
