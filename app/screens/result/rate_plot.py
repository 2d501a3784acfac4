"""The heart rate through a test, with its stages."""

import numpy as np
from bokeh.plotting import figure

from app.ui import charts
from app.ui.dom import colour
from pycore.curves import heart_rate_lines, heart_rates
from pycore.i18n import _
from pycore.scoring.results import Assessment


def heart_rate(assessment: Assessment) -> figure:
    last = assessment.tracks[-1]
    plot = charts.chart(
        _("minutes"), _("beats a minute"), clock=True, x_range=(0, last.offset_s + last.duration_s)
    )
    for name in assessment.stages:
        charts.shade(plot, *assessment.span_s(name), name)
    dots, lines = [], []
    for track in assessment.tracks:
        times_s, rates_bpm = heart_rates(track.beats)
        dots.append((times_s + track.offset_s, rates_bpm))
        lines += [(times + track.offset_s, rates) for times, rates in heart_rate_lines(track.beats)]
    plot.scatter(
        *np.hstack(dots), size=3, fill_color=colour("muted"), fill_alpha=0.3, line_color=None
    )
    plot.multi_line(
        [times for times, rates in lines],
        [rates for times, rates in lines],
        color=colour("text"),
        line_width=2,
        line_join="round",
    )
    return plot
