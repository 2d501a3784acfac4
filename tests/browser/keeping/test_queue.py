"""A short queue at a kiosk. ``tests.benchmarks.kiosk`` runs thirty people, and weighs memory."""

from tests.benchmarks.kiosk import queue


def test_a_participant_leaves_nothing_behind_in_the_page(visitor):
    _first, second, third = queue(visitor(), people=3)
    for count in ("Bokeh models", "DOM nodes"):
        assert third[count] <= second[count], count
