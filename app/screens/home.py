"""The first screen: what this is, and the three ways in."""

from typing import TYPE_CHECKING

from htpy import Node, div, h1, li, ol, p, path, section, span, strong, svg

from app.ui import dom, parts, window
from app.ui.actions import on_files
from app.ui.screen import Screen
from pycore.i18n import _

if TYPE_CHECKING:
    from app.screens.history.interrupted import Interrupted

_CURVE = (
    "M0 168C40 165 70 170 110 168S146 170 158 156C190 118 222 42 268 42"
    "S312 108 350 134S430 162 480 164"
)


class HomeScreen(Screen):
    def __init__(self) -> None:
        super().__init__()
        self._interrupted: Interrupted | None = None

    async def enter(self) -> None:
        await dom.next_paint()  # Storage is not worth delaying the first screen for.
        from app.screens.history.interrupted import Interrupted

        self._interrupted = Interrupted()
        await self._interrupted.load()

    def render(self) -> Node:
        return div(".home", on_files(lambda files: window.go("open", files=files)))[
            div("#home-notices.stack")[self._interrupted.render() if self._interrupted else None],
            section(".home-hero")[
                div(".stack")[
                    h1(tabindex="-1")[_("How well does your heart recover?")],
                    p(".lead")[
                        _(
                            "Rest, work briefly, rest again: in under ten minutes a chest strap "
                            "shows how quickly your heart settles after a load."
                        )
                    ],
                ],
                _picture(),
            ],
            div(".grid.three")[
                parts.tile(
                    "bluetooth",
                    _("Connect a strap"),
                    _("Polar H10, Movesense or any Bluetooth heart-rate strap."),
                    window.go,
                    "connect",
                    main=True,
                ),
                parts.tile(
                    "folder-open",
                    _("Open a recording"),
                    _("An ECG or beat intervals from another app. You can drop it here."),
                    window.go,
                    "open",
                ),
                parts.tile(
                    "play",
                    _("Try the demo"),
                    _("The whole test on a simulated heart. No strap needed."),
                    window.go,
                    "demo",
                ),
            ],
            div(".row.centre")[
                parts.button(_("See an example result"), window.go, "example", kind="quiet")
            ],
        ]


def _picture() -> Node:
    steps = [
        ("rest", _("Rest"), _("Sit still")),
        ("load", _("Load"), _("Squats or a game")),
        ("recovery", _("Recovery"), _("Three minutes")),
    ]
    return div(".home-picture")[
        svg(viewBox="0 20 480 190", aria_hidden="true")[
            path(".area", d=f"{_CURVE}V210H0Z"),
            path(".base", d="M0 168H480"),
            path(".curve", d=_CURVE, pathLength="1"),
        ],
        ol[[li(class_=name)[strong[title], span[text]] for name, title, text in steps]],
    ]
