"""What the results of all kinds of test share: scoring once, saving, notes and exports."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from htpy import Node, div, h1, p

from app.screens.result import exports
from app.storage import library
from app.ui import dom, fields, parts, window, words
from app.ui.screen import Screen
from pycore.errors import InputError
from pycore.heart_test import HeartTest, Kind
from pycore.i18n import _

if TYPE_CHECKING:
    from pycore.scoring.results import Assessment


class TestScreen(Screen):
    """``keep`` saves the test at once; ``saved`` says that it came from the history.

    With ``actions``, as in a kiosk, those buttons are the only way on.
    """

    assessment: "Assessment | None" = None

    def __init__(
        self,
        test: HeartTest,
        *,
        keep: bool = False,
        saved: bool = False,
        actions: Callable[[], Node] | None = None,
    ) -> None:
        super().__init__()
        self.test = test
        self.chrome = actions is None
        self._actions = actions
        self._to_keep = keep
        self._saved = saved
        self._scored = False
        self._failure = ""

    async def score(self) -> None:
        """Ask the worker for what ``body`` shows."""
        raise NotImplementedError

    def body(self) -> Node:
        raise NotImplementedError

    def report_body(self) -> Node:
        """The printed report under its heading: markup and inline SVG, with no controls."""
        raise NotImplementedError

    def table(self, suffix: str) -> str:
        """The scores as the text of a ".csv" or a ".json" file."""
        raise NotImplementedError

    async def enter(self) -> None:
        # Not this screen's own task: a person who leaves at once must not lose the test.
        window.run(self._score_and_keep())

    async def _score_and_keep(self) -> None:
        if self._to_keep:  # First, so that a test is safe even if scoring never ends.
            await self._keep()
        try:
            await self.score()
            self._scored, self._failure = True, ""
        except InputError as error:
            self._failure = str(error)
        if self._scored and window.current() is self:
            await window.drawn()
            dom.mark("result")

    async def _keep(self) -> None:
        self._to_keep = False
        kept = await library.keep(self.test, self.assessment)
        self.test, self._saved = kept or self.test, kept is not None

    async def _write_notes(self, notes: str) -> None:
        self.test = replace(self.test, notes=notes)
        if self._saved:
            await library.label(self.test.id, notes=notes)

    def back(self) -> None:
        if self.chrome:
            window.back()

    def render(self) -> Node:
        if self._scored:
            content = self.body()
        elif self._failure:
            title = _("This test could not be scored")
            content = parts.callout(self._failure, tone="bad", title=title, alert=True)
        else:
            content = parts.busy(_("Measuring your heartbeats…"))
        if self._actions:
            return div(".result-alone.stack.roomy")[
                div(".row.spread")[h1(tabindex="-1")[_("Your result")], self._actions()],
                self._facts(),
                content,
                p(".muted.small")[_("A fitness self-assessment, not a medical device.")],
            ]
        return [
            parts.heading(_("Your result"), back=window.back, aside=self._keeping()),
            self._facts(),
            content,
            self._take_away() if self._scored or self._failure else None,
        ]

    def facts(self) -> list[str]:
        test = self.test
        return [
            fact
            for fact in (
                _(words.KINDS[test.kind]),
                _(words.LOADS[test.load]) if test.kind is Kind.RESERVE else "",
                test.person,
                words.date(test.taken_at) if test.taken_at else "",
            )
            if fact
        ]

    def _facts(self) -> Node:
        return div(".row.result-facts")[
            " · ".join(self.facts()),
            self.test.simulated and parts.badge(_("Simulated: not a real heart"), "warn"),
            not self.test.finished and parts.badge(_("Unfinished"), "warn"),
        ]

    def _keeping(self) -> Node:
        if self._saved:
            return parts.badge(_("Saved in your history"), "good", "check")
        if self._to_keep or not self._scored:
            return None
        return parts.button(_("Save to history"), self._keep, icon="bookmark-plus", small=True)

    def _take_away(self) -> Node:
        notes = fields.long_text(
            _("Sleep, coffee, training: anything worth remembering"),
            self.test.notes,
            self._write_notes,
            maxlength="2000",
        )
        return div(".grid")[parts.card(_("Notes"), notes), exports.card(self, scored=self._scored)]
