"""The body of a recovery test's report."""

from htpy import Node, div, h2, p, section, small, span, strong

from app.screens.result import beats, overview, report, sentences, values, verdicts
from app.ui import words
from pycore.curves import heart_rate_lines
from pycore.heart_test import HeartTest
from pycore.i18n import _
from pycore.parameters import PARAMETERS
from pycore.scoring.published import Score
from pycore.scoring.results import STAGES, Assessment


def body(test: HeartTest, assessment: Assessment) -> Node:
    recovered, score = assessment.recovered, assessment.published
    game = overview.game_figures(test.game) if test.game else []
    return [
        section(".outcome")[
            recovered
            and p(".number")[strong[words.percent(recovered.percent / 100)], _("recovered")],
            div[
                h2[sentences.headline(assessment)],
                recovered and p[sentences.recovered(recovered)],
                p[" ".join(sentences.explanation(assessment))],
            ],
        ],
        _drawings(assessment),
        div(".columns")[
            section[h2[_("All values")], _values(assessment)],
            section[
                score and _verdicts(assessment, score),
                game
                and [
                    h2[_("Your game")],
                    p["; ".join(f"{name}: {value} {unit}".strip() for name, value, unit in game)],
                ],
                [p(".muted")[warning] for warning in assessment.warnings],
            ],
        ],
    ]


def _drawings(assessment: Assessment) -> Node:
    rates = [
        (times_s + track.offset_s, rates_bpm, "text")
        for track in assessment.tracks
        for times_s, rates_bpm in heart_rate_lines(track.beats)
    ]
    bands = [(*assessment.span_s(name), name) for name in assessment.stages]
    cycles = [(1000 * c.times_s, c.ecg, name) for name, c in beats.cycles_of(assessment).items()]
    rate_title = _("Heart rate, beats a minute")
    beat_title = _("Averaged beats, {unit} over ms").format(
        unit=words.unit("amp_r", assessment.unit)
    )
    return [
        div(".columns")[
            section[h2[rate_title], report.drawing(rate_title, rates, bands, width=400)],
            cycles
            and section[h2[beat_title], report.drawing(beat_title, cycles, width=300, clock=False)],
        ],
        p(".key")[
            [span(style=f"color:var(--{name})")["● ", _(words.STAGES[name])] for name in STAGES]
        ],
    ]


def _values(assessment: Assessment) -> Node:
    rows: list[list[Node]] = []
    for key, parameter in PARAMETERS.items():
        course, unit = values.course(assessment, key), words.unit(key, assessment.unit)
        if any(value is not None for value in course):
            cells = [words.value(key, value, assessment.unit) for value in course]
            rows.append([[_(parameter.name), unit and f", {unit}"], *cells, values.glyph(course)])
    return report.table([_("Value"), *(_(words.STAGES[name]) for name in STAGES), ""], rows)


def _verdicts(assessment: Assessment, score: Score) -> Node:
    if assessment.steady is None:
        return None
    rows = [
        [[name, small[limit]], figure, verdicts.rule_verdict(assessment, score, rule)]
        for rule, name, limit, figure in verdicts.rules(score, assessment.calibration)
    ]
    return [
        h2[_("Published reserve rules")],
        p[score.reserve_reason]
        if score.reserve_reason
        else report.table([_("Rule"), _("Figure"), _("Verdict")], rows),
        p(".muted")[verdicts.rules_caveat(assessment), " ", sentences.calibration(assessment)],
        h2[_("Pattern of response")],
        p[
            strong[_(sentences.RESPONSES[score.response])],
            ". ",
            verdicts.response_caveat(assessment),
        ]
        if score.response
        else p[score.response_reason],
    ]
