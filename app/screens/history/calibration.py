"""Which calibration new tests take, and the way back to the published one."""

from htpy import Node, div, span, strong

from app.storage import preferences
from app.ui import parts
from pycore.i18n import _
from pycore.scoring.calibration import PUBLISHED, calibration_from


def calibration_row(action: Node) -> Node:
    text = preferences.settings().calibration
    name = _(PUBLISHED.name) if text is None else calibration_from(text).name
    dropping = parts.button(
        _("Use the published one"), preferences.use_calibration, None, kind="quiet"
    )
    return div(".row.spread")[
        div(".history-what")[span[_("Calibration in use")], strong[name]],
        div(".row")[text is not None and dropping, action],
    ]
