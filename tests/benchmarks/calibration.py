"""How honest the cross-validated intervals are, on simulated groups whose truth is known.

python -m tests.benchmarks.calibration
"""

import numpy as np
from scipy.stats import norm

from pycore.group.calibrating import calibrate
from pycore.group.members import read_group
from tests.core.group.tables import csv_of, rows_of

GROUPS = 200
SPREAD = 0.25


def trial(each, gap, seed):
    fit = calibrate(read_group(csv_of(rows_of(each, each, gap, seed))))
    rule, figures = fit.calibration.discriminant, fit.performance["discriminant"]
    weights = np.array(list(rule.weights.values()))
    spread = SPREAD * np.linalg.norm(weights)
    auc = norm.cdf(gap * weights.sum() / spread / np.sqrt(2))
    sensitivity = norm.cdf(((0.3 + gap) * weights.sum() + rule.intercept) / spread)
    return (
        figures.auc.value,
        auc,
        figures.auc.low <= auc <= figures.auc.high,
        figures.sensitivity.low <= sensitivity <= figures.sensitivity.high,
        figures.beats_chance,
    )


def main():
    print("people  gap   area  true  area covered  sensitivity covered  better than chance")
    for each in (8, 30):
        for gap in (0.0, 0.25):
            means = np.mean([trial(each, gap, seed) for seed in range(GROUPS)], axis=0)
            line = "{:6} {:4} {:6.2f} {:5.2f} {:13.0%} {:20.0%} {:19.1%}"
            print(line.format(2 * each, gap, *means))


if __name__ == "__main__":
    main()
