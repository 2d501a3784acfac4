"""What the library knows about a saved test without opening it."""

import hashlib
import json
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from pycore import __version__
from pycore.heart_test import HeartTest, Kind, Load

Summary = dict[str, Any]
"""A flat row of a test's results; empty when it could not be scored."""


@dataclass(frozen=True)
class Entry:
    id: str
    taken_at: datetime
    kind: Kind
    load: Load
    finished: bool = True
    simulated: bool = False
    kiosk: bool = False
    person: str = ""
    group: str = ""
    notes: str = ""
    summary: Summary | None = None
    """None until this release has scored the test. It can always be derived again."""

    @classmethod
    def of(cls, test: HeartTest, *, kiosk: bool, summary: Summary | None) -> "Entry":
        if test.taken_at is None:
            raise ValueError("only a dated test has an entry")
        facts = (test.id, test.taken_at, test.kind, test.load, test.finished, test.simulated)
        return cls(*facts, kiosk, test.person, test.group, test.notes, summary)

    def label(self, test: HeartTest) -> HeartTest:
        """The test with this entry's labels, which may have changed since its file was written."""
        return replace(test, person=self.person, group=self.group, notes=self.notes)

    def number(self, column: str) -> float | None:
        value = (self.summary or {}).get(column)
        return float(value) if isinstance(value, int | float) else None

    def to_text(self) -> str:
        stamps = {"taken_at": self.taken_at.isoformat(), "scored_by": __version__}
        return json.dumps(vars(self) | stamps)

    @classmethod
    def from_text(cls, text: str) -> "Entry":
        """Another release's summary is dropped, so that a trend never mixes two methods."""
        stored = json.loads(text)
        return cls(
            stored["id"],
            datetime.fromisoformat(stored["taken_at"]),
            Kind(stored["kind"]),
            Load(stored["load"]),
            stored["finished"],
            stored["simulated"],
            stored["kiosk"],
            stored["person"],
            stored["group"],
            stored["notes"],
            stored["summary"] if stored["scored_by"] == __version__ else None,
        )


def identified(test: HeartTest, profile: str, now: datetime) -> HeartTest:
    """The test with an owner, a date and an id, where it has none.

    The id follows from the content, so a recording that is saved twice counts once in a trend.
    """
    person = test.person or profile
    taken_at = test.taken_at or test.recordings[0].started_at or now
    return replace(test, person=person, taken_at=taken_at, id=test.id or _content_id(test, person))


def _content_id(test: HeartTest, person: str) -> str:
    digest = hashlib.sha256(ascii((person, test.kind.value, vars(test.marks))).encode())
    for recording in test.recordings:
        digest.update(recording.ecg.tobytes() + recording.rr_ms.tobytes())
    return digest.hexdigest()[:32]
