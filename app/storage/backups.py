"""Everything out of the browser in one file, and back in."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from app.storage import database, journal, library, preferences
from app.storage.database import StoreError
from pycore.errors import InputError
from pycore.files import backup, saved
from pycore.history.entry import Entry, identified
from pycore.history.extras import Extras
from pycore.history.preferences import Preferences
from pycore.i18n import _


@dataclass
class Restored:
    added: int = 0
    present: int = 0
    unreadable: int = 0


async def pack(entries: Sequence[Entry]) -> bytes:
    """These tests, any that the store would not take, and the preferences."""
    files = {entry.id: await _labelled_file(entry) for entry in entries}
    files |= {entry.id: content for entry, content in library.unsaved.values()}
    everything = [*entries, *(entry for entry, content in library.unsaved.values())]
    extras = Extras(
        preferences.current(), frozenset(entry.id for entry in everything if entry.kiosk)
    )
    return backup.pack(filter(None, files.values()), extras.to_json())


async def _labelled_file(entry: Entry) -> bytes | None:
    content = await database.get("files", entry.id)
    with suppress(InputError):  # One that this release cannot open still goes in, as it is.
        return content and saved.dump(entry.label(saved.load(content)))
    return content


async def restore(data: bytes) -> Restored:
    """Add a backup's tests and profiles. Nothing that is here already is changed."""
    files, stored = backup.unpack(data)
    extras, tally = Extras.from_json(stored), Restored()
    try:
        for content in files:
            await _restore_one(content, extras, tally)
    except StoreError as error:
        message = _("The backup is only partly restored. {cause} Then restore it again.")
        raise StoreError(message.format(cause=error)) from error
    preferences.store(preferences.current().merged(extras.preferences))
    await database.ask_to_persist()
    return tally


async def _restore_one(content: bytes, extras: Extras, tally: Restored) -> None:
    try:
        test = identified(saved.load(content), "", datetime.now().astimezone())
    except InputError:
        tally.unreadable += 1
        return
    entry = Entry.of(test, kiosk=test.id in extras.kiosk_ids, summary=None)
    async with database.alone():
        if await library.find(entry.id):
            tally.present += 1
        else:
            await database.write(library.insertion(entry, content))
            tally.added += 1


async def erase_everything() -> None:
    """All but a test that is running in another tab."""
    for book in filter(None, map(journal.held, library.unsaved)):
        book.discard()
    interrupted, _elsewhere = await journal.survey()
    await database.write([change for one in interrupted for change in journal.erasure(one.id)])
    await library.delete(await database.keys("entries"))
    library.unsaved.clear()
    preferences.store(Preferences())
