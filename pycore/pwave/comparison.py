"""Does the P wave after the load have the shape of the person's own at rest? Any lead will do."""

from collections.abc import Mapping

import numpy as np

from pycore.analysis import Analysis, analyse
from pycore.heart_test import HeartTest
from pycore.i18n import _
from pycore.pwave.classes import OUTSIDER_FACTOR, Thresholds, train
from pycore.pwave.results import SAMPLE_TIMES_S, Likeness, PWave
from pycore.pwave.search import Complexes, NoPWaveError, correlation, find_complexes, find_p_wave
from pycore.recording import Floats

Window = tuple[int, float, float]
"""Which of a test's recordings, and the start and end in it."""

BLOCKS = 8
"""The rest is averaged in this many parts, which show how much the shape varies by itself."""
BLOCK_BEATS = 3
SAME_CORRELATION = 0.97
DIFFERENT_CORRELATION = 0.88
"""However steady the rest, a shape is the same above the first and not different above this."""
SHIFTS_S = np.arange(-0.03, 0.031, 0.002)
"""The onset is found afresh in each stage, and its error is no change of shape."""


def compare_stages(test: HeartTest, windows: Mapping[str, Window]) -> dict[str, Likeness]:
    """By stage. Empty without a "rest" window."""
    if "rest" not in windows:
        return {}
    analyses = {track: analyse(test.recordings[track]) for track, *_span in windows.values()}
    try:
        rest = _Rest(_complexes(analyses, windows["rest"]))
    except NoPWaveError as error:
        return {"rest": Likeness(reason=str(error))}
    likenesses = {"rest": Likeness(rest.wave.samples)}
    for stage in [name for name in windows if name != "rest"]:
        try:
            likenesses[stage] = rest.compare(_complexes(analyses, windows[stage]))
        except NoPWaveError as error:
            likenesses[stage] = Likeness(reason=str(error))
    return likenesses


def _complexes(analyses: Mapping[int, Analysis], window: Window) -> Complexes:
    return find_complexes(analyses[window[0]], *window[1:])


def _shape(samples: Floats) -> Floats:
    """Without level and height, which breathing and posture change."""
    centred = samples - samples.mean()
    return centred / max(float(np.linalg.norm(centred)), np.finfo(float).tiny)


class _Rest:
    """A class trained on the person's own resting P waves."""

    def __init__(self, complexes: Complexes) -> None:
        self.wave: PWave = find_p_wave(complexes)
        if len(complexes.rows) < BLOCKS * BLOCK_BEATS:
            raise NoPWaveError(_("There are too few normal beats in a row."))
        self._sign = -1.0 if self.wave.turned else 1.0
        blocks = [block.mean(axis=0) for block in np.array_split(complexes.rows, BLOCKS)]
        shapes = [_shape(self._aligned(complexes, one, self.wave.onset_s)) for one in blocks]
        # Unit shapes with a correlation r lie 2(1 − r) apart, squared.
        same, different = 2 * (1 - SAME_CORRELATION), 2 * (1 - DIFFERENT_CORRELATION)
        least_variance = same / len(SAMPLE_TIMES_S)
        model = train({"rest": np.array(shapes)}, least_variance)
        self._class = model.classes["rest"]
        member = max(model.thresholds.member, same / least_variance)
        outsider = max(model.thresholds.outsider, OUTSIDER_FACTOR * member)
        self._thresholds = Thresholds(member, max(outsider, different / least_variance))

    def compare(self, complexes: Complexes) -> Likeness:
        samples = self._aligned(complexes, complexes.average, find_p_wave(complexes).onset_s)
        distance = self._class.numbers(_shape(samples))[0]
        return Likeness(
            samples,
            float(correlation(samples, self.wave.samples)),
            distance / self._thresholds.member,
            self._thresholds.judge(distance),
        )

    def _aligned(self, complexes: Complexes, row: Floats, onset_s: float) -> Floats:
        tried = np.array([complexes.sampled(self._sign * row, onset_s + by) for by in SHIFTS_S])
        return tried[np.argmax(correlation(tried, self.wave.samples))]
