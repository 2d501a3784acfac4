"""What PyScript runs on the page's thread."""

import traceback
from asyncio import sleep

import js
import sitecustomize


async def _start() -> None:
    js.shell.starting()
    await sleep(0)  # Lets the shell paint that.
    try:
        from app.main import start

        await start()
    except Exception:
        js.shell.failed(traceback.format_exc())
    sitecustomize.started()


await _start()  # type: ignore[top-level-await]  # noqa: F704
