"""The results that are kept beside a saved test, for lists, trends and calibration.

It holds numbers and codes, never sentences, so it reads the same in every language.
"""

from statistics import NormalDist, median

from pycore.heart_test import HeartTest
from pycore.history.entry import Summary
from pycore.scoring.results import Assessment

Z_90 = NormalDist().inv_cdf(0.95)
"""Standard errors from the middle of a 90 % interval to its end."""


def summary_of(test: HeartTest, assessment: Assessment) -> Summary:
    stages, recovered = assessment.stages, assessment.recovered
    summary: Summary = {
        "verdict": assessment.verdict and assessment.verdict.value,
        "withheld": assessment.withheld and assessment.withheld.cause.value,
        "load_response": assessment.load_response,
        "calibration": assessment.calibration.name,
        "unit": assessment.unit,
        "signal": test.recordings[0].kind,
        "short": [name for name, stage in stages.items() if stage.short],
        "noise": {},
    }
    for name, stage in stages.items():
        summary |= {f"{key}_{name}": float(value) for key, value in stage.values.items()}
        summary["noise"] |= {f"{key}_{name}": float(value) for key, value in stage.noise.items()}
    if recovered:
        summary |= {f"recovered_{part}": float(value) for part, value in vars(recovered).items()}
        summary["noise"]["recovered_percent"] = float(recovered.high - recovered.low) / (2 * Z_90)
    if test.game and test.game.reaction_ms:
        summary["reaction_ms"] = float(median(test.game.reaction_ms))
    return summary
