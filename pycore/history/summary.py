"""The results that are kept beside a saved test, for lists, trends and calibration."""

from pycore.heart_test import HeartTest
from pycore.history.entry import Summary
from pycore.scoring.export import table_row
from pycore.scoring.results import Assessment


def summary_of(test: HeartTest, assessment: Assessment) -> Summary:
    return dict(table_row(test, assessment))
