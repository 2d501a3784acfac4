"""The ways into a guided test."""

from collections.abc import Callable

from app.screens.guided.connecting import ConnectingScreen
from app.screens.guided.options import Options
from app.screens.guided.preparing import PreparingScreen
from app.screens.guided.straps import BluetoothStrap, DemoStrap
from app.ui.screen import Screen


def guided(options: Options) -> Screen:
    return PreparingScreen(options.strap or BluetoothStrap(), options)


def connect() -> Screen:
    return guided(Options())


def demo() -> Screen:
    return PreparingScreen(DemoStrap(), Options())


def connect_only(
    strap: BluetoothStrap, on_done: Callable[[], object], on_cancel: Callable[[], object]
) -> Screen:
    return ConnectingScreen(strap, on_done, on_cancel)
