"""The history's figures."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import TYPE_CHECKING

import numpy as np
from bokeh.models import FixedTicker, Range1d, Span
from bokeh.plotting import figure

from app.screens.history import values
from app.ui import charts, dom, words
from pycore.history.measures import RECOVERED
from pycore.history.trend import Trend
from pycore.history.usual import Change
from pycore.i18n import _

if TYPE_CHECKING:
    from pycore.history.scoring import Curve

DAY_S = 86_400
MARGIN = 0.05
"""Of the time shown, left free on each side."""


def trend(shown: Trend) -> figure:
    times_s = [round(point.entry.taken_at.timestamp()) for point in shown.points]
    levels = [point.reading.value for point in shown.points]
    margin_s = max(MARGIN * (times_s[-1] - times_s[0]), 60)
    x_range = (times_s[0] - margin_s, times_s[-1] + margin_s)
    plot = charts.chart("", values.unit(shown.measure), x_range=x_range)
    if shown.measure is RECOVERED:
        plot.y_range = Range1d(-4, 104)
    accent = dom.colour("accent")
    if usual := shown.usual:
        since_s = times_s[-usual.count - 1] - margin_s / 2
        band = {"color": dom.colour("edge"), "fill_alpha": 0.2, "line_alpha": 0}
        plot.quad(since_s, x_range[1], usual.high, usual.low, **band)
    spans = [
        (time_s, span[0], time_s, span[1])
        for time_s, point in zip(times_s, shown.points, strict=True)
        if (span := point.interval(shown.measure))
    ]
    if spans:
        plot.segment(*np.transpose(spans), color=accent, alpha=0.35, width=3, line_cap="round")
    plot.line(times_s, levels, color=accent, width=2)
    plot.scatter(times_s, levels, size=8, color=accent)
    latest = dom.colour("text") if usual and usual.change is not Change.USUAL else accent
    ring = {"fill_color": latest, "line_color": dom.colour("surface"), "line_width": 2}
    plot.scatter(times_s[-1:], levels[-1:], size=16, **ring)
    _date_axis(plot, times_s[0], times_s[-1])
    return plot


def _date_axis(plot: figure, first_s: int, last_s: int) -> None:
    """Dates in the person's language, which Bokeh's own axis cannot give."""
    count = 2 if dom.is_narrow() else 4
    ticks = sorted({round(first_s + (last_s - first_s) * (k + 0.5) / count) for k in range(count)})
    with_time = last_s - first_s < count * DAY_S
    plot.xaxis.update(
        ticker=FixedTicker(ticks=ticks),
        major_tick_line_color=dom.colour("edge"),
        major_label_overrides={
            tick: words.date(datetime.fromtimestamp(tick, UTC), time=with_time) for tick in ticks
        },
    )


def heart_rates(curves: "Mapping[str, Curve]", origin: str) -> figure:
    plot = charts.chart(origin, _("bpm"), clock=True)
    plot.add_layout(
        Span(location=0, dimension="height", line_color=dom.colour("edge"), line_dash="dotted")
    )
    for token, curve in curves.items():
        for times_s, rates_bpm in curve:
            plot.line(times_s, rates_bpm, color=dom.colour(token), width=2, line_join="round")
    return plot
