"""Which files of the libraries the site ships, and in which pack.

A module is kept if any import statement that can be reached from the app names it, even one
inside a function that may never run. So code that is used late or seldom is still there.
"""

import os
from collections.abc import Callable, Collection, Iterable
from fnmatch import fnmatchcase
from pathlib import Path

PACKS = ("app", "numpy", "page", "worker", "worker-more")

_LEFT_OUT = (
    # Servers, notebooks, build tools and tests, which only other paths of the libraries name.
    *("bokeh/sampledata", "bokeh/server/static", "bokeh/sphinxext"),
    *("panel/command", "panel/tests", "panel/ui", "panel/dist/bundled", "panel/dist/lib"),
    *("numpy/distutils", "numpy/_pyinstaller", "numpy/random/_examples", "scipy/datasets"),
)
_UNSEEN = (
    # Data, and modules that are imported by a computed name. Shipped with their package.
    "bokeh/core/_templates/*",
    "bokeh/_sri/3.1?.*",
    "narwhals/stable/*.py",
    "markdown/extensions/*.py",
    "panel/_templates/*",
    "panel/package.json",
    "panel/*/*.html",
    "panel/template/*.css",
    "panel/theme/*.css",
    "panel/dist/assets/*.svg",
    "panel/dist/css/*.css",
    "pyviz_comms/labextension/package.json",
    "pyviz_comms/notebook.js",
    "scipy/*.npz",
    "scipy.libs/*",
    "xyzservices/data/*",
    "*.dist-info/METADATA",
)
_BINARY = ("numpy", "scipy")
"""Compiled modules import by names that we cannot see, so their sub-packages come whole."""
_FIRST_SCIPY = ("_lib", "_external", "linalg", "ndimage", "special")
"""Scoring needs no more. The rest is fetched when something imports it."""
_UNUSED_STANDARD = (
    *("__phello__", "antigravity.py", "this.py", "sqlite3", "xmlrpc", "wsgiref"),
    *("ftplib.py", "imaplib.py", "poplib.py", "smtplib.py", "mailbox.py", "_pydatetime.py"),
)


def inventory(*folders: Path) -> dict[str, Path]:
    files = {}
    for folder in folders:
        for parent, children, names in os.walk(folder):
            prefix = Path(parent).relative_to(folder).as_posix().removeprefix(".")
            prefix += "/" if prefix else ""
            children[:] = [child for child in children if prefix + child not in _LEFT_OUT]
            files.update({prefix + name: Path(parent, name) for name in names})
    return files


def follow_imports(
    roots: Iterable[str], paths: Collection[str], add: Callable[[str], Iterable[str]]
) -> None:
    """Call ``add`` once for each file that is needed; it returns what that file imports."""
    belongings: dict[str, list[str]] = {}
    for path in paths:
        for owner in _owners(path):
            belongings.setdefault(owner, []).append(path)
    waiting, added = list(roots), set()
    while waiting:
        name = waiting.pop()
        while name:
            for path in belongings.pop(name, ()):
                if path not in added:
                    added.add(path)
                    waiting += add(path)
            name = name.rpartition(".")[0]


def _owners(path: str) -> list[str]:
    """The modules whose import calls for this file."""
    parts = path.split("/")
    if any(fnmatchcase(path, pattern) for pattern in _UNSEEN):
        return [parts[0].split("-")[0].split(".")[0]]
    if not path.endswith((".py", ".so")):
        return []
    parts[-1] = parts[-1].split(".")[0]
    if parts[0] in _BINARY:
        return [".".join(parts[:2]) if len(parts) > 2 else parts[0]]
    return [".".join(parts).removesuffix(".__init__")]


def pack_of(path: str) -> str:
    parts = path.split("/")
    if path.startswith("numpy"):
        return "numpy"
    if parts[0] == "scipy" and len(parts) > 2 and parts[1] not in _FIRST_SCIPY:
        return "worker-more"
    return "worker" if path.startswith(("scipy", "edfio")) else "page"


def keeps_standard(path: str) -> bool:
    return path.endswith(".py") and path.split("/")[0] not in _UNUSED_STANDARD
