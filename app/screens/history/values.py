"""A saved test's values and outcome as the person reads them."""

from htpy import Node

from app.screens.result.sentences import VERDICTS
from app.ui import parts, words
from pycore.heart_test import Kind
from pycore.history.entry import Entry
from pycore.history.measures import Measure, main_measures
from pycore.i18n import N_, _
from pycore.scoring.results import Cause

_CAUSES: dict[str, str] = {
    Cause.IRREGULAR_RHYTHM: N_("Irregular rhythm"),
    Cause.POOR_SIGNAL: N_("Poor signal"),
    Cause.MISSING_STAGE: N_("A stage is missing"),
    Cause.NO_LOAD_RESPONSE: N_("No response to the load"),
}


def measure_name(measure: Measure) -> str:
    name = _(measure.parameter.name)
    return f"{name} · {_(words.STAGES[measure.stage])}" if measure.stage else name


def unit(measure: Measure) -> str:
    return measure.parameter.unit and _(measure.parameter.unit)


def number(measure: Measure, value: float | None) -> str:
    return words.number(value, measure.parameter.decimals)


def amount(measure: Measure, value: float | None) -> str:
    shown = number(measure, value)
    return shown if value is None else f"{shown}\u00a0{unit(measure)}".rstrip()


def headline(entry: Entry) -> tuple[Measure, float | None]:
    measure = main_measures(entry.kind)[0]
    return measure, entry.number(measure.column)


def outcome(entry: Entry) -> Node:
    summary = entry.summary or {}
    if verdict := VERDICTS.get(summary.get("verdict", "")):
        return parts.badge(_(verdict[0]), verdict[1])
    if not entry.finished:
        return parts.badge(_("Unfinished"))
    if entry.summary is None:
        return parts.badge(_("Scoring…"))
    if entry.kind is not Kind.RESERVE and headline(entry)[1] is not None:
        return None
    return parts.badge(_(_CAUSES.get(summary.get("cause", ""), N_("No result"))))
