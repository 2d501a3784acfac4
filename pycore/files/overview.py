"""A first look at a recording, whole: what ``inspect`` prints and the opening screen shows."""

from pycore.analysis import analyse
from pycore.beats import Beats
from pycore.ecg.results import Measurement
from pycore.recording import Recording


def overview(recording: Recording) -> tuple[Beats, Measurement]:
    analysis = analyse(recording)
    return analysis.beats, analysis.measure(0.0, recording.duration_s)
