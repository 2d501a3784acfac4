"""Every parameter of the three stages, with its noise, its course and why it may be absent."""

from htpy import Node, circle, div, li, p, polyline, small, span, svg, ul

from app.ui import parts, words
from pycore.i18n import _
from pycore.parameters import PARAMETERS
from pycore.scoring.published import CLASS_NAMES, names_of
from pycore.scoring.results import STAGES, Assessment


def section(assessment: Assessment, has_ecg: bool) -> Node:
    rhythm = [key for key, parameter in PARAMETERS.items() if parameter.from_rhythm]
    waves = [key for key in PARAMETERS if key not in rhythm]
    lead = _(
        "± is the measurement’s own noise. “Remaining” is the share of the load’s effect: "
        "0 is fully recovered, 1 is not at all."
    )
    counts = _(
        "This recording is not calibrated, so heights are in its own counts, not millivolts."
    )
    return [
        parts.card(_("Rhythm"), _table(assessment, _("Rhythm"), rhythm), lead=lead),
        parts.card(
            _("Waves of the ECG"),
            _table(assessment, _("Waves of the ECG"), waves) if has_ecg else needs_ecg(),
            lead=counts if has_ecg and assessment.unit == "counts" else None,
        ),
    ]


def needs_ecg() -> Node:
    return parts.callout(
        _(
            "This test has the times of the beats but no ECG, so the waves cannot be measured. "
            "A Polar H10 or a Movesense sends an ECG."
        ),
        tone="neutral",
    )


def course(assessment: Assessment, key: str) -> list[float | None]:
    stages = assessment.stages
    return [stages[name].values.get(key) if name in stages else None for name in STAGES]


def glyph(values: list[float | None]) -> Node:
    """Rest, load and recovery as three joined dots."""
    known = [value for value in values if value is not None]
    if len(known) < len(STAGES):
        return None
    # A change within a tenth of the value itself is drawn small, not stretched to fill the box.
    extent = max(max(known) - min(known), abs(known[0]) / 10) or 1
    middle = (max(known) + min(known)) / 2
    points = [
        (5 + 21 * i, round(14 - 18 * (value - middle) / extent, 1)) for i, value in enumerate(known)
    ]
    return svg(".glyph", viewBox="0 0 52 28", aria_hidden="true")[
        polyline(points=" ".join(f"{x},{y}" for x, y in points)),
        [
            circle(cx=str(x), cy=str(y), r="3.5", style=f"fill:var(--{name})")
            for name, (x, y) in zip(STAGES, points, strict=True)
        ],
    ]


def _table(assessment: Assessment, title: str, keys: list[str]) -> Node:
    head = [_("Value"), *(_(words.STAGES[name]) for name in STAGES), _("Course"), _("Remaining")]
    return [
        div(".result-values")[parts.table(title, head, [_row(assessment, key) for key in keys])],
        _absences(assessment, keys),
    ]


def _row(assessment: Assessment, key: str) -> list[Node]:
    parameter, score = PARAMETERS[key], assessment.published
    unit = words.unit(key, assessment.unit)
    pattern: Node = None
    if score and key in score.classes:
        pattern = _(CLASS_NAMES[score.classes[key]])
        if (share := assessment.class_shares.get(key)) is not None:
            common = _("like {share} of healthy people") if share else _("rare in healthy people")
            pattern = [pattern, small[common.format(share=words.percent(share / 100))]]
    left: Node = None
    if score and key in score.ratios:
        in_noise = key not in assessment.responded
        ratio = span(data_label=_("Remaining"))[words.number(score.ratios[key], 2)]
        left = [ratio, in_noise and small[_("within noise")]]
    return [
        [_(parameter.name), unit and span(".muted")[f", {unit}"], small[_(parameter.meaning)]],
        *(_cell(assessment, name, key) for name in STAGES),
        div(".result-course")[glyph(course(assessment, key)), span[pattern]],
        left,
    ]


def _cell(assessment: Assessment, name: str, key: str) -> Node:
    stage = assessment.stages.get(name)
    if stage is None or key not in stage.values:
        return words.ABSENT
    noise = stage.noise.get(key)
    return [
        words.value(key, stage.values[key], assessment.unit),
        noise is not None and small["±\u2009", words.noise(key, noise, assessment.unit)],
    ]


def _absences(assessment: Assessment, keys: list[str]) -> Node:
    absent: dict[str, dict[str, None]] = {}
    for stage in assessment.stages.values():
        for key in keys:
            if reason := stage.measurement.reasons.get(key):
                absent.setdefault(reason, {})[key] = None
    if not absent:
        return None
    return parts.callout(
        ul[[li[p[names_of(missing), ": ", reason]] for reason, missing in absent.items()]],
        tone="neutral",
        title=_("Why some values are absent"),
    )
