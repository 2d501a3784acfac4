import pytest

from pycore.heart_test import Kind, Load
from pycore.history.comparison import compare
from pycore.history.measures import RECOVERED, main_measures, other_measures
from pycore.history.shelves import DEMO, KIOSK, Shelf, on_shelf, owners
from pycore.history.trend import by_series, trends
from pycore.history.usual import Change
from tests.core.history.entries import entry


def recovered(percent, **more):
    return {"recovered_percent": percent, "noise": {"recovered_percent": 2.0}, **more}


def test_only_like_tests_share_a_trend():
    own = [entry(day, recovered(70)) for day in (3, 1, 2)]
    strangers = [
        entry(4, recovered(70), load=Load.GAME),
        entry(5, recovered(70), simulated=True),
        entry(6, recovered(70), person="Other"),
        entry(7, recovered(70), kiosk=True),
        entry(8, recovered(70, signal="rr")),
        entry(9, {"ratio": 1.4}, kind=Kind.STANDING),
    ]
    unfit = [entry(10, recovered(70), finished=False), entry(11, {}), entry(12)]
    groups = list(by_series(own + strangers + unfit).values())
    assert groups == [*([one] for one in reversed(strangers)), [own[1], own[2], own[0]]]


def test_a_demo_or_a_participant_is_never_a_profile():
    real, demo = entry(person="A"), entry(person="A", simulated=True)
    visitor = entry(person="P001", kiosk=True, simulated=True)
    everyone = [real, demo, visitor]
    assert on_shelf(everyone, Shelf("profile", "A")) == [real]
    assert (on_shelf(everyone, DEMO), on_shelf(everyone, KIOSK)) == ([demo], [visitor])
    assert owners(everyone) == ["A"]


def test_a_drop_stands_out_and_absent_values_make_no_trend():
    tests = [entry(day, recovered(value)) for day, value in enumerate([78, 82, 80, 79, 81, 55])]
    (trend,) = trends(tests)
    assert (trend.measure, trend.usual.change, trend.usual.count) == (RECOVERED, Change.BELOW, 5)
    assert trend.usual.high == pytest.approx(80 + 2.776 * 2 * 1.2**0.5)


def test_values_of_an_unsound_test_or_a_short_stage_are_left_out():
    rates = {"hr_rest": 60, "hr_load": 120}
    tests = [
        entry(0, rates),
        entry(1, rates | {"cause": "irregular_rhythm"}),
        entry(2, rates | {"cause": "poor_signal"}),
        entry(3, rates | {"short": ["load"]}),
    ]
    found = {one.measure.column: [point.entry for point in one.points] for one in trends(tests)}
    assert found == {"hr_rest": [tests[0], tests[3]], "hr_load": [tests[0]]}


@pytest.mark.parametrize(
    ("kind", "key"),
    [(Kind.STANDING, "ratio"), (Kind.BREATHING, "swing_bpm"), (Kind.VALSALVA, "ratio")],
)
def test_the_other_kinds_are_trended(kind, key):
    values = [1.40, 1.44, 1.38, 1.42, 9.0]
    (trend,) = trends([entry(day, {key: value}, kind) for day, value in enumerate(values)])
    assert (trend.measure, trend.usual.change) == (main_measures(kind)[0], Change.ABOVE)


@pytest.mark.parametrize(("later", "change", "clear"), [(75.4, 5, False), (76.6, 7, True)])
def test_a_change_is_clear_only_beyond_the_noise(later, change, clear):
    (pair,) = compare(entry(0, recovered(70.4)), entry(1, recovered(later)), [RECOVERED])
    assert (pair.change, pair.clear) == (change, clear)


def test_no_change_is_given_between_unlike_tests():
    (pair,) = compare(entry(0, recovered(50)), entry(1, recovered(90), load=Load.GAME), [RECOVERED])
    assert (pair.first, pair.second, pair.change, pair.clear) == (50, 90, None, False)


def test_counts_are_never_compared_as_millivolts():
    first = entry(0, {"amp_r_rest": 1.2, "unit": "mV"})
    second = entry(1, {"amp_r_rest": 840.0, "unit": "counts"})
    (pair,) = compare(first, second, other_measures(Kind.RESERVE))
    assert (pair.first, pair.second, pair.change) == (1.2, None, None)
