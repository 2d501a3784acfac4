"""T-wave symmetry, and its spread from beat to beat with the noise's part taken out.

In a single cycle, noise moves the two slopes as much as the heart does. So the same two readings
are also taken where the heart is silent, and the variance found there is subtracted.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from pycore.ecg.averaging import CYCLE_RATE_HZ, SLOPE_S, Cycles, slopes
from pycore.ecg.results import WaveLimits
from pycore.recording import Bools, Floats

LIMB_ERRORS = 4.0
"""A limb's slope must be this many of its standard errors for a ratio to mean anything."""
WAVE_ERRORS = 2.0
"""Without such a second limb both must reach this many, or the T wave itself may be noise."""
MOST_UNEVEN = 4.5
"""With one limb this many times the steeper, the shape is a step and not a wave."""
FOLLOW_CYCLES = 15
FOLLOW_S = 0.032
"""The steepest points move with the heart rate. They are followed this far, on a running mean."""
SILENT_PAIRS = 5
"""The silent stretch must hold so many pairs of readings."""
NOISE_DOUBT = 0.15
"""How far the noise in the silent stretch may differ in power from that on the T wave."""
SPREAD_ERRORS = 2.5
"""The heart's variance must be this many of its standard errors."""
NEGLIGIBLE_SPREAD = 0.04
"""Failing that, it is given if the error is below this, a tenth of what a hard load can make."""
NOISIEST = 0.5
"""Of the symmetry. In more noise than this a ratio of slopes is far from linear."""


class Symmetry:
    """Of the cycles' T wave, for any weighting of them. Each row of shares adds up to one."""

    def __init__(self, cycles: Cycles, limits: WaveLimits, peak_s: float, end_s: float) -> None:
        start, peak, end = (cycles.index(at_s) for at_s in (limits.st_s, peak_s, end_s))
        slope = slopes(cycles.rows[cycles.weights > 0])
        self._used = cycles.weights > 0
        average = cycles.weights[self._used] @ slope / cycles.weights.sum()
        sign = 1 if average[start : peak + 1].sum() > average[peak : end + 1].sum() else -1
        slope, average = sign * slope, sign * average
        self._limbs = slope[:, start : peak + 1], -slope[:, peak : end + 1]
        up = start + int(average[start : peak + 1].argmax())
        down = peak + int(average[peak : end + 1].argmin())
        self._readings = _followed(slope, up), _followed(-slope, down)
        first, second = _silent_pairs(_residual(slope), cycles, limits, end_s, down - up)
        self._noise = ((first**2 + second**2) / 2).mean(1), (first * second).mean(1)
        error = np.sqrt(self._noise[0].mean() / len(slope))
        gentler, steeper = sorted((average[up], -average[down]))
        self.is_wave = bool(-average[down] > LIMB_ERRORS * error or gentler > WAVE_ERRORS * error)
        self.is_measurable = bool(gentler > max(LIMB_ERRORS * error, steeper / MOST_UNEVEN))

    def ratio(self, shares: Floats) -> Floats:
        first, second = ((shares[:, self._used] @ limb).max(1) for limb in self._limbs)
        return np.where(first > 0, first, np.nan) / np.where(second > 0, second, np.nan)

    def spread(self, counts: Floats) -> tuple[Floats, Bools]:
        """The standard deviation for each row of counts, and whether the noise lets it be known.

        Every cycle in the average counts alike here: weighing by likeness would hide the spread.
        """
        counts = counts[:, self._used]
        drawn = np.where(counts.sum(1) > 1, counts.sum(1), np.nan)
        shares = counts / drawn[:, None]
        up, down = (shares @ reading for reading in self._readings)
        up, down = np.where(up > 0, up, np.nan), np.where(down > 0, down, np.nan)
        # To first order, so that one flat second limb cannot make the spread boundless.
        change = self._readings[0] / up[:, None] - self._readings[1] / down[:, None]
        power, product = (shares @ moment for moment in self._noise)
        scale = (up / down) ** 2 * drawn / (drawn - 1)
        noise = scale * np.abs(power * (up**-2 + down**-2) + 2 * product / (up * down))
        heart = scale * (shares * change**2).sum(1) - noise
        chance = (2 * noise**2 + 4 * noise * np.maximum(heart, 0)) / drawn
        error = np.sqrt(chance + (NOISE_DOUBT * noise) ** 2)
        known = (heart > SPREAD_ERRORS * error) | (error < NEGLIGIBLE_SPREAD**2)
        known &= noise < (NOISIEST * up / down) ** 2
        return np.sqrt(np.maximum(heart, error / 2)), known


def _followed(slope: Floats, steepest: int) -> Floats:
    """Each cycle's slope where its neighbours are steepest. Its own noise has no say in where."""
    reach = round(FOLLOW_S * CYCLE_RATE_HZ)
    near = slope[:, max(steepest - reach, 0) : steepest + reach + 1]
    others = FOLLOW_CYCLES * uniform_filter1d(near, FOLLOW_CYCLES, 0, mode="constant") - near
    return near[np.arange(len(near)), others.argmax(1)]


def _residual(slope: Floats) -> Floats:
    """Each cycle less its neighbours, so that a P wave drifting with the heart rate is no noise."""
    count = min(FOLLOW_CYCLES, len(slope))
    nearby = uniform_filter1d(slope, count, 0, mode="mirror")
    return (slope - nearby) * np.sqrt(count / max(count - 1, 1))


def _silent_pairs(
    residual: Floats, cycles: Cycles, limits: WaveLimits, t_end_s: float, apart: int
) -> tuple[Floats, Floats]:
    """Pairs of slopes as far apart as the T wave's two, from between the T and P waves.

    A fast heart leaves no room there, so the P wave is taken in, and the pairs may be closer.
    """
    first = cycles.index(t_end_s - cycles.rr_s + SLOPE_S)
    last = cycles.index(limits.p_onset_s or limits.qrs_onset_s - SLOPE_S / 2)
    if last - first < apart + SILENT_PAIRS:
        first, last = max(first, last), cycles.index(limits.qrs_onset_s - SLOPE_S / 2)
    first = min(max(first, round(SLOPE_S * CYCLE_RATE_HZ / 2)), last - 3 * SILENT_PAIRS)
    apart = min(apart, last - first - SILENT_PAIRS)
    return residual[:, first : last - apart], residual[:, first + apart : last]
