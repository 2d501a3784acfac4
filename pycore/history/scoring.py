"""What the history asks of the worker."""

import numpy as np

from pycore.beats import Beats
from pycore.errors import InputError
from pycore.heart_test import HeartTest, Kind
from pycore.history.entry import Summary
from pycore.history.summary import summary_of
from pycore.rhythm.results import Provocation
from pycore.scoring.assessment import assess

CURVE_STEP_S = 5.0
"""Longer than a quiet breath, so that two curves can be told apart."""
FINE_STEP_S = 2.0
"""For the other kinds of test, whose swings last seconds."""

Curve = tuple[list[float], list[float]]


def summarise(test: HeartTest) -> Summary:
    try:
        if test.kind is Kind.RESERVE:
            return summary_of(test, assess(test))
        return {key: float(value) for key, value in _provocation(test).values.items()}
    except InputError:
        return {}


def heart_rate_curve(test: HeartTest) -> Curve | None:
    """Seconds from the load's end (or the provocation's start), and beats a minute; NaN in gaps."""
    if test.kind is not Kind.RESERVE:
        found = _provocation(test)
        return found.span_s and _curve([(found.beats, -found.span_s[0])], FINE_STEP_S)
    assessment = assess(test)
    if assessment.load_end_s is None:
        return None
    tracks = [(one.beats, one.offset_s - assessment.load_end_s) for one in assessment.tracks]
    return _curve(tracks, CURVE_STEP_S)


def _provocation(test: HeartTest) -> Provocation:
    from pycore.rhythm_report import provocation_of  # It loads much more of scipy.

    return provocation_of(test)


def _curve(tracks: list[tuple[Beats, float]], step_s: float) -> Curve | None:
    ends_s = np.concatenate([beats.times_s[1:][beats.is_nn] + shift for beats, shift in tracks])
    nn_ms = np.concatenate([beats.rr_ms[beats.is_nn] for beats, _shift in tracks])
    if not len(nn_ms):
        return None
    bins = np.floor(ends_s / step_s).astype(int)
    counts, sums_ms = np.bincount(bins - bins.min()), np.bincount(bins - bins.min(), nn_ms)
    rate_bpm = 60_000 * counts / np.where(counts > 0, sums_ms, np.nan)
    return ((bins.min() + np.arange(len(counts)) + 0.5) * step_s).tolist(), rate_bpm.tolist()
