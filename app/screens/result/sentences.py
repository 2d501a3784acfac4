"""A recovery test's outcome in plain words, for the page and the report alike."""

from app.ui import words
from app.ui.parts import Tone
from pycore.i18n import N_, _
from pycore.scoring.calibration import PUBLISHED
from pycore.scoring.results import Assessment, Cause, Recovered, Verdict
from pycore.scoring.timing import RECOVERY_AFTER_S

MOSTLY_RECOVERED_PERCENT = 50
"""The published threshold passes far less than this, which "satisfactory" alone would hide."""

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
    Verdict.UNSATISFACTORY: N_("Your heart was slow to recover."),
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
        "There is no norm for this number: compare it with your own tests under the same load."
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
    steady, share = assessment.steady, assessment.recovered
    said = [_(_ADVICE[steady.verdict])]
    little = share is not None and share.percent < MOSTLY_RECOVERED_PERCENT
    if little and steady.verdict is Verdict.SATISFACTORY:
        said.insert(0, _("The threshold is lenient: most of the load’s effect was still there."))
    if steady.rhythm_only:
        said.append(_("The result rests on your rhythm alone, not on the shape of the ECG."))
    return said


def recovered(share: Recovered, after_s: float | None) -> str:
    """``after_s`` is when the recovery stage really began, where three files say so."""
    if after_s is None or round(after_s) == RECOVERY_AFTER_S:
        gone = _("After three minutes, {percent} of the load’s effect on your heart was gone.")
    else:
        gone = _("After {time} (min:s), {percent} of the load’s effect on your heart was gone.")
    noise = _("Allowing for noise, that is {low} to {high} (a 90\u00a0% interval).")
    return f"{gone} {noise}".format(
        time=words.clock(after_s or RECOVERY_AFTER_S),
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
