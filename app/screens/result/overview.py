"""The top of a result: one sentence, one number and the heart-rate curve."""

from htpy import Node, circle, div, h2, p, section, small, span, strong, svg

from app.screens.result import sentences
from app.ui import parts, words
from pycore.heart_test import GameScore
from pycore.i18n import _, ngettext
from pycore.scoring.results import STAGES, Assessment, Recovered


def lead(assessment: Assessment) -> Node:
    recovered, verdict = assessment.recovered, assessment.verdict
    name, tone = sentences.VERDICTS[verdict] if verdict else ("", "neutral")
    return section(class_=["card", "result-lead", tone])[
        _dial(recovered) if recovered else span(".result-none")[parts.icon("circle-minus")],
        div(".stack.tight")[
            parts.badge(_(name) if name else _("No verdict"), tone),
            h2[sentences.headline(assessment)],
            p[sentences.recovered(recovered, assessment.recovery_after_s)] if recovered else None,
            [p(".muted")[sentence] for sentence in sentences.explanation(assessment)],
        ],
    ]


def _dial(recovered: Recovered) -> Node:
    def arc(name: str, start: float, end: float, radius: int) -> Node:
        dashes = f"0 {start:.1f} {end - start:.1f} 100"
        return circle(f".{name}", r=radius, pathLength="100", stroke_dasharray=dashes)

    return div(".result-dial")[
        svg(viewBox="-100 -100 200 200", aria_hidden="true")[
            circle(".track", r=80),
            arc("value", 0, recovered.percent, 80),
            arc("range", recovered.low, recovered.high, 95),
        ],
        p[strong[words.number(recovered.percent), small["\u2009%"]], " ", span[_("recovered")]],
    ]


def stage_rates(assessment: Assessment) -> Node:
    def rate(name: str) -> Node:
        stage = assessment.stages.get(name)
        if stage is None:
            return parts.stat(_(words.STAGES[name]), words.ABSENT, note=_("Not recorded"))
        if stage.short:
            cycles = ngettext("Short: {count} beat", "Short: {count} beats", stage.cycles)
        else:
            cycles = ngettext("From {count} beat", "From {count} beats", stage.cycles)
        return parts.stat(
            _(words.STAGES[name]),
            words.value("hr", stage.values.get("hr")),
            words.unit("hr"),
            cycles.format(count=stage.cycles),
        )

    return div(".result-stages")[
        [div(style=f"border-color:var(--{name})", data_stage=name)[rate(name)] for name in STAGES]
    ]


def game(score: GameScore) -> Node:
    return div(".stats")[[parts.stat(*figure) for figure in game_figures(score)]]


def game_figures(score: GameScore) -> list[tuple[str, str, str]]:
    return [
        (_("Hits"), str(score.hits), ""),
        (_("Misses"), str(score.misses), ""),
        (_("False presses"), str(score.false_presses), ""),
        (_("Median reaction time"), words.number(score.median_reaction_ms), _("ms")),
    ]
