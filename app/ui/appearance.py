"""The person's choice of language and theme. In localStorage, which the shell reads at once."""

from contextlib import suppress

import js
from pyodide.ffi import JsException

from app import language
from app.ui import window

_chosen: dict[str, str] = {}


def _recall(key: str) -> str:
    with suppress(JsException):  # The browser may refuse storage.
        return _chosen.get(key) or js.localStorage.getItem(key) or "auto"
    return "auto"


def _remember(key: str, value: str) -> None:
    _chosen[key] = value
    with suppress(JsException):
        js.localStorage.setItem(key, value)


def theme() -> str:
    """One of "auto", "light" and "dark"."""
    return _recall("theme")


def set_theme(name: str) -> None:
    _remember("theme", name)
    js.document.documentElement.dataset.theme = name
    window.restyle()


def apply_language() -> None:
    wanted = [_recall("language"), *(tag.split("-")[0] for tag in js.navigator.languages)]
    language.use(next((code for code in wanted if code in language.LANGUAGES), "en"))
    js.document.documentElement.lang = language.current()


def set_language(code: str) -> None:
    _remember("language", code)
    apply_language()
    screen = window.current()
    screen.spawn(screen.enter())
    window.restyle()
