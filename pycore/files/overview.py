"""A first look at a recording, whole: what ``inspect`` prints and the opening screen shows."""

from dataclasses import dataclass

from pycore.beats import Beats
from pycore.curves import outline
from pycore.ecg.results import Measurement
from pycore.recording import Floats, Recording

STRIP_S = 10.0
"""The length of a paper ECG strip."""
_STRIP_POINTS = 3000


@dataclass(frozen=True, eq=False)
class Overview:
    beats: Beats
    measurement: Measurement
    strip: tuple[Floats, Floats] | None
    """Times and values of some cleaned ECG from among the normal beats."""


def overview(recording: Recording) -> Overview:
    from pycore.analysis import analyse  # The page reads an Overview, and must not load scipy.

    analysis = analyse(recording)
    beats, trace, strip = analysis.beats, analysis.trace, None
    if trace is not None:
        normal_s = beats.times_s[beats.normal]
        start_s = float(normal_s[len(normal_s) // 10]) if len(normal_s) else 0.0
        start_s = max(0.0, min(round(start_s), recording.duration_s - STRIP_S))
        strip = outline(trace.samples, trace.rate_hz, start_s, start_s + STRIP_S, _STRIP_POINTS)
    return Overview(beats, analysis.measure(0.0, recording.duration_s), strip)
