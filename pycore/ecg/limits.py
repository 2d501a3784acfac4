"""Where the waves of an averaged cycle begin, peak and end. One sample here is a millisecond."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, map_coordinates, maximum_filter1d, uniform_filter1d

from pycore.ecg.results import WaveLimits
from pycore.recording import Floats


def to_milliseconds(cycle: Floats, rate_hz: float) -> Floats:
    at = np.arange(round((len(cycle) - 1) * 1000 / rate_hz) + 1) * rate_hz / 1000
    return map_coordinates(cycle, [at], mode="nearest")


def qrs_limits_ms(wave: Floats, zero: int) -> tuple[int, int]:
    slope = np.abs(np.gradient(uniform_filter1d(wave, 13)))
    steepest = slope[zero - 60 : zero + 60].max()
    busy = maximum_filter1d(slope, 17)
    before = busy[zero - 130 : zero - 15]
    onset = zero - 130 + np.flatnonzero(before <= max(0.06 * steepest, 1.3 * before.min()))[-1] + 8
    after = maximum_filter1d(np.abs(np.gradient(uniform_filter1d(wave, 25))), 17)[
        zero + 20 : zero + 140
    ]
    j = zero + 20 + np.flatnonzero(after <= max(0.08 * steepest, 1.3 * after.min()))[0] - 12
    return int(onset), int(j)


def find_limits(cycle: Floats, times_s: Floats, rr_s: float) -> WaveLimits:
    wave = to_milliseconds(cycle, 1 / (times_s[1] - times_s[0]))
    zero = round(-1000 * times_s[0])
    onset, j = qrs_limits_ms(wave, zero)
    wave = wave - wave[onset - 20 : onset].mean()
    smooth = gaussian_filter1d(wave, 10)
    slope = np.gradient(smooth)
    last = max(
        min(len(wave) - 1, onset + round(720 * rr_s), onset + round(560 * rr_s**0.5)), j + 70
    )
    t_peak = j + 50 + int(np.abs(smooth[j + 50 : last - 10]).argmax())
    fall = -np.sign(smooth[t_peak]) * slope
    steep = t_peak + int(fall[t_peak:last].argmax())
    t_end = steep + int(np.argmax(np.r_[fall[steep:last] < 0.3 * fall[steep], True]))
    first = min(max(onset - 250, t_end - round(1000 * rr_s), 1), onset - 60)
    p_peak = first + int(smooth[first : onset - 30].argmax())
    r_peak = onset + int(wave[onset:j].argmax())
    found = {"qrs_onset_s": onset, "j_s": j, "st_s": min(j + 60, t_peak - 20), "t_peak_s": t_peak}
    found |= {
        "t_end_s": t_end,
        "p_peak_s": p_peak,
        "p_onset_s": max(p_peak - 50, 0),
        "p_end_s": min(p_peak + 50, onset),
    }
    found |= {"r_peak_s": r_peak, "s_peak_s": r_peak + int(wave[r_peak : j + 1].argmin())}
    return WaveLimits(**{name: (at - zero) / 1000 for name, at in found.items()})
