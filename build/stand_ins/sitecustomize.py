"""Runs as each interpreter starts. Fetches a spare pack when one of its modules is imported."""

import gc
import json
import os
import sys
import zlib
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

gc.disable()  # Start-up makes little garbage. ``started`` turns the collector back on.


class _SpareModules:
    def __init__(self) -> None:
        self._packs: dict[str, str] | None = None

    def find_spec(self, name: str, path: Any = None, _target: Any = None) -> ModuleSpec | None:
        if self._packs is None:
            self._packs = json.loads(Path(os.__file__).with_name("spare.json").read_bytes())
        pack = self._packs.get(name)
        if pack is None:
            return None
        import js  # Pyodide has not made this yet when the interpreter starts.
        from pyodide.ffi import to_js

        packed = js.sparePacks.fetch(pack, name).to_bytes()
        js.sparePacks.mount(to_js(zlib.decompress(packed, wbits=31)))
        self._packs = {module: other for module, other in self._packs.items() if other != pack}
        PathFinder.invalidate_caches()
        return PathFinder.find_spec(name, path)


def started() -> None:
    """Leave what start-up made out of every later collection, which keeps their pauses short."""
    gc.freeze()
    gc.enable()


sys.meta_path.append(_SpareModules())
