"""The person's data as a whole: how safe it is, backing it up, restoring and deleting it."""

from collections.abc import Awaitable
from datetime import date

from htpy import Node, div

from app.storage import backups, database, library
from app.storage.database import Room, StoreError
from app.ui import dom, parts, window, words
from app.ui.dom import PickedFile
from pycore.errors import InputError
from pycore.history.entry import Entry
from pycore.i18n import _

MAX_BACKUP_MB = 500
"""Some two thousand tests. The page holds a backup in memory whole."""


class DataCard:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.room: Room | None = None
        self.problem = ""
        self.working = False

    async def load(self) -> None:
        try:
            self.entries, self.room = await library.entries(), await database.room()
            self.problem = ""
        except StoreError as error:
            self.problem = str(error)

    def render(self) -> Node:
        nothing = not self.entries and not library.unsaved
        actions = div("#data-actions.row")[
            parts.button(_("Back up everything"), self._back_up, icon="download", disabled=nothing),
            parts.file_button(_("Restore a backup"), self._restore),
            parts.button(_("Delete everything"), self._erase, kind="quiet", icon="trash-2"),
        ]
        return parts.card(
            _("Your data"),
            self._state(),
            parts.busy(_("Working…")) if self.working else actions,
            lead=_("It is stored only in this browser. A backup also moves it to another device."),
        )

    def _state(self) -> Node:
        if self.problem:
            return parts.callout(self.problem, tone="warn", title=_("Tests cannot be saved"))
        if self.room is None:
            return None
        used_mb = None if self.room.used_bytes is None else self.room.used_bytes / 1e6
        figures = div(".stats")[
            parts.stat(_("Saved tests"), str(len(self.entries))),
            parts.stat(_("Space used"), words.number(used_mb, 1), _("MB")),
        ]
        if self.room.persistent:
            text = _("The browser will not clear your tests unless you tell it to.")
            return [figures, parts.callout(text, tone="good")]
        text = _("The browser may clear your tests if the device runs short of space.")
        asking = parts.button(_("Ask it to keep them"), self._persist, small=True)
        return [figures, parts.callout(text, div(".row")[asking], tone="neutral")]

    async def _persist(self) -> None:
        if not await database.ask_to_persist():
            message = _("The browser said no. Installing the app often helps; so does a backup.")
            window.notify(message, problem=True)
        await self.load()

    async def _while_busy(self, work: Awaitable[None]) -> None:
        self.working = True
        window.redraw()
        try:
            await work
        finally:
            self.working = False
            await self.load()

    async def _back_up(self) -> None:
        await self.load()
        await self._while_busy(download_backup(self.entries))

    async def _restore(self, files: list[PickedFile]) -> None:
        await self._while_busy(restore_backup(files[0]))

    async def _erase(self) -> None:
        text = _("All tests, notes, profiles and scoring settings will be deleted for good.")
        if await window.confirm(_("Delete everything?"), text, _("Delete"), danger=True):
            await self._while_busy(backups.erase_everything())
            window.notify(_("Everything is deleted."))


async def download_backup(entries: list[Entry]) -> None:
    name = f"cardioreserve-backup-{date.today()}.zip"
    dom.download(name, await backups.pack(entries), "application/zip")


async def restore_backup(file: PickedFile) -> None:
    if file.size > MAX_BACKUP_MB * 1e6:
        raise InputError(_("A backup can be up to {most} MB.").format(most=MAX_BACKUP_MB))
    tally = await backups.restore(await file.read())
    message = _("Tests restored: {added}. Already here: {present}.")
    window.notify(message.format(added=tally.added, present=tally.present))
    if tally.unreadable:
        message = _("Tests left out, as damaged or from a newer version: {count}.")
        window.notify(message.format(count=tally.unreadable), problem=True)
