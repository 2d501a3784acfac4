"""Signals reduced to what a plot can draw."""

from dataclasses import replace

import numpy as np

from pycore.beats import Beats, normal_intervals
from pycore.ecg.results import Cycle
from pycore.recording import Floats

SMOOTHING_BEATS = 9
"""About two breaths, so that the line shows the trend and the dots show the breathing."""
BREAK_S = 8.0
"""A line is not drawn across a longer stretch without a normal cycle."""
BEAT_MARGIN_S = 0.05
"""Shown around a beat's outermost waves; beyond lie its neighbours'."""
WITHOUT_WAVES_S = (-0.15, 0.3)
"""Stand in for a P onset and a T end that were not found."""


def heart_rates(beats: Beats) -> tuple[Floats, Floats]:
    """The end of each normal cycle, and its rate in beats a minute."""
    ends_s, nn_ms = normal_intervals(beats)
    return ends_s, 60_000 / nn_ms


def heart_rate_lines(beats: Beats) -> list[tuple[Floats, Floats]]:
    """The smoothed heart rate, as times and rates for each unbroken stretch."""
    times_s, rates_bpm = heart_rates(beats)
    breaks = np.flatnonzero(np.diff(times_s) > BREAK_S) + 1
    stretches = zip(np.split(times_s, breaks), np.split(rates_bpm, breaks), strict=True)
    return [
        (times, _smoothed(rates)) for times, rates in stretches if len(rates) >= SMOOTHING_BEATS
    ]


def _smoothed(values: Floats) -> Floats:
    window = np.ones(SMOOTHING_BEATS)
    return np.convolve(values, window, "same") / np.convolve(np.ones(len(values)), window, "same")


def outline(
    samples: Floats, rate_hz: float, start_s: float, end_s: float, points: int
) -> tuple[Floats, Floats]:
    """Times and values of a stretch in about ``points`` points, keeping every peak and trough."""
    first = max(int(start_s * rate_hz), 0)
    stretch = samples[first : max(int(end_s * rate_hz) + 2, 0)]
    if len(stretch) <= points:
        return (first + np.arange(len(stretch))) / rate_hz, stretch
    starts = np.linspace(0, len(stretch), points // 2, endpoint=False).astype(int)
    extremes = np.column_stack(
        [np.fmin.reduceat(stretch, starts), np.fmax.reduceat(stretch, starts)]
    )
    return np.repeat((first + starts) / rate_hz, 2), extremes.ravel()


def one_beat(cycle: Cycle) -> Cycle:
    """The averaged cycle from just before its P wave to just after its T wave."""
    start_s = (cycle.limits.p_onset_s or WITHOUT_WAVES_S[0]) - BEAT_MARGIN_S
    end_s = (cycle.limits.t_end_s or WITHOUT_WAVES_S[1]) + BEAT_MARGIN_S
    shown = (cycle.times_s >= start_s) & (cycle.times_s <= end_s)
    return replace(
        cycle, times_s=cycle.times_s[shown], ecg=cycle.ecg[shown], slope=cycle.slope[shown]
    )
