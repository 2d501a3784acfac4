"""A recovery test's outcome in plain words, for the page and the report alike."""

from app.ui import words
from app.ui.parts import Tone
from pycore.i18n import N_, _
from pycore.scoring.calibration import PUBLISHED
from pycore.scoring.results import Assessment, Cause, Recovered, Verdict

VERDICTS: dict[str, tuple[str, Tone]] = {
    "satisfactory": (N_("Satisfactory"), "good"),
    "conditional": (N_("Conditionally satisfactory"), "neutral"),
    "uncertain": (N_("Uncertain"), "neutral"),
    "unsatisfactory": (N_("Unsatisfactory"), "warn"),
}
RESPONSES = {
    "adequate": N_("Adequate"),
    "conditional": N_("Conditionally adequate"),
    "inadequate": N_("Inadequate"),
}
_HEADLINES = {
    Verdict.SATISFACTORY: N_("Your heart’s recovery was satisfactory."),
    Verdict.UNSATISFACTORY: N_("Your heart had recovered little after three minutes."),
    Verdict.UNCERTAIN: N_("Your heart’s recovery was too close to the line to call."),
}
_NO_VERDICT = {
    Cause.IRREGULAR_RHYTHM: N_("Your rhythm was too irregular to score."),
    Cause.POOR_SIGNAL: N_("The signal was too poor to score."),
    Cause.MISSING_STAGE: N_("Part of the test is missing."),
    Cause.NO_LOAD_RESPONSE: N_("The load did not move your heart enough to score."),
}
_ADVICE = {
    Verdict.SATISFACTORY: N_(
        "That share has no norm: compare it with your own tests under the same load."
    ),
    Verdict.UNSATISFACTORY: N_(
        "One test is not a diagnosis: a hard load, poor sleep, coffee or a cold all slow recovery. "
        "Repeat it when rested, and ask a doctor if you are worried."
    ),
    Verdict.UNCERTAIN: N_("Repeat the test on another day, sitting as still as you can."),
}


def headline(assessment: Assessment) -> str:
    if assessment.steady:
        return _(_HEADLINES[assessment.steady.verdict])
    cause = assessment.withheld.cause if assessment.withheld else Cause.OTHER_KIND
    return _(_NO_VERDICT.get(cause, N_("This test has no verdict.")))


def explanation(assessment: Assessment) -> list[str]:
    if assessment.withheld:
        return [assessment.withheld.reason, assessment.withheld.advice]
    if assessment.steady is None:
        return []
    rhythm_only = _("This rests on your rhythm alone, not on the shape of the ECG.")
    return [
        *([rhythm_only] if assessment.steady.rhythm_only else []),
        _(_ADVICE[assessment.steady.verdict]),
    ]


def recovered(share: Recovered) -> str:
    return _(
        "Three minutes after the load, {percent} of its effect on your heart was gone "
        "(90 % interval: {low} to {high})."
    ).format(
        percent=words.percent(share.percent / 100),
        low=words.number(share.low),
        high=words.percent(share.high / 100),
    )


def calibration(assessment: Assessment) -> str:
    if assessment.calibration == PUBLISHED:
        return _(
            "Calibration: Published. Its thresholds are the patents’ own example, "
            "made with another device, and their accuracy is not known."
        )
    return _("Calibration: {name}.").format(name=assessment.calibration.name)


def timing(assessment: Assessment) -> str:
    stages = _("The tinted stretches are the stages that were compared.")
    if assessment.recovery_after_s is None:
        return stages
    third = _("The recovery file began {time} (min:s) after the load’s.")
    return f"{stages} {third.format(time=words.clock(assessment.recovery_after_s))}"
