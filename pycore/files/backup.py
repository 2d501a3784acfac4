"""The backup: every saved test and the app's own settings in one ZIP. See docs/saved-test.md."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any
from zipfile import ZipFile

from pycore.errors import InputError
from pycore.files import archives, saved
from pycore.files.manifest import read_manifest, write_manifest
from pycore.i18n import _

VERSION = 1

_FORMAT = "cardioreserve-backup"
_MANIFEST = "backup.json"


def pack(tests: Iterable[bytes], extras: dict[str, Any]) -> bytes:
    """``tests`` come from ``saved.dump``; ``extras`` is any JSON object, such as the profiles."""
    manifest = write_manifest(_FORMAT, VERSION, {"extras": extras})
    named = ((f"tests/{k:05}{saved.SUFFIX}", test) for k, test in enumerate(tests, 1))
    return archives.pack(chain([(_MANIFEST, manifest)], named), compress=False)


def is_backup(data: bytes) -> bool:
    return archives.holds(data, _MANIFEST)


def unpack(data: bytes) -> tuple[Iterator[bytes], dict[str, Any]]:
    """The saved tests, one at a time, and the extras.

    A damaged test comes as empty bytes, which ``saved.load`` refuses, so it costs no other.
    """
    if not is_backup(data):
        raise InputError(_("This is not a backup made by CardioReserve."))
    archive = archives.open_zip(data)
    extras = read_manifest(archive, _MANIFEST, _FORMAT, VERSION).get("extras", dict)
    names = [name for name in archive.namelist() if name.endswith(saved.SUFFIX)]
    return (_member_or_nothing(archive, name) for name in names), extras


def _member_or_nothing(archive: ZipFile, name: str) -> bytes:
    try:
        return archives.member(archive, name)
    except InputError:
        return b""
