"""Starts the page."""

import js

from app.ui import appearance, window


async def start() -> None:
    appearance.apply_language()
    await window.mount("home")
    if js.URLSearchParams.new(js.location.search).has("example"):
        window.go("example")
    js.document.getElementById("splash").remove()
    js.performance.mark("ready")
