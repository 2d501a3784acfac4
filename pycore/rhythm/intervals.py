"""Judge beats by their timing alone: a strap's intervals, and the timing half of an ECG's."""

import numpy as np
from scipy.ndimage import median_filter

from pycore.beats import Beats
from pycore.recording import Bools, Floats

PLAUSIBLE_MS = (250.0, 2500.0)


def early_beats(rr_ms: Floats) -> Bools:
    """Which intervals end in a premature beat."""
    usual = median_filter(rr_ms, 11, mode="mirror")
    before, after = np.r_[usual[:1], rr_ms[:-1]], np.r_[rr_ms[1:], usual[-1:]]
    return (rr_ms < 0.85 * np.minimum(before, usual)) & (after > 1.15 * rr_ms)


def beats_from_rr(rr_ms: Floats, rr_end_s: Floats) -> Beats:
    """Beats from a recorder's intervals. Artefacts are left out, never corrected."""
    if len(rr_ms) == 0:
        return Beats(np.empty(0), np.empty(0, bool), np.empty(0, bool))
    times_s = np.r_[rr_end_s[0] - rr_ms[0] / 1000, rr_end_s]
    rr = 1000 * np.diff(times_s)
    bad = (rr > 1.6 * median_filter(rr, 11, mode="mirror")) | (np.abs(rr - rr_ms) > 1)
    bad |= (rr < PLAUSIBLE_MS[0]) | (rr > PLAUSIBLE_MS[1])
    premature = np.r_[False, early_beats(rr)]
    spans = tuple(zip(times_s[:-1][bad].tolist(), times_s[1:][bad].tolist(), strict=True))
    return Beats(times_s, ~premature, premature, spans)
