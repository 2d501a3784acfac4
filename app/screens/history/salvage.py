"""Turns an interrupted journal into a saved test."""

import asyncio
from dataclasses import replace

from app.screens.guided import recovery
from app.storage import journal, library, preferences
from app.storage.journal import Header
from pycore.errors import InputError
from pycore.heart_test import HeartTest


async def salvage(header: Header) -> HeartTest | None:
    """None if it held nothing, or could not be saved. Leaving the screen does not stop it."""
    return await asyncio.shield(_salvage(header))


async def _salvage(header: Header) -> HeartTest | None:
    book, records = await journal.claim(header.id)
    try:
        test = recovery.unfinished_test(book.state, records)
        superseded = await library.find(book.id) is not None
    except InputError:
        book.release()
        raise
    if test is None or superseded:
        book.discard()
        return None
    test = replace(test, id=book.id, taken_at=book.started_at, settings=preferences.settings())
    return await library.keep(test)
