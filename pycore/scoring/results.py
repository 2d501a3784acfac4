"""An assessment: all that the result page shows, with sentences in the language then in use."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from pycore.beats import Beats
from pycore.ecg.results import Measurement
from pycore.recording import Span
from pycore.scoring.calibration import Calibration
from pycore.scoring.published import Response, Score, response_shares

STAGES = ("rest", "load", "recovery")


class Verdict(StrEnum):
    SATISFACTORY = "satisfactory"
    UNSATISFACTORY = "unsatisfactory"
    UNCERTAIN = "uncertain"


class Cause(StrEnum):
    """Why a test has no verdict."""

    IRREGULAR_RHYTHM = "irregular_rhythm"
    POOR_SIGNAL = "poor_signal"
    MISSING_STAGE = "missing_stage"
    NO_LOAD_RESPONSE = "no_load_response"
    OTHER_KIND = "other_kind"
    """A standing, breathing or Valsalva test, which has no reserve."""


@dataclass(frozen=True)
class Withheld:
    cause: Cause
    reason: str
    advice: str
    """What to try."""


@dataclass(frozen=True, eq=False)
class Track:
    """One of the test's recordings on the common time axis."""

    beats: Beats
    """In the recording's own time; add ``offset_s`` for the common axis."""
    offset_s: float
    duration_s: float


@dataclass(frozen=True, eq=False)
class Stage:
    track: int
    """Which of the recordings it lies in."""
    start_s: float
    end_s: float
    """In that recording's own time."""
    short: bool
    """It did not reach the minimum cycles or duration."""
    measurement: Measurement
    noise: Mapping[str, float]
    """One standard error of each value that has one, in the value's unit."""

    @property
    def cycles(self) -> int:
        return self.measurement.cycles

    @property
    def values(self) -> Mapping[str, float]:
        return self.measurement.values


@dataclass(frozen=True)
class Recovered:
    """How much of the load's effect was undone, from 0 to 100, with a 90 % interval."""

    percent: float
    low: float
    high: float


@dataclass(frozen=True)
class Steady:
    verdict: Verdict
    agreement: float
    """The share of resamples on the same side of the threshold as the result, from 0 to 1."""
    discriminant: float
    ratios: Mapping[str, float]
    """The held ratios that went into it, stand-ins included."""
    rhythm_only: bool
    """No wave of the ECG contributed."""


@dataclass(frozen=True, eq=False)
class Assessment:
    """Either ``steady`` and ``recovered`` are set, or ``withheld`` is."""

    tracks: tuple[Track, ...]
    stages: Mapping[str, Stage]
    """Those of ``STAGES`` that the test has."""
    unit: Literal["mV", "counts"]
    calibration: Calibration
    load_end_s: float | None
    """On the common axis."""
    load_end_proposed: bool = False
    """It was read from the heart rate, not given."""
    recovery_after_s: float | None = None
    """For three files with time stamps: from the start of the second to the start of the third."""
    published: Score | None = None
    """None when a stage is missing or the rhythm is irregular."""
    responded: tuple[str, ...] = ()
    """The parameters that the load moved by clearly more than noise and ordinary drift."""
    load_response: bool = False
    steady: Steady | None = None
    recovered: Recovered | None = None
    withheld: Withheld | None = None
    warnings: tuple[str, ...] = ()

    @property
    def verdict(self) -> Verdict | None:
        return self.steady.verdict if self.steady else None

    @property
    def class_shares(self) -> dict[str, float]:
        """Per cent of the calibration's reference group who share each of this person's classes."""
        classes = self.published.classes if self.published else {}
        norms = self.calibration.class_shares
        return {key: norms[key][number - 1] for key, number in classes.items() if key in norms}

    @property
    def response_shares(self) -> dict[Response, float]:
        """Per cent of that group with each response verdict; empty when it gives no classes."""
        return response_shares(self.calibration)

    def span_s(self, name: str) -> Span:
        """A stage's window on the common axis."""
        stage = self.stages[name]
        offset_s = self.tracks[stage.track].offset_s
        return stage.start_s + offset_s, stage.end_s + offset_s
