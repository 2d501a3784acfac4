"""A kiosk's tests by day, and the day's table."""

from collections.abc import Iterable
from datetime import date, tzinfo

from pycore.files.safety import csv_text
from pycore.history.entry import Entry
from pycore.parameters import PARAMETERS
from pycore.scoring.results import STAGES

_RESULTS = (
    "recovered_percent",
    "recovered_low",
    "recovered_high",
    "verdict",
    "withheld",
    "load_response",
    "calibration",
    "reaction_ms",
    *(f"{key}_{stage}" for key in PARAMETERS for stage in STAGES),
)


def by_day(entries: Iterable[Entry], zone: tzinfo | None = None) -> dict[date, list[Entry]]:
    """The kiosk's tests, in the order given. Days are the device's, unless a zone is given."""
    days: dict[date, list[Entry]] = {}
    for entry in entries:
        if entry.kiosk:
            days.setdefault(entry.taken_at.astimezone(zone).date(), []).append(entry)
    return days


def table_csv(entries: Iterable[Entry]) -> str:
    """One row a test, oldest first. With ``group`` filled in it can be calibrated on."""
    head = ("person", "group", "taken_at", "load", "finished", "simulated", *_RESULTS, "notes")
    ordered = sorted(entries, key=lambda entry: entry.taken_at.timestamp())
    return csv_text([head, *map(_row, ordered)])


def _row(entry: Entry) -> list[object]:
    facts = [entry.person, entry.group, entry.taken_at.isoformat(), entry.load.value]
    results = [(entry.summary or {}).get(column) for column in _RESULTS]
    return [*facts, entry.finished, entry.simulated, *results, entry.notes]
