"""Calls into the analysis worker, the only interpreter that has scipy."""

import pickle
from typing import Any

from pyodide.ffi import JsException, to_js

from app import language
from app.browser import modules
from pycore.errors import InputError
from pycore.i18n import _


class WorkerError(InputError):
    """The worker died or hung twice over. An InputError, so that the person is told calmly."""


async def call(target: str, /, *args: Any, **kwargs: Any) -> Any:
    """Run ``"module:function"`` in the worker. Calls are served one at a time, in order."""
    link = await modules.load("analysis")
    request = pickle.dumps((language.current(), target, args, kwargs))
    try:
        reply = await link.ask(to_js(request))
    except JsException as error:
        raise WorkerError(
            _("The analysis stopped and could not be restarted. Reload the page and try again.")
        ) from error
    succeeded, value = pickle.loads(reply.to_bytes())
    if not succeeded:
        raise value
    return value
