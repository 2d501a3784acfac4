"""The signal that a result rests on, for the person to look at."""

from pycore.analysis import analyse
from pycore.ecg.results import Trace
from pycore.heart_test import HeartTest


def traces(test: HeartTest) -> list[Trace | None]:
    """Each recording's ECG as it was measured, or None for one that has intervals only."""
    return [analyse(recording).trace for recording in test.recordings]
