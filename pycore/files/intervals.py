"""Lists of beat intervals: their unit, their gaps, and telling them from other numbers."""

from datetime import datetime, timedelta

import numpy as np

from pycore.errors import InputError
from pycore.files import limits
from pycore.i18n import _
from pycore.recording import Floats, Recording

_RR_MS = (240.0, 2500.0)
"""From 250 down to 24 beats a minute."""
_HEART_RATE = (25.0, 235.0)
_MOST = 0.8
"""A strap with poor contact sends artefacts, but the greater part of a list is still beats."""
_EXACT_STAMP_S = 0.02
_GAP_S = {True: 0.25, False: 2.5}
"""By whether the stamps are the beats' own. A phone stamps a packet, up to two seconds late."""

_LONGEST_LIST_S = 25 * 3600
"""A day's intervals are refused as too long; more than that is an ECG that lacks its rate."""
_SHORTEST_ECG_S = 10.0
_SHORTEST_BEAT_SAMPLES = 40
_SPIKE_SAMPLES = 15
"""Steep samples this close belong to one QRS complex."""
_SPIKE_SHARE = 0.5
"""Of the steepest slopes: a T wave stays below it."""
_SPIKE_OVER_NOISE = 4.0
_FEWEST_SPIKES = 6
_STEADY, _STEADY_SHARE = 0.25, 0.6
"""A pace is steady when this share of its steps is within a quarter of the usual one."""
_SAMPLES_PER_SPAN = 450
"""A span suits 50 times its length in hertz, where ten seconds are a little more than this."""
_JUDGED_SAMPLES = 20_000


def ms_per_unit(values: Floats) -> float | None:
    """1 if the values are the size of intervals in milliseconds, 1000 if in seconds."""
    return next((scale for scale in (1.0, 1000.0) if _mostly(values * scale, _RR_MS)), None)


def are_intervals(values: Floats, rate_hz: float | None) -> bool:
    """For bare numbers with no heartbeat in them. Whoever gave a rate takes them for samples."""
    scale = ms_per_unit(values)
    if scale is None:
        return False
    if rate_hz is None:
        return bool(np.nansum(values) * scale / 1000 < _LONGEST_LIST_S)
    return len(values) < _SHORTEST_ECG_S * rate_hz


def is_heart_rate(values: Floats) -> bool:
    return _mostly(values, _HEART_RATE)


def heart_rate_only() -> InputError:
    return InputError(
        _(
            "The file has only the heart rate, not the single beats. Export the beat intervals "
            "(called RR or HRV data) or the ECG instead, for example with Polar Sensor Logger or "
            "Elite HRV."
        )
    )


def has_heartbeats(values: Floats) -> bool:
    """Whether numbers the size of intervals are an ECG in counts: sharp spikes that recur."""
    values = values[~np.isnan(values)]
    middle = max(0, (len(values) - _JUDGED_SAMPLES) // 2)
    values = values[middle : middle + _JUDGED_SAMPLES]
    # The wider spans take mains hum out, at the usual sample rates.
    spans = [span for span in (1, 3, 5, 10, 20) if len(values) > _SAMPLES_PER_SPAN * span]
    return any(_has_spikes(values, span) for span in spans)


def rr_recording(
    values: Floats,
    source: str,
    *,
    times_s: Floats | None = None,
    started_at: datetime | None = None,
    warnings: tuple[str, ...] = (),
) -> Recording:
    """``started_at`` is the moment of the first of ``times_s``, or else of the first beat."""
    kept = values > 0
    scale = ms_per_unit(values[kept])
    if scale is None:
        raise InputError(
            _("The numbers are not the size of beat intervals, in seconds or in milliseconds.")
        )
    rr_ms = np.round(values[kept] * scale, 6)
    if len(rr_ms) < 2:
        raise InputError(_("The file holds too few beat intervals."))
    if times_s is None:
        # A row that could not be read was a beat, so the two around it are not neighbours.
        lost_s = np.cumsum(np.isnan(values))[kept] * np.median(rr_ms) / 1000
        lost_s -= lost_s[0]
    else:
        lost_s, stamps_at_end = _lost_s(rr_ms / 1000, times_s[kept])
        if started_at and stamps_at_end:
            started_at -= timedelta(milliseconds=min(rr_ms[0], _RR_MS[1]))
    rr_end_s = np.cumsum(rr_ms) / 1000 + lost_s
    limits.check_duration(rr_end_s[-1])
    return Recording(
        "rr",
        rr_ms=rr_ms,
        rr_end_s=rr_end_s,
        started_at=started_at,
        source=source,
        warnings=warnings,
    )


def _mostly(values: Floats, bounds: tuple[float, float]) -> bool:
    values = values[~np.isnan(values) & (values != 0)]
    inside = (values >= bounds[0]) & (values <= bounds[1])
    return bool(len(values) and inside.mean() >= _MOST and (values < 0).mean() < 0.01)


def _lost_s(rr_s: Floats, times_s: Floats) -> tuple[Floats, bool]:
    """Time that passed with no interval to show for it, up to each; and which beat is stamped."""
    steps_s = np.diff(times_s)
    at_end, at_start = steps_s - rr_s[1:], steps_s - rr_s[:-1]
    stamps_at_end = bool(np.abs(at_end).mean() <= np.abs(at_start).mean())
    excess_s = at_end if stamps_at_end else at_start
    is_exact = bool(np.quantile(np.abs(excess_s), 0.9) < _EXACT_STAMP_S)
    lateness_s = np.concatenate([[0], np.cumsum(excess_s)])
    # A packet that came late is followed by others on time; only what is never made up was lost.
    rises_s = np.diff(np.minimum.accumulate(lateness_s[::-1])[::-1])
    gaps_s = np.where(rises_s > _GAP_S[is_exact], rises_s, 0)
    return np.concatenate([[0], np.cumsum(gaps_s)]), stamps_at_end


def _has_spikes(values: Floats, span: int) -> bool:
    """Artefacts and premature beats make spikes among intervals too, but not at a steady pace."""
    smooth = np.convolve(values, np.ones(span), "valid")
    slope = np.abs(smooth[span:] - smooth[:-span])
    threshold = _SPIKE_SHARE * np.quantile(slope, 0.995)
    steep = np.flatnonzero(slope > max(threshold, _SPIKE_OVER_NOISE * np.median(slope)))
    starts = steep[np.diff(steep, prepend=-np.inf) > max(_SPIKE_SAMPLES, 5 * span)]
    apart = np.diff(starts)
    if len(apart) < _FEWEST_SPIKES or np.median(apart) < _SHORTEST_BEAT_SAMPLES:
        return False
    steady = np.abs(apart / np.median(apart) - 1) < _STEADY
    return bool(steady.mean() > _STEADY_SHARE and apart[steady].sum() > len(values) / 3)
