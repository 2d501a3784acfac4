from datetime import UTC, datetime, timedelta

from pycore.heart_test import Kind, Load
from pycore.history.entry import Entry

START = datetime(2026, 3, 1, 9, tzinfo=UTC)


def entry(day=0.0, summary=None, kind=Kind.RESERVE, load=Load.SQUATS, **facts):
    return Entry(f"t{day}", START + timedelta(days=day), kind, load, summary=summary, **facts)
