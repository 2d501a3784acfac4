"""The demo's strap: a simulated person's ECG as the frames that a Polar H10 sends."""

from pycore.simulation.people import Person
from pycore.simulation.sensor import Sensor
from pycore.straps.polar import CLOCK_START_NS, FRAME_SAMPLES, encode_frame


class SimulatedStrap(Sensor):
    """Has no clock of its own: the caller says how much time has passed, and what the person is
    doing with ``begin``."""

    def __init__(self, person: Person | str = "trained", seed: int = 0) -> None:
        super().__init__(person, seed)
        self._due_samples = 0.0

    def advance(self, seconds: float) -> list[bytes]:
        """The whole frames that fall due in the next ``seconds``, be that a moment or minutes."""
        frames, self._due_samples = divmod(
            self._due_samples + seconds * self.rate_hz, FRAME_SAMPLES
        )
        first_s = self.time_s
        rows_uv = 1000 * self.read(int(frames) * FRAME_SAMPLES).reshape(-1, FRAME_SAMPLES)
        return [
            encode_frame(self._stamp_ns(first_s, number * FRAME_SAMPLES - 1), row_uv)
            for number, row_uv in enumerate(rows_uv, 1)
        ]

    def _stamp_ns(self, first_s: float, sample: int) -> int:
        return CLOCK_START_NS + round(1e9 * (first_s + sample / self.rate_hz))
