"""The rhythm parameters of a stage, from its normal intervals."""

import numpy as np

from pycore.beats import Beats, normal_intervals
from pycore.i18n import _
from pycore.parameters import PARAMETERS
from pycore.recording import Floats
from pycore.rhythm.spectrum import HF_HZ, LF_HZ, periodogram, resampled

RHYTHM_KEYS = tuple(key for key, parameter in PARAMETERS.items() if parameter.from_rhythm)
BIN_MS = 50.0
"""Baevsky's bin. Edges lie on its multiples."""
MIN_RATE_INTERVALS = 3
"""Fewer could be chance peaks."""
MIN_SPREAD_INTERVALS = 5
"""What ten seconds of a slow heart give."""
MIN_SPREAD_MS = 0.5
"""Beat times are not finer than this, so a smaller spread is no divisor."""
MIN_SPECTRUM_S = 50.0
"""Two periods of the slowest LF wave."""
MIN_SPECTRUM_COVER = 0.7
"""With more left out, the spectrum would describe the interpolation."""


def mode(nn_ms: Floats) -> tuple[float, float]:
    """Centre of the fullest bin (ms) and its share (%). A tie goes to the bin nearer the median."""
    # Rounding keeps an interval of exactly 800 ms in its bin after a trip through beat times.
    bins, counts = np.unique(np.round(nn_ms, 6) // BIN_MS, return_counts=True)
    centres_ms = (bins[counts == counts.max()] + 0.5) * BIN_MS
    centre_ms = centres_ms[np.argmin(np.abs(centres_ms - np.median(nn_ms)))]
    return float(centre_ms), float(100 * counts.max() / len(nn_ms))


def stress_index(nn_ms: Floats) -> float | None:
    """Baevsky's index, or None when the intervals do not vary."""
    range_ms = float(np.ptp(nn_ms))
    if range_ms < MIN_SPREAD_MS:
        return None
    mo_ms, amo = mode(nn_ms)
    return amo / (2 * mo_ms / 1000 * range_ms / 1000)


def spectrum_obstacle(end_s: Floats, nn_ms: Floats) -> str | None:
    """Why these normal intervals have no spectrum, if so."""
    if len(nn_ms) < MIN_SPREAD_INTERVALS or end_s[-1] - end_s[0] < MIN_SPECTRUM_S:
        return _("The stretch is too short to show slow waves. It takes about a minute.")
    if nn_ms[1:].sum() / 1000 < MIN_SPECTRUM_COVER * (end_s[-1] - end_s[0]):
        return _("Too many beats were left out to follow the waves of the rhythm.")
    if np.ptp(nn_ms) < MIN_SPREAD_MS:
        return _("The time between beats does not vary.")
    return None


def lf_hf(end_s: Floats, nn_ms: Floats) -> float:
    """LF over HF power, for intervals that have no ``spectrum_obstacle``."""
    spectrum = periodogram(resampled(end_s, nn_ms))
    return spectrum.power(LF_HZ) / spectrum.power(HF_HZ)


def rhythm_values(beats: Beats) -> tuple[dict[str, float], dict[str, str]]:
    """Each of RHYTHM_KEYS, among the values or among the reasons for having none."""
    end_s, nn_ms = normal_intervals(beats)
    values: dict[str, float] = {}
    reasons: dict[str, str] = {}
    if len(nn_ms) >= MIN_RATE_INTERVALS:
        values["hr"] = float(60_000 / nn_ms.mean())
    if len(nn_ms) < MIN_SPREAD_INTERVALS:
        too_few = _("There are too few normal beats in a row.")
        return values, {key: too_few for key in RHYTHM_KEYS if key not in values}
    values["sdnn"] = float(nn_ms.std(ddof=1))
    values["mo"], values["amo"] = mode(nn_ms)
    if (index := stress_index(nn_ms)) is None:
        reasons["stress_index"] = _("The time between beats does not vary.")
    else:
        values["stress_index"] = index
    if obstacle := spectrum_obstacle(end_s, nn_ms):
        reasons["lf_hf"] = obstacle
    else:
        values["lf_hf"] = lf_hf(end_s, nn_ms)
    return values, reasons
