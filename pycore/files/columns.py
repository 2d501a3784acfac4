"""The layout of a long table of numbers, judged from its head, and quick reading of its columns."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from pycore.errors import InputError
from pycore.files import text
from pycore.files.limits import LARGEST_NUMBER
from pycore.i18n import _
from pycore.recording import Floats

_HEAD_BYTES = 2**17
_HEAD_LINES = 1200
_LONGEST_LINE = 8192
_VOTING_LINES = 60
_WORDS_OF_A_HEADING = 3
"""Over a single column, a longer line is a remark, and its words say less than the numbers."""
_CHUNK_BYTES = 2**18
"""Small, so that one bad row sends few others down the slow path."""
_HOPELESS_ROWS = 10_000
"""With this many bad rows more than half, the rest of a file is not worth the wait."""
_COMMENTS = ("#", "//", "%")
_WIDEST_ROW = 64
"""A row of more numbers than this, in a file of a few lines, is a series written along a line."""
_UNIT_CELL = re.compile(r"[\[(]?([mnuµμ]?[sv]|sec(onds)?|bpm|[hms:.]{5,}|-|)[\])]?", re.IGNORECASE)
_MISSING = ("", "na", "n/a", "null", "none", "-", "--")


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    name: str
    """Empty when the table has no header."""
    is_clock: bool
    """Written as a time of day, and read as seconds."""
    head: Floats
    """The first values."""

    @property
    def present(self) -> Floats:
        return self.head[~np.isnan(self.head)]

    @property
    def label(self) -> str:
        return self.name or str(self.index + 1)


@dataclass(frozen=True, eq=False)
class NumberTable:
    preamble: tuple[str, ...]
    """Every line above the numbers, the header included."""
    header: tuple[str, ...]
    columns: tuple[Column, ...]
    """Those that hold numbers or times."""
    delimiter: str | None
    decimal: str
    content: bytes
    start: int
    """Where in ``content`` the numbers begin."""

    @property
    def row_count(self) -> int:
        """Roughly, without reading them."""
        return self.content.count(b"\n", self.start) - self.content.count(b"\n\n", self.start)

    def read(self, columns: Sequence[Column]) -> tuple[list[Floats], int]:
        """The columns' values, NaN where a cell has none, and how many rows were unreadable."""
        blocks, unreadable = [], 0
        for chunk in self._chunks():
            try:
                blocks.append(self._read_quickly(chunk, columns))
            except ValueError:
                block, bad = self._read_carefully(chunk, columns)
                blocks.append(block)
                unreadable += bad
                if unreadable > _HOPELESS_ROWS + sum(map(len, blocks)) / 2:
                    break
        series = [np.concatenate([block[:, k] for block in blocks]) for k in range(len(columns))]
        return [_tamed(values) for values in series], unreadable

    def _chunks(self) -> Iterator[str]:
        start = self.start
        while start < len(self.content):
            end = self.content.find(b"\n", start + _CHUNK_BYTES) + 1 or len(self.content)
            if (chunk := text.decode(self.content[start:end])).strip():
                yield chunk
            start = end

    def _read_quickly(self, chunk: str, columns: Sequence[Column]) -> Floats:
        if any(column.is_clock for column in columns):
            raise ValueError("numpy reads no times of day")
        if self.decimal == ",":
            if self.delimiter == "," or re.search(r"\.\d{3}(?![\d.])", chunk):
                raise ValueError("numpy reads no quoted commas and no thousands")
            chunk = chunk.replace(",", ".")
        return np.loadtxt(
            chunk.split("\n"),
            delimiter=self.delimiter,
            usecols=[column.index for column in columns],
            comments=None,
            ndmin=2,
        )

    def _read_carefully(self, chunk: str, columns: Sequence[Column]) -> tuple[Floats, int]:
        rows, unreadable = [], 0
        for line in chunk.split("\n"):
            if not _has_content(line) or line in self.preamble[-1:]:
                continue
            cells = text.split(line, self.delimiter)
            row = [_value(cells, column.index, column.is_clock, self.decimal) for column in columns]
            unreadable += None in row
            rows.append(row)
        return np.array(rows, np.float64).reshape(-1, len(columns)), unreadable


def find_table(content: bytes) -> NumberTable:
    """The table in text from ``plain_bytes``, under whatever titles and comments."""
    content = _one_value_a_line(content)
    raw = content[:_HEAD_BYTES].split(b"\n")
    raw = raw[: min(_HEAD_LINES, len(raw) - (len(content) > _HEAD_BYTES))]
    lines = [line[:_LONGEST_LINE] for line in text.decode(b"\n".join(raw)).split("\n")]
    filled = [k for k, line in enumerate(lines) if _has_content(line)]
    later = filled[len(filled) // 2 :]
    voters = [lines[k] for k in later[: _VOTING_LINES * 4]]
    delimiter = _delimiter(voters, [lines[k] for k in filled])
    rows = {k: text.split(lines[k], delimiter) for k in filled}
    clocks = _data_columns([rows[k] for k in later[:_VOTING_LINES]])
    first = next((k for k in filled if clocks and _is_data(rows[k], clocks)), None)
    if first is None:
        raise InputError(_("No ECG or beat intervals were found: the file has no rows of numbers."))
    body = [rows[k] for k in filled if k >= first]
    cells = list(zip_longest(*body, fillvalue=""))
    decimal = text.decimal_mark(cells[index] for index in clocks)
    names = _names(lines[:first], delimiter, max(clocks) + 1)
    columns = tuple(
        Column(index, names[index], is_clock, _head(body, index, is_clock, decimal))
        for index, is_clock in clocks.items()
    )
    start = sum(len(line) + 1 for line in raw[:first])
    return NumberTable(
        tuple(lines[:first]), tuple(names), columns, delimiter, decimal, content, start
    )


def _has_content(line: str) -> bool:
    return bool(line.strip(' \t;,|"\xa0')) and not line.lstrip(' \t"').startswith(_COMMENTS)


def _value(cells: list[str], index: int, is_clock: bool, decimal: str) -> float | None:
    if index >= len(cells):
        return None
    cell = cells[index]
    value = text.clock_s(cell) if is_clock else text.number(cell, decimal)
    return math.nan if value is None and cell.lower() in _MISSING else value


def _head(rows: list[list[str]], index: int, is_clock: bool, decimal: str) -> Floats:
    return _tamed(np.array([_value(row, index, is_clock, decimal) for row in rows], np.float64))


def _tamed(values: Floats) -> Floats:
    values[np.abs(values) > LARGEST_NUMBER] = np.nan
    return values


def _one_value_a_line(content: bytes) -> bytes:
    *above, last = content.rstrip().split(b"\n", 20)
    cells = re.split(rb"[;\t, ]+", last[:4096].strip(b"[ "))[:-1]
    if b"\n" in last or len(cells) <= _WIDEST_ROW:
        return content
    if not all(text.is_number(cell.decode("latin-1")) for cell in cells):
        return content
    separator = next(mark for mark in (b";", b"\t", b" ", b",") if mark in last)
    series = last.strip(b"[] ").replace(b", ", b" ").replace(separator, b"\n")
    return b"\n".join([*above, series])


def _delimiter(voters: list[str], lines: list[str]) -> str | None:
    """The separator that yields most numbers; a semicolon where one column has decimal commas."""

    def fit(delimiter: str | None) -> tuple[bool, int, bool]:
        rows = [text.split(line, delimiter) for line in voters[:_VOTING_LINES]]
        clocks = _data_columns(rows)
        parted = sum(len(row) > 1 for row in rows) > len(rows) / 2
        return bool(clocks) and parted and delimiter in (";", "\t", "|"), len(clocks), parted

    if _has_decimal_commas(voters, lines):
        return ";"
    spaced = all(re.fullmatch(r"\s*(-?\d+(,\d+)?\s+)+-?\d+(,\d+)?\s*", line) for line in voters)
    best = max((*text.DELIMITERS, None), key=fit)
    return None if spaced and best == "," else best


def _has_decimal_commas(voters: list[str], lines: list[str]) -> bool:
    """Whether "12,345" on each line is one number, and not two whole ones."""
    found = [re.fullmatch(r"\s*([+\-−]?\d+),(\d+)\s*", line) for line in voters]
    pairs = [match.groups() for match in found if match]
    if len(pairs) <= len(voters) / 2:
        return False
    if any(whole in ("-0", "−0") or re.match(r"0\d", part) for whole, part in pairs):
        return True
    words = [line for line in lines if re.search(r"[^\W\d]", line)]
    if words and re.fullmatch(r"[^,]+,[^,]+", words[-1]) and len(words) == 1:
        return False
    if len(pairs) < 3 or max(len(whole + part) for whole, part in pairs) > 40:
        return True
    wholes, parts = np.array([[float(cell.replace("−", "-")) for cell in p] for p in pairs]).T
    counts_up = (np.diff(wholes) >= 0).mean() > 0.95 and wholes[-1] > wholes[0] + 2
    is_smooth = np.abs(np.diff(parts)).mean() < 0.5 * parts.std()
    return not counts_up and (not is_smooth or np.abs(wholes).max() < 3)


def _data_columns(rows: list[list[str]]) -> dict[int, bool]:
    """The columns that most rows fill with numbers or times, and which of them are times."""
    numbers: Counter[int] = Counter()
    clocks: Counter[int] = Counter()
    for row in rows:
        numbers.update(k for k, cell in enumerate(row) if text.is_number(cell))
        clocks.update(k for k, cell in enumerate(row) if text.clock_s(cell) is not None)
    return {
        k: clocks[k] > numbers[k]
        for k in sorted({*numbers, *clocks})
        if max(numbers[k], clocks[k]) > len(rows) / 2
    }


def _is_data(row: list[str], clocks: dict[int, bool]) -> bool:
    cells = [(row[k] if k < len(row) else "", is_clock) for k, is_clock in clocks.items()]
    fits = [
        text.clock_s(cell) is not None if is_clock else text.is_number(cell)
        for cell, is_clock in cells
        if cell.lower() not in _MISSING
    ]
    return all(fits) and len(fits) > len(clocks) / 2


def _is_damaged_row(row: list[str], width: int) -> bool:
    readable = sum(text.is_number(cell) or text.clock_s(cell) is not None for cell in row)
    return width > 1 and readable >= width - 1


def _names(above: list[str], delimiter: str | None, width: int) -> list[str]:
    """The header's cells, joined with a row of units under them. A title names no column."""
    lines = [line.lstrip("#%/ ") for line in above if re.search(r"[^\W\d]", line)]
    if delimiter is None:
        lines = [re.sub(r"\s+(?=[\[(])", "", line) for line in lines]
    rows = [text.split(line, delimiter) for line in lines[-4:]]
    # A first row with a bad cell is not data yet, but neither is it the header.
    while len(rows) > 1 and _is_damaged_row(rows[-1], width):
        rows.pop()
    rows = rows[-2:]
    if not rows or len(rows[-1]) < width or (width > 1 and sum(map(bool, rows[-1])) < width - 1):
        return [""] * width
    if width == 1 and len(lines[-1].split()) > _WORDS_OF_A_HEADING and not any(rows[-1][1:]):
        return [""]
    if len(rows) == 2 and len(rows[0]) >= width and all(map(_UNIT_CELL.fullmatch, rows[1])):
        return [f"{name} {unit}".strip() for name, unit in zip(*rows, strict=False)]
    return rows[-1]
