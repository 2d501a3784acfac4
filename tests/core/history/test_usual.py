import numpy as np
import pytest
from scipy import stats

from pycore.history.usual import MAX_EARLIER, MIN_EARLIER, T_95, Change, Reading, Scale, usual_range

PLAIN = Scale(step=1)


def judge(values, noise=0.0, scale=PLAIN):
    return usual_range([Reading(float(value), noise) for value in values], scale)


def share_flagged(series, **options):
    return np.mean([judge(values, **options).change is not Change.USUAL for values in series])


def test_the_table_is_students_t():
    for count in range(MIN_EARLIER, MAX_EARLIER + 1):
        assert T_95[count] == pytest.approx(stats.t.ppf(0.975, count - 1), abs=5e-4)


def test_no_range_from_too_few_tests():
    assert judge([]) is None
    assert judge([60, 62, 61, 90]) is None
    assert judge([60, 62, 61, 63, 90]).change is Change.ABOVE


@pytest.mark.parametrize("earlier", [4, 7, 12])
def test_an_unchanged_person_is_flagged_once_in_twenty(earlier):
    series = np.random.default_rng(earlier).normal(70, 6, (2000, earlier + 1))
    assert 0.035 < share_flagged(series) < 0.065


def test_so_is_one_whose_values_vary_in_proportion():
    series = np.random.default_rng(1).lognormal(np.log(80), 0.6, (2000, 9))
    assert 0.035 < share_flagged(series, scale=Scale(1, logarithmic=True)) < 0.065


def test_a_change_of_four_spreads_stands_out():
    series = np.random.default_rng(2).normal(70, 5, (1000, 13))
    series[:, -1] -= 20
    assert np.mean([judge(values).change is Change.BELOW for values in series]) > 0.9


def test_tests_that_agree_by_luck_do_not_make_noise_a_change():
    values = [70, 70.2, 69.9, 70.1, 76]
    assert judge(values).change is Change.ABOVE
    assert judge(values, noise=4).change is Change.USUAL


def test_a_noisy_latest_test_is_not_a_change():
    earlier = [Reading(value, 1) for value in (70, 72, 69, 71, 70)]
    assert usual_range([*earlier, Reading(55, 1)], PLAIN).change is Change.BELOW
    assert usual_range([*earlier, Reading(55, 10)], PLAIN).change is Change.USUAL


def test_the_range_follows_a_lasting_change():
    usual = judge([40, 42] * 10 + [70, 72] * 6 + [41])
    assert (usual.count, usual.change) == (12, Change.BELOW)
    assert 65 < usual.low < usual.high < 77


def test_the_range_keeps_to_what_is_possible():
    usual = judge([100, 100, 100, 100, 100], noise=5, scale=Scale(1, bounds=(0, 100)))
    assert (usual.high, usual.change) == (100, Change.USUAL)
    assert judge([0, 0, 0, 0, 0], scale=Scale(1, logarithmic=True)).change is Change.USUAL
