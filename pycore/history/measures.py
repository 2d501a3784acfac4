"""The values of a saved test that are followed over time and compared."""

from dataclasses import dataclass

from pycore.heart_test import Kind
from pycore.history.entry import Entry
from pycore.history.usual import Reading, Scale
from pycore.i18n import N_
from pycore.parameters import PARAMETERS, Parameter
from pycore.rhythm.quantities import PROVOCATIONS
from pycore.scoring.results import STAGES, Cause

_UNSOUND = (Cause.IRREGULAR_RHYTHM, Cause.POOR_SIGNAL)
"""A test withheld for these has values, but none that says how the person usually is."""
_PROPORTIONAL = ("sdnn", "stress_index", "lf_hf", "beta_t_sd")
_OF_THE_PROTOCOL = ("breaths", "breath_s")
"""They describe how the test was done, not the heart."""


@dataclass(frozen=True)
class Measure:
    key: str
    parameter: Parameter
    stage: str = ""

    @property
    def column(self) -> str:
        return f"{self.key}_{self.stage}" if self.stage else self.key

    @property
    def scale(self) -> Scale:
        step = 10.0**-self.parameter.decimals
        if self is RECOVERED:
            return Scale(step, bounds=(0.0, 100.0))
        return Scale(step, logarithmic=self.key in _PROPORTIONAL)

    def reading(self, entry: Entry) -> Reading | None:
        """None unless it was measured on a whole stage of sound signal."""
        summary, value = entry.summary or {}, entry.number(self.column)
        unsound = summary.get("cause") in _UNSOUND or self.stage in summary.get("short", ())
        in_counts = self.parameter.unit == "mV" and summary.get("unit") != "mV"
        if value is None or unsound or in_counts:
            return None
        return Reading(value, summary.get("noise", {}).get(self.column, 0.0))


RECOVERED = Measure(
    "recovered_percent",
    Parameter(N_("Recovered"), "%", 0, N_("How much of the load's effect was gone at 3 minutes.")),
)
REACTION = Measure(
    "reaction_ms",
    Parameter(N_("Reaction time"), N_("ms"), 0, N_("The middle one of your hits in the game.")),
)


def _of_stage(key: str, stage: str) -> Measure:
    return Measure(key, PARAMETERS[key], stage)


def main_measures(kind: Kind) -> list[Measure]:
    """The headline first."""
    if kind is not Kind.RESERVE:
        found = PROVOCATIONS[kind].items()
        return [Measure(key, parameter) for key, parameter in found if key not in _OF_THE_PROTOCOL]
    return [
        RECOVERED,
        *(_of_stage("hr", stage) for stage in STAGES),
        *(_of_stage(key, "rest") for key in ("sdnn", "stress_index", "beta_t")),
        _of_stage("sdnn", "recovery"),
        REACTION,
    ]


def other_measures(kind: Kind) -> list[Measure]:
    every = [_of_stage(key, stage) for key in PARAMETERS for stage in STAGES]
    main = main_measures(kind)
    return [measure for measure in every if measure not in main] if kind is Kind.RESERVE else []
