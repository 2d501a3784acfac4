"""One person's tests over time, like against like."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pycore.heart_test import Kind, Load
from pycore.history.entry import Entry
from pycore.history.measures import RECOVERED, Measure, main_measures
from pycore.history.shelves import Shelf, shelf_of
from pycore.history.usual import Reading, UsualRange, usual_range


@dataclass(frozen=True)
class Series:
    """What tests must share to be on one trend."""

    shelf: Shelf
    kind: Kind
    load: Load
    rhythm_only: bool
    """Per cent recovered rests on fewer values without an ECG, so the two are not alike."""


@dataclass(frozen=True)
class Point:
    entry: Entry
    reading: Reading

    def interval(self, measure: Measure) -> tuple[float, float] | None:
        """The 90 % interval, which only per cent recovered has."""
        low, high = self.entry.number("recovered_low"), self.entry.number("recovered_high")
        return (
            (low, high) if measure is RECOVERED and low is not None and high is not None else None
        )


@dataclass(frozen=True)
class Trend:
    measure: Measure
    points: tuple[Point, ...]
    """Oldest first; never empty."""
    usual: UsualRange | None
    """For the latest point."""


def series_of(entry: Entry) -> Series:
    load = entry.load if entry.kind is Kind.RESERVE else Load.OTHER
    return Series(shelf_of(entry), entry.kind, load, (entry.summary or {}).get("signal") == "rr")


def by_series(entries: Iterable[Entry]) -> dict[Series, list[Entry]]:
    """The finished tests, oldest first; the series with the latest test comes first."""
    found: dict[Series, list[Entry]] = {}
    for entry in sorted(entries, key=lambda entry: -entry.taken_at.timestamp()):
        if entry.finished and entry.summary:
            found.setdefault(series_of(entry), []).insert(0, entry)
    return found


def trends(entries: Sequence[Entry]) -> list[Trend]:
    """For one series, each main value that some test has."""
    every = (_trend(measure, entries) for measure in main_measures(entries[0].kind))
    return [trend for trend in every if trend.points]


def _trend(measure: Measure, entries: Sequence[Entry]) -> Trend:
    points = tuple(Point(one, reading) for one in entries if (reading := measure.reading(one)))
    return Trend(measure, points, usual_range([point.reading for point in points], measure.scale))
