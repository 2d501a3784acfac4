"""The operator sets a kiosk up."""

import uuid
from functools import partial

from htpy import Node, div

from app.screens.history.calibration import calibration_row
from app.screens.kiosk import device
from app.storage import database, preferences
from app.ui import fields, parts, window, words
from app.ui.dom import PickedFile
from app.ui.screen import Screen
from pycore.errors import InputError
from pycore.files.limits import check_size
from pycore.heart_test import Load
from pycore.history.kiosk import DEFAULT_IDLE_S, IDLE_CHOICES_S, PIN_PATTERN, KioskSetup
from pycore.i18n import _
from pycore.scoring.calibration import calibration_from


class SetupScreen(Screen):
    def __init__(self) -> None:
        super().__init__()
        self.load = Load.SQUATS
        self.idle_s = DEFAULT_IDLE_S
        self.simulated = False

    async def enter(self) -> None:
        await device.connect()

    def render(self) -> Node:
        lead = _("People test themselves one after another, and each sees only their own result.")
        return div(".narrow.stack.roomy")[
            parts.heading(_("Set up a kiosk"), lead, back=window.back),
            self._test(),
            calibration_card(),
            self._pin(),
        ]

    def _test(self) -> Node:
        loads = {load: _(words.LOADS[load]) for load in (Load.SQUATS, Load.GAME)}
        straps = {False: _("A real strap"), True: _("Simulated, to rehearse")}
        waits = {seconds: _wait(seconds) for seconds in IDLE_CHOICES_S}
        return parts.card(
            _("The test"),
            fields.choice(_("Load for everyone"), loads, self.load, partial(setattr, self, "load")),
            fields.choice(_("Strap"), straps, self.simulated, partial(setattr, self, "simulated")),
            fields.choice(
                _("Return to the start when untouched for"),
                waits,
                self.idle_s,
                partial(setattr, self, "idle_s"),
            ),
        )

    def _pin(self) -> Node:
        entries = div(".grid")[
            [
                fields.text(
                    label,
                    name=name,
                    class_="kiosk-pin",
                    inputmode="numeric",
                    pattern=PIN_PATTERN,
                    required=True,
                )
                for name, label in (
                    ("pin", _("PIN, four to eight digits")),
                    ("again", _("The same PIN again")),
                )
            ]
        ]
        start = parts.button(_("Start the kiosk"), kind="primary", icon="maximize", large=True)
        return parts.card(
            _("Operator’s PIN"),
            fields.form(self._start, entries, div(".row")[start]),
            lead=_(
                "It stands in front of the day’s table, its export and the way out. It is a "
                "privacy screen, not a lock: the data is not encrypted, and someone who can use "
                "the browser’s own tools can read it."
            ),
        )

    def _start(self, form: dict[str, str]) -> None:
        if form["pin"] != form["again"]:
            raise InputError(_("The two PINs differ."))
        salt = uuid.uuid4().hex
        setup = KioskSetup.create(self.load, self.idle_s, self.simulated, form["pin"], salt)
        window.clear_notices()
        preferences.use_kiosk(setup)
        device.fill_screen()
        window.restart("kiosk")
        window.run(database.ask_to_persist())


def _wait(seconds: int) -> str:
    if seconds < 60:
        return _("{seconds} s").format(seconds=seconds)
    return _("{minutes} min").format(minutes=seconds // 60)


def calibration_card() -> Node:
    loading = parts.file_button(_("Load a calibration"), _load_calibration)
    return parts.card("", calibration_row(loading))


async def _load_calibration(files: list[PickedFile]) -> None:
    check_size(files[0].size)
    preferences.use_calibration(calibration_from(await files[0].read()).to_text())
