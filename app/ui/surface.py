"""The Panel component that carries the current screen: markup and figures out, events in."""

from collections.abc import Callable
from typing import Any, ClassVar

import param
from panel.reactive import ReactiveHTML


class Surface(ReactiveHTML):  # type: ignore[misc]
    """Markup is merged into the slot in place, so focus and scrolling survive a redraw.

    Bokeh figures ride in ``tags``, which puts them in the document for ``<bokeh-plot>`` to show.
    """

    # A dict, because Panel passes string parameters through nh3, which has no WebAssembly build.
    content = param.Dict(default={"markup": "", "screen": 0})

    _template = '<div id="frame"><slot></slot></div>'
    _dom_events: ClassVar = {"frame": ["action"]}
    _scripts: ClassVar = {
        "render": "self.content()",
        "content": "globalThis.drawSurface(view.el, model, data.content)",
    }

    def __init__(self, on_action: Callable[[dict[str, Any]], None]) -> None:
        super().__init__(margin=0, sizing_mode="stretch_width")
        self._on_action = on_action

    def _frame_action(self, event: Any) -> None:
        self._on_action(event.data["detail"])
