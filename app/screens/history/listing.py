"""The list of tests: open one, write a note on it, give it to another profile, delete it."""

from collections.abc import Awaitable, Callable

from htpy import Node, button, div, li, span, strong, ul

from app.screens.history import values
from app.screens.history.names import kind_name, profile_name
from app.storage import library, preferences
from app.ui import fields, parts, window, words
from app.ui.actions import on_click
from pycore.history.entry import Entry
from pycore.i18n import _

PAGE_LENGTH = 25


class ListView:
    def __init__(self, reload: Callable[[], Awaitable[None]]) -> None:
        self.reload = reload
        self.length = PAGE_LENGTH
        self.editing: str | None = None
        self.owner: str | None = None
        """The profile chosen in the open editor, if one was."""

    def render(self, entries: list[Entry]) -> Node:
        more = parts.button(
            _("Show earlier tests"), setattr, self, "length", self.length + PAGE_LENGTH
        )
        return parts.card(
            "",
            ul(".history-list")[map(self._row, entries[: self.length])],
            len(entries) > self.length and div(".row.centre")[more],
        )

    def _row(self, entry: Entry) -> Node:
        measure, value = values.headline(entry)
        when, what = words.date(entry.taken_at), kind_name(entry.kind, entry.load)
        return li(id=f"test-{entry.id}")[
            button(".history-open", on_click(_open, entry), type="button")[
                span(".history-figure")[
                    strong[values.amount(measure, value)],
                    value is not None and span[_(measure.parameter.name)],
                ],
                span(".history-what")[
                    strong[when],
                    span[f"{entry.person} · {what}" if entry.kiosk else what],
                    entry.notes and span(".history-note")[entry.notes],
                ],
                values.outcome(entry),
            ],
            div(".history-tools")[
                parts.icon_button(
                    "pencil", _("Note on {date}").format(date=when), self._edit, entry.id
                ),
                parts.icon_button(
                    "trash-2", _("Delete {date}").format(date=when), self._delete, entry
                ),
            ],
            entry.id == self.editing and self._editor(entry),
        ]

    def _editor(self, entry: Entry) -> Node:
        profiles = {name: profile_name(name) for name in preferences.current().profiles}
        movable = len(profiles) > 1 and not (entry.kiosk or entry.simulated)
        owner = entry.person if self.owner is None else self.owner
        hint = _("Sleep, coffee, illness: whatever may explain this test later.")
        return fields.form(
            lambda form: self._save(entry, form["notes"]),
            fields.long_text(_("Notes"), entry.notes, name="notes", placeholder=hint),
            movable
            and fields.select(
                _("Whose test"), profiles, owner, lambda name: setattr(self, "owner", name)
            ),
            div(".row")[
                parts.button(_("Save"), kind="primary"),
                parts.button(_("Cancel"), self._edit, None, kind="quiet"),
            ],
        )

    def _edit(self, test_id: str | None) -> None:
        self.editing, self.owner = test_id, None

    async def _save(self, entry: Entry, notes: str) -> None:
        await library.label(entry.id, notes=notes.strip())
        if self.owner is not None:
            await library.move([entry.id], self.owner)
        self._edit(None)
        await self.reload()

    async def _delete(self, entry: Entry) -> None:
        text = _("The test of {date} will be deleted for good.")
        text = text.format(date=words.date(entry.taken_at))
        if await window.confirm(_("Delete this test?"), text, _("Delete"), danger=True):
            await library.delete([entry.id])
            await self.reload()


async def _open(entry: Entry) -> None:
    shown = window.current()
    test = await library.load(entry.id)
    if window.current() is shown:
        window.go("result", test=test, saved=True)
