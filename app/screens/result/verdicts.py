"""The verdicts behind the headline, and how sure each is."""

from htpy import Node, div, p, small, span

from app.screens.result import sentences
from app.ui import parts, words
from pycore.i18n import _
from pycore.parameters import PARAMETERS
from pycore.scoring.calibration import Calibration
from pycore.scoring.published import CLASS_NAMES, Score, names_of
from pycore.scoring.results import Assessment


def section(assessment: Assessment, score: Score) -> Node:
    published = div(".grid.result-rules")[_reserve(assessment, score), _response(assessment, score)]
    if not assessment.withheld:
        return [_certainty(assessment), published]
    return parts.card(
        _("No scores for this test"),
        p(".muted.small")[sentences.calibration(assessment)],
        parts.disclosure(_("Show the figures anyway"), published),
        lead=_("This test has no verdict, so the published figures describe noise, not recovery."),
    )


def _certainty(assessment: Assessment) -> Node:
    steady = assessment.steady
    if steady is None:
        return None
    counted = [key for key in assessment.calibration.keys if key in assessment.responded]
    return parts.card(
        _("How sure is the verdict?"),
        div(".result-meter", aria_hidden="true")[span(style=f"width:{steady.agreement:.0%}")],
        p[
            _(
                "We scored your test many times over, with resampled beats and shifted stages: "
                "{share} of those agreed. It counts only what the load clearly changed: {names}."
            ).format(share=words.percent(steady.agreement), names=names_of(counted))
        ],
        p(".muted.small")[
            _("That tells how repeatable the measurement is, not how healthy you are.")
        ],
    )


def rules(score: Score, calibration: Calibration) -> list[tuple[str, str, str, str]]:
    """For each published rule: its key, its name, its limit and the figure."""
    first, second = (words.number(limit, 2) for limit in calibration.cautious_thresholds)
    up_to = _("satisfactory up to {limit}")
    probability = words.number(score.probability, 3)
    return [
        (
            "index",
            _("Size of what was left (η)"),
            up_to.format(limit=words.number(calibration.eta_threshold, 2)),
            words.number(score.eta, 3),
        ),
        (
            "discriminant",
            _("Weighted sum (D)"),
            up_to.format(limit=0),
            words.number(score.discriminant, 3),
        ),
        (
            "logistic",
            _("Likeness to the untrained (P)"),
            up_to.format(limit=words.number(calibration.probability_threshold, 2)),
            probability,
        ),
        (
            "cautious",
            _("The same, judged cautiously"),
            _("satisfactory up to {first}, conditionally up to {second}").format(
                first=first, second=second
            ),
            probability,
        ),
    ]


def rule_verdict(assessment: Assessment, score: Score, rule: str) -> Node:
    """Where the test as a whole earns no verdict, a published figure gets none either."""
    verdict = score.verdicts[rule]
    if verdict is None or assessment.withheld:
        return words.ABSENT
    name, tone = sentences.VERDICTS[verdict]
    return parts.badge(_(name), tone)


def _reserve(assessment: Assessment, score: Score) -> Node:
    title = _("Published reserve rules")
    rows = [
        [[name, small[limit]], figure, rule_verdict(assessment, score, rule)]
        for rule, name, limit, figure in rules(score, assessment.calibration)
    ]
    if score.reserve_reason:
        content = parts.callout(score.reserve_reason, tone="neutral")
    else:
        content = parts.table(title, [_("Rule"), _("Figure"), _("Verdict")], rows)
    if assessment.withheld:
        return parts.card(title, content)
    calibration = p(".muted.small")[sentences.calibration(assessment)]
    caveat = None if score.reserve_reason else rules_caveat()
    return parts.card(title, content, calibration, lead=caveat)


def rules_caveat() -> str:
    return _(
        "These rules divide by the load’s effect, so a small error can swing them. "
        "Where they disagree with the verdict at the top, trust that one."
    )


def response_caveat(assessment: Assessment) -> str:
    shares = assessment.response_shares
    if not shares:
        return ""
    return _(
        "This rule is strict. Of healthy people it would call about {adequate} adequate, "
        "{conditional} conditionally adequate and {inadequate} inadequate."
    ).format(**{verdict.value: words.percent(share / 100) for verdict, share in shares.items()})


def _how_common(percent: float) -> str:
    """The reference group is small, so "0 %" would claim more than it shows."""
    return words.percent(percent / 100) if percent else _("rarely")


def _response(assessment: Assessment, score: Score) -> Node:
    title = _("Pattern of response")
    shares, calibration = assessment.class_shares, assessment.calibration

    def row(key: str) -> list[Node]:
        typical = calibration.typical_class(key)
        usual = None
        if typical and typical != score.classes[key]:
            usual = small[_("Usual: {pattern}").format(pattern=_(CLASS_NAMES[typical]).lower())]
        share = _how_common(shares[key]) if key in shares else words.ABSENT
        return [_(PARAMETERS[key].name), [_(CLASS_NAMES[score.classes[key]]), usual], share]

    rows = [row(key) for key in calibration.response_keys if key in score.classes]
    verdict = None if assessment.withheld else score.response
    return parts.card(
        title,
        score.response_reason and parts.callout(score.response_reason, tone="neutral"),
        parts.table(title, [_("Value"), _("Yours"), _("Seen in healthy people")], rows),
        verdict and parts.callout(response_caveat(assessment), tone="neutral"),
        lead=_("Did each value move the way it most often does in young, healthy people?"),
        aside=verdict and parts.badge(_(sentences.RESPONSES[verdict])),
    )
