"""The trend of one value, and where the latest test lies against the person's usual range."""

from functools import partial
from typing import TYPE_CHECKING

from htpy import Node, button, div, p, span, strong

from app.screens.history import values
from app.screens.history.names import kind_name
from app.ui import fields, parts, words
from app.ui.actions import on_click
from app.ui.screen import Screen
from pycore.heart_test import Kind, Load
from pycore.history.entry import Entry
from pycore.history.measures import RECOVERED
from pycore.history.trend import Series, Trend, by_series, trends
from pycore.history.usual import MIN_EARLIER, Change
from pycore.i18n import N_, _, ngettext

if TYPE_CHECKING:
    from bokeh.plotting import figure

_CHANGES = {
    Change.BELOW: N_("Below usual"),
    Change.USUAL: N_("Usual"),
    Change.ABOVE: N_("Above usual"),
}
_SENTENCES = {
    Change.BELOW: N_("The latest, {value}, is below your usual range of {low} to {high}."),
    Change.USUAL: N_("The latest, {value}, is within your usual range of {low} to {high}."),
    Change.ABOVE: N_("The latest, {value}, is above your usual range of {low} to {high}."),
}


class TrendView:
    def __init__(self, host: Screen) -> None:
        self.host = host
        self.series: Series | None = None
        self.column = ""

    def render(self, entries: list[Entry]) -> Node:
        if any(entry.summary is None for entry in entries):
            return parts.busy(_("Scoring your tests…"))
        groups = by_series(entries)
        every = {series: found for series in groups if (found := trends(groups[series]))}
        if not every:
            text = _("A trend needs finished tests with a result, taken with the same load.")
            return parts.card("", parts.empty("chart-line", _("No trend yet"), text))
        series = self.series if self.series in every else next(iter(every))
        found = every[series]
        chosen = next((one for one in found if one.measure.column == self.column), found[0])
        names = {one: _series_name(one) for one in every}
        return [
            fields.choice(_("Like with like"), names, series, partial(setattr, self, "series")),
            self._card(chosen, series, len(groups[series])),
            div(".history-measures", role="group", aria_label=_("Value to follow"))[
                [self._tile(trend, trend is chosen) for trend in found]
            ],
            _explanation(),
        ]

    def _card(self, trend: Trend, series: Series, offered: int) -> Node:
        measure, left_out = trend.measure, offered - len(trend.points)
        key = [
            (
                "accent",
                _("Each test, with its 90 % interval") if measure is RECOVERED else _("Each test"),
            )
        ]
        if trend.usual:
            key.append(("edge", _("Your usual range")))
        missing = ngettext(
            "{count} test has no sound value for this.",
            "{count} tests have no sound value for this.",
            left_out,
        )
        identity = (measure.column, tuple((one.entry.id, one.reading) for one in trend.points))
        return parts.card(
            values.measure_name(measure),
            p(".history-sentence")[_sentence(trend)],
            self.host.plot(identity, partial(_plot, trend), _sentence(trend), height=300),
            parts.legend(*key),
            bool(left_out) and p(".muted.small")[missing.format(count=left_out)],
            series.kind is Kind.RESERVE
            and series.load is Load.OTHER
            and p(".muted.small")[
                _("These tests compare only if you did the same load each time.")
            ],
            parts.disclosure(_("The numbers"), _numbers(trend)),
            lead=_(measure.parameter.meaning),
        )

    def _tile(self, trend: Trend, chosen: bool) -> Node:
        measure, usual = trend.measure, trend.usual
        choosing = on_click(setattr, self, "column", measure.column)
        return button(choosing, type="button", aria_pressed=str(chosen).lower())[
            span[values.measure_name(measure)],
            strong[values.amount(measure, trend.points[-1].reading.value)],
            _standing(usual.change) if usual else None,
        ]


def _standing(change: Change) -> Node:
    """In no colour of praise or warning: which way is better depends on the value."""
    if change is Change.USUAL:
        return parts.badge(_(_CHANGES[change]))
    arrow = "arrow-down" if change is Change.BELOW else "arrow-up"
    return span(".history-unusual")[parts.badge(_(_CHANGES[change]), icon=arrow)]


def _series_name(series: Series) -> str:
    name = kind_name(series.kind, series.load)
    return _("{load}, without ECG").format(load=name) if series.rhythm_only else name


def _sentence(trend: Trend) -> str:
    measure, usual = trend.measure, trend.usual
    if usual is None:
        wanted = MIN_EARLIER + 1 - len(trend.points)
        return ngettext(
            "{count} more test like this, and your usual range will show.",
            "{count} more tests like this, and your usual range will show.",
            wanted,
        ).format(count=wanted)
    if (usual.low, usual.high) == measure.scale.bounds:
        return _("Your earlier tests differ so much that any result would count as usual.")
    return _(_SENTENCES[usual.change]).format(
        value=values.amount(measure, trend.points[-1].reading.value),
        low=values.number(measure, usual.low),
        high=values.amount(measure, usual.high),
    )


def _numbers(trend: Trend) -> Node:
    name = values.measure_name(trend.measure)
    rows = [
        [words.date(point.entry.taken_at), values.amount(trend.measure, point.reading.value)]
        for point in reversed(trend.points)
    ]
    return parts.table(name, [_("Test"), name], rows)


def _explanation() -> Node:
    return parts.disclosure(
        _("What is my usual range?"),
        p(".lead.small")[
            _(
                "It is where a new test should fall if nothing has changed, judged from up to "
                "twelve tests before it and from the noise of measuring. About one value in twenty "
                "falls outside by chance, so repeat a test before reading much into it. It "
                "compares you only with yourself, and is not a medical norm."
            )
        ],
    )


def _plot(trend: Trend) -> "figure":
    from app.screens.history import plots

    return plots.trend(trend)
