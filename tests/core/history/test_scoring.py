"""From simulated people, whose truth is known, to what their history says."""

import json
from dataclasses import replace

import numpy as np
import pytest

from pycore.heart_test import Kind
from pycore.history.measures import main_measures
from pycore.history.scoring import heart_rate_curve, summarise
from pycore.history.trend import trends
from pycore.history.usual import Change
from pycore.simulation.examples import example_test
from pycore.simulation.people import TRAINED
from tests.core.history.entries import entry


def test_a_summary_is_plain_data_and_holds_the_persons_rate():
    summary = summarise(example_test(TRAINED))
    assert json.loads(json.dumps(summary, allow_nan=False)) == summary
    assert summary["hr_rest"] == pytest.approx(TRAINED.resting_bpm, abs=3)
    assert summary["recovered_low"] <= summary["recovered_percent"] <= summary["recovered_high"]


def test_a_person_who_stops_recovering_stands_out_from_their_usual_days():
    usual = [entry(seed, summarise(example_test(TRAINED, seed))) for seed in range(7)]
    tired = replace(TRAINED, recovered=0.3, strain_recovered=0.3)
    assert trends(usual)[0].usual.change is Change.USUAL
    latest = entry(7, summarise(example_test(tired, 7)))
    assert trends([*usual, latest])[0].usual.change is Change.BELOW


@pytest.mark.parametrize("kind", [Kind.STANDING, Kind.BREATHING, Kind.VALSALVA])
def test_the_other_kinds_have_their_main_figure_and_a_curve(kind):
    test = example_test(kind=kind)
    assert summarise(test)[main_measures(kind)[0].column] > 1
    assert heart_rate_curve(test)[0][0][0] == pytest.approx(-test.marks.load_start_s, abs=6)


def test_the_curve_peaks_where_the_load_ends():
    times_s, rate_bpm = np.hstack(heart_rate_curve(example_test(TRAINED)))
    assert abs(times_s[np.argmax(rate_bpm)]) < 15
    assert np.mean(rate_bpm[times_s < -35]) == pytest.approx(TRAINED.resting_bpm, abs=3)
