"""Starts the page."""

import js

from app.storage import preferences
from app.ui import appearance, dom, window


async def start() -> None:
    appearance.apply_language()
    in_kiosk = preferences.kiosk() is not None
    await window.mount("kiosk" if in_kiosk else "home")
    if not in_kiosk and js.URLSearchParams.new(js.location.search).has("example"):
        window.go("example")
    js.document.getElementById("splash").remove()
    dom.mark("ready")
