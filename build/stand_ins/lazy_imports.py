"""Makes the imports that ``build.trimming`` put off, when a name is first used."""

import sys
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any


class _LazyPackage(ModuleType):
    _homes: dict[str, str]

    def __getattr__(self, name: str) -> Any:
        if name in self._homes:
            self.__dict__[name] = getattr(import_module(self._homes[name]), name)
            return self.__dict__[name]
        if not name.startswith("__") and find_spec(f"{self.__name__}.{name}"):
            return import_module(f"{self.__name__}.{name}")
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        # Importing panel.io.state, the module, must not hide panel.io.state, the object in it.
        if not (name in self._homes and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


def package(name: str, homes: dict[str, str]) -> None:
    """Give a package names that live in other modules."""
    sys.modules[name].__dict__.update(_homes=homes, __all__=list(homes))
    sys.modules[name].__class__ = _LazyPackage


class Later:
    """Stands for what ``make(name)`` returns, and calls it at the first use."""

    def __init__(self, name: str, make: Callable[[str], Any] = import_module) -> None:
        self.__real = cache(partial(make, name))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__real(), name)
