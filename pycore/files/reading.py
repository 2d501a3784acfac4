"""Open what people bring: one recording, or the files that together make a test."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pycore.errors import AmbiguousInputError, InputError
from pycore.files import archives, backup, frame_logs, limits, saved, text
from pycore.files.answers import Answers
from pycore.files.archives import NamedBytes
from pycore.files.assembly import Opened, Part, assemble
from pycore.files.delimited import read_delimited
from pycore.files.hrm import is_hrm, read_hrm
from pycore.heart_test import HeartTest
from pycore.i18n import _
from pycore.recording import Recording

AnyPath = str | os.PathLike[str]

_EDF_HEADER = re.compile(rb"0 {7}[^\r\n]{176}[ \d]{8}")


def read(path: AnyPath, rate_hz: float | None = None, *, column: str | None = None) -> Recording:
    """Read an ECG or beat intervals from a file, recognised by its content.

    ``rate_hz`` is for a file that gives no sample rate. ``column`` picks one of several signals,
    by name or by number from 1. Raises InputError, naming the cause, for what cannot be read.
    """
    return _only_recording(open_paths([path], rate_hz=rate_hz, column=column))


def read_bytes(
    data: bytes, name: str, *, rate_hz: float | None = None, column: str | None = None
) -> Recording:
    return _only_recording(open_test([(name, data)], rate_hz=rate_hz, column=column))


def open_paths(
    paths: Sequence[AnyPath], *, rate_hz: float | None = None, column: str | None = None
) -> HeartTest:
    """A test from a file, from a folder, or from three files in the order rest, load, recovery."""
    found = [file for path in paths for file in _files_at(Path(path))]
    limits.check_count(len(found))
    with _reporting_the_system():
        limits.check_size(sum(file.stat().st_size for file in found))
        files = [(file.name, _content(file)) for file in found]
    in_order = len(paths) == len(files) == 3
    return open_files(files, rate_hz=rate_hz, column=column, in_order=in_order).test


def open_test(
    files: Sequence[NamedBytes], *, rate_hz: float | None = None, column: str | None = None
) -> HeartTest:
    """A saved test, one continuous recording, or three stages in any order."""
    return open_files(files, rate_hz=rate_hz, column=column).test


def open_files(
    files: Sequence[NamedBytes],
    *,
    rate_hz: float | None = None,
    column: str | None = None,
    in_order: bool = False,
) -> Opened:
    """The test, and which file became what. Unless ``in_order``, some files may be of no use."""
    if rate_hz is not None:
        limits.check_rate(rate_hz)
    answers = Answers(rate_hz, column)
    unpacked = _unpacked(files)
    parts: list[Part] = []
    refusals: list[InputError] = []
    for name, data in unpacked:
        try:
            parts.append(Part(name, _test_in(data, answers), saved.is_saved_test(data)))
        except InputError as error:
            refusals.append(_about(name, error))
        limits.check_total(sum(len(one.ecg) for part in parts for one in part.test.recordings))
    questions = [error for error in refusals if isinstance(error, AmbiguousInputError)]
    if refusals and (in_order or questions or not parts):
        raise (questions or refusals)[0]
    return assemble(parts, [str(error) for error in refusals], in_order=in_order)


def _test_in(data: bytes, answers: Answers) -> HeartTest:
    if not data.strip():
        raise InputError(_("The file is empty."))
    if saved.is_saved_test(data):
        return saved.load(data)
    if _EDF_HEADER.match(data):
        from pycore.files.edf import read_edf  # Only an EDF file is worth loading edfio for.

        return read_edf(data, answers)
    return HeartTest((_recording_in(data, answers),))


def _recording_in(data: bytes, answers: Answers) -> Recording:
    if frame_logs.is_binary_log(data):
        return frame_logs.read_binary_log(data)
    content = text.plain_bytes(data)
    if frame_logs.is_hex_log(content):
        return frame_logs.read_hex_log(content)
    return read_hrm(content) if is_hrm(content) else read_delimited(content, answers)


def _only_recording(test: HeartTest) -> Recording:
    if len(test.recordings) > 1:
        raise InputError(_("This is a test of three recordings, and one recording is needed."))
    return test.recordings[0]


def _about(name: str, error: InputError) -> InputError:
    message = _("{name}: {problem}").format(name=name, problem=error)
    if isinstance(error, AmbiguousInputError):
        return AmbiguousInputError(message, error.option, error.choices)
    return InputError(message)


def _unpacked(files: Sequence[NamedBytes]) -> list[NamedBytes]:
    """One level deep, which is as far as people pack their files."""
    unpacked: list[NamedBytes] = []
    for name, data in files:
        if len(files) > 1 and archives.is_clutter(name):
            continue
        try:
            unpacked += _members(name, data)
        except InputError as error:
            raise _about(name, error) from error
        limits.check_count(len(unpacked))
        limits.check_size(sum(len(content) for _name, content in unpacked))
    if not unpacked:
        raise InputError(_("There is no file to open."))
    return unpacked


def _members(name: str, data: bytes) -> list[NamedBytes]:
    limits.check_size(len(data))
    if archives.is_gzip(data):
        return [(name.removesuffix(".gz"), archives.gunzip(data))]
    if not archives.is_zip(data) or saved.is_saved_test(data):
        return [(name, data)]
    if backup.is_backup(data):
        raise InputError(_("This is a backup of many tests. Restore it in the app's settings."))
    archive = archives.open_zip(data)
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise InputError(_("This is a workbook or a document. Save the table as CSV first."))
    limits.check_count(len(archive.namelist()))
    return archives.members(archive)


def _files_at(path: Path) -> list[Path]:
    with _reporting_the_system():
        if not path.is_dir():
            return [path]
        files = sorted(file for file in path.iterdir() if file.is_file())
    return [file for file in files if not archives.is_clutter(file.name)]


def _content(file: Path) -> bytes:
    """Bounded, because a pipe has no size to check first."""
    with file.open("rb") as stream:
        return stream.read(limits.MAX_BYTES + 1)


@contextmanager
def _reporting_the_system() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = _("{name}: {problem}").format(name=error.filename, problem=error.strerror)
        raise InputError(message) from error
