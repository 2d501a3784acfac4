"""New versions of the app. One is fetched whole in the background, and waits to be applied."""

from collections.abc import Callable

from pyodide.ffi import create_once_callable

from app.browser import modules

_held = False
_untold: Callable[[], None] | None = None


def hold() -> None:
    """Say nothing of a new version, and apply none, until ``release``. Both may be repeated."""
    global _held
    _held = True


def release() -> None:
    global _held, _untold
    _held = False
    tell, _untold = _untold, None
    if tell:
        tell()


async def watch(on_ready: Callable[[], None]) -> None:
    """Have ``on_ready`` called once, when a new version is waiting and no test is running."""

    def arrived() -> None:
        global _untold
        _untold = on_ready
        if not _held:
            release()

    (await modules.load("updates")).whenWaiting(create_once_callable(arrived))


async def apply() -> bool:
    """Reload into the new version. False if a test is running or the app is open in another tab."""
    return not _held and await (await modules.load("updates")).apply()
