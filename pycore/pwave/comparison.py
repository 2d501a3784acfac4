"""Does the P wave after the load have the shape of the person's own at rest? Any lead will do."""

from collections.abc import Mapping

import numpy as np

from pycore.analysis import Analysis, analyse
from pycore.heart_test import HeartTest
from pycore.i18n import _
from pycore.pwave.classes import OUTSIDER_FACTOR, Thresholds, train
from pycore.pwave.results import SAMPLE_TIMES_S, Likeness, PWave
from pycore.pwave.search import Complexes, NoPWaveError, detrended, find_complexes, find_p_wave
from pycore.recording import Floats

Window = tuple[int, float, float]
"""Which of a test's recordings, and the start and end in it."""

BLOCKS = 6
"""The rest is averaged in this many parts, which show how much the shape varies by itself."""
BLOCK_BEATS = 4
SAME_CORRELATION = 0.95
"""However steady the rest, a wave this like it has the same shape."""
DIFFERENT_CORRELATION = 0.8
"""And one this like it is not firmly different."""
REPEATABLE_CORRELATION = 0.9
"""The odd and the even beats of a stage must give waves this alike, or its shape is noise."""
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
    """Without level, tilt and height, which breathing and posture change."""
    level = detrended(samples)
    return level / max(float(np.linalg.norm(level)), np.finfo(float).tiny)


def _repeatable_wave(complexes: Complexes) -> PWave:
    wave = find_p_wave(complexes)
    if len(complexes.rows) < BLOCKS * BLOCK_BEATS:
        raise NoPWaveError(_("There are too few normal beats in a row."))
    halves = (complexes.rows[first::2].mean(axis=0) for first in range(2))
    odd, even = (_shape(complexes.sampled(half, wave.onset_s)) for half in halves)
    if odd @ even < REPEATABLE_CORRELATION:
        raise NoPWaveError(_("The P wave is too faint for its shape to be told from noise."))
    return wave


class _Rest:
    """A class trained on the person's own resting P waves."""

    def __init__(self, complexes: Complexes) -> None:
        self.wave = _repeatable_wave(complexes)
        self._sign = -1.0 if self.wave.turned else 1.0
        self._shape = _shape(self.wave.samples)
        blocks = [block.mean(axis=0) for block in np.array_split(complexes.rows, BLOCKS)]
        shapes = [_shape(self._aligned(complexes, one, self.wave.onset_s)) for one in blocks]
        # Unit shapes with a correlation r lie 2(1 − r) apart, squared.
        same, different = 2 * (1 - SAME_CORRELATION), 2 * (1 - DIFFERENT_CORRELATION)
        least_variance = same / len(SAMPLE_TIMES_S)
        model = train({"rest": np.array(shapes)}, least_variance)
        self._class = model.classes["rest"]
        member = max(model.thresholds.member, same / least_variance)
        if member > different / least_variance:
            raise NoPWaveError(_("The P wave's shape varies too much at rest to compare with."))
        self._thresholds = Thresholds(
            member, max(OUTSIDER_FACTOR * member, different / least_variance)
        )

    def compare(self, complexes: Complexes) -> Likeness:
        samples = self._aligned(complexes, complexes.average, _repeatable_wave(complexes).onset_s)
        distance = self._class.numbers(_shape(samples))[0]
        return Likeness(
            samples,
            float(_shape(samples) @ self._shape),
            distance / self._thresholds.member,
            self._thresholds.judge(distance),
        )

    def _aligned(self, complexes: Complexes, row: Floats, onset_s: float) -> Floats:
        tried = (complexes.sampled(self._sign * row, onset_s + by) for by in SHIFTS_S)
        return max(tried, key=lambda samples: float(_shape(samples) @ self._shape))
