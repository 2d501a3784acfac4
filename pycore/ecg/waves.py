"""The wave parameters of a set of cycles."""

import numpy as np

from pycore.ecg.averaging import LEVEL_S, Cycles, slopes
from pycore.ecg.limits import find_limits
from pycore.ecg.results import Cycle
from pycore.i18n import _
from pycore.parameters import PARAMETERS
from pycore.recording import Floats

WAVE_KEYS = tuple(key for key, parameter in PARAMETERS.items() if not parameter.from_rhythm)


class Waves:
    def __init__(self, cycles: Cycles, inverted: bool = False) -> None:
        self._cycles = cycles
        self._limits = find_limits(cycles.average, cycles.times_s, cycles.rr_s)
        average = self._zeroed(cycles.average[None])[0]
        count = int(np.count_nonzero(cycles.weights))
        self.cycle = Cycle(cycles.times_s, average, slopes(average), self._limits, count, inverted)
        found = self.resample(np.ones((1, len(cycles.rows))))
        self.values = {key: float(row[0]) for key, row in found.items() if np.isfinite(row[0])}
        self.reasons = {
            key: _("The wave is too small to measure.")
            for key in WAVE_KEYS
            if key not in self.values
        }

    def _at(self, time_s: float) -> int:
        return int(np.abs(self._cycles.times_s - time_s).argmin())

    def _zeroed(self, rows: Floats) -> Floats:
        onset_s = self._limits.qrs_onset_s
        return rows - rows[:, self._at(onset_s - LEVEL_S) : self._at(onset_s)].mean(
            1, keepdims=True
        )

    def resample(self, counts: Floats) -> dict[str, Floats]:
        weights = counts * self._cycles.weights
        weights = weights / np.maximum(weights.sum(1, keepdims=True), 1e-12)
        rows, limits = self._zeroed(weights @ self._cycles.rows), self._limits
        found = {key: np.full(len(rows), np.nan) for key in WAVE_KEYS}
        for key, at in (
            ("amp_p", limits.p_peak_s),
            ("amp_r", limits.r_peak_s),
            ("amp_s", limits.s_peak_s),
            ("amp_t", limits.t_peak_s),
            ("st", limits.st_s),
        ):
            if at is not None:
                found[key] = rows[:, self._at(at)]
        if limits.p_onset_s is not None:
            found["pq"][:] = 1000 * (limits.qrs_onset_s - limits.p_onset_s)
        if limits.t_peak_s is not None and limits.t_end_s is not None:
            found["qt"][:] = 1000 * (limits.t_end_s - limits.qrs_onset_s)
            a, b, c = self._at(limits.st_s), self._at(limits.t_peak_s), self._at(limits.t_end_s)
            sign = np.sign(self.cycle.ecg[b])

            def beta(rows: Floats) -> Floats:
                slope = sign * slopes(rows)
                return slope[:, a : b + 1].max(1) / np.maximum(-slope[:, b : c + 1].min(1), 1e-9)

            found["beta_t"] = beta(rows)
            single = np.clip(beta(self._cycles.rows), 0, 4)
            found["beta_t_sd"] = np.sqrt(np.abs(weights @ single**2 - (weights @ single) ** 2))
        return found
