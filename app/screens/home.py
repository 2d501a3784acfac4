"""The first screen: what this is, and the three ways in."""

from htpy import Node, div, h1, li, ol, p, path, section, span, strong, svg

from app.ui import parts, window
from app.ui.actions import on_files
from app.ui.screen import Screen
from pycore.i18n import _

_CURVE = "M0 168C40 164 70 171 110 167S150 168 160 160C182 128 192 44 226 42S268 96 306 126S400 160 480 163"


class HomeScreen(Screen):
    def render(self) -> Node:
        return div(".home", on_files(lambda files: window.go("open", files=files)))[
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
