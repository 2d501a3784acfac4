"""Any standard heart-rate strap: beat intervals, unstamped, about once a second."""

import struct

import numpy as np

from pycore.errors import StrapError
from pycore.i18n import _
from pycore.recording import Recording
from pycore.straps.assembly import LONGEST_GAP_S, Piece, Tally

SERVICE = "0000180d-0000-1000-8000-00805f9b34fb"
MEASUREMENT = "00002a37-0000-1000-8000-00805f9b34fb"

TICKS_PER_S = 1024
LONGEST_RR_MS = 5000.0
"""A longer one is a strap that lost the skin, or a filler such as FFFF: no measure of time."""
BEHIND_S = 3.0
"""A packet may trail its beat by a second, and a slow beat takes two. More means lost beats."""

_WIDE_RATE, _HAS_ENERGY, _HAS_INTERVALS = 0x01, 0x08, 0x10


def decode_intervals(data: bytes) -> tuple[float, ...]:
    """In milliseconds, oldest first. The rate and the contact flag are not to be trusted."""
    flags = data[0] if data else 0
    start = 2 + bool(flags & _WIDE_RATE) + 2 * bool(flags & _HAS_ENERGY)
    if len(data) < start:
        raise StrapError(_("A heart-rate packet from the strap is cut short."))
    count = (len(data) - start) // 2 if flags & _HAS_INTERVALS else 0
    return tuple(1000 * t / TICKS_PER_S for t in struct.unpack_from(f"<{count}H", data, start))


class IntervalAssembler:
    """Time is the sum of the intervals, plus a gap wherever the page's clock leaves it behind."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.tally = Tally()
        self.duration_s = 0.0
        self.arrived_s: float | None = None
        self._behind_s = 0.0
        self._rr_ms: list[float] = []
        self._end_s: list[float] = []

    def add(self, intervals_ms: tuple[float, ...], arrived_s: float) -> list[Piece]:
        rr_ms = [rr for rr in intervals_ms if 0 < rr <= LONGEST_RR_MS]
        self.tally.dropped += len(intervals_ms) - len(rr_ms)
        if not rr_ms:
            return []
        start_s = self.duration_s = self.duration_s + self._gap_s(sum(rr_ms) / 1000, arrived_s)
        for rr in rr_ms:
            self.duration_s += rr / 1000
            self._rr_ms.append(rr)
            self._end_s.append(self.duration_s)
        return [Piece(start_s, self.duration_s, np.array(rr_ms))]

    def recording(self, start_s: float = 0.0) -> Recording:
        """All the intervals, or those from ``start_s`` on with times counted from there."""
        rr_ms, end_s = np.array(self._rr_ms), np.array(self._end_s)
        whole = Recording("rr", rr_ms=rr_ms, rr_end_s=end_s, source=self.source)
        return whole.between(start_s, self.duration_s)

    def _gap_s(self, covered_s: float, arrived_s: float) -> float:
        if self.arrived_s is not None:
            self._behind_s = max(self._behind_s + arrived_s - self.arrived_s - covered_s, 0.0)
        self.arrived_s = arrived_s
        if self._behind_s <= BEHIND_S:
            return 0.0
        gap_s, self._behind_s = min(self._behind_s, LONGEST_GAP_S), 0.0
        self.tally.gaps += 1
        self.tally.lost_s += gap_s
        return gap_s
