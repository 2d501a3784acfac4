"""A small table with a header, and text beside its numbers: one row a test, for example."""

import csv
import io
import math
from collections import Counter
from dataclasses import dataclass

from pycore.errors import InputError
from pycore.files import text
from pycore.files.limits import check_size
from pycore.files.safety import unguarded
from pycore.i18n import _

_SNIFFED_CHARACTERS = 65_536


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]
    """Trimmed, and at least as many as the header has."""


@dataclass(frozen=True)
class Table:
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    decimal: str

    def number(self, cell: str) -> float | None:
        """None for a cell that is empty, text, or not finite."""
        value = text.number(cell, self.decimal)
        return value if value is not None and math.isfinite(value) else None


def read_table(data: bytes) -> Table:
    """Any encoding, separator and decimal mark; titles, comments and blank rows are passed over."""
    check_size(len(data))
    content = text.decode(text.plain_bytes(data))
    head = content[:_SNIFFED_CHARACTERS]
    delimiter = max(text.DELIMITERS, key=lambda one: _regularity(_rows(head, one)))
    rows = _rows(content, delimiter)
    if not rows:
        raise InputError(_("The file is empty."))
    first = _header_index(rows)
    header = rows[first].cells
    body = [
        Row(row.line, row.cells + ("",) * (len(header) - len(row.cells)))
        for row in rows[first + 1 :]
        if row.cells != header
    ]
    columns = zip(*(row.cells for row in body), strict=False)
    return Table(header, tuple(body), text.decimal_mark(columns))


def _rows(content: str, delimiter: str) -> list[Row]:
    """Rows that hold something, without their empty last cells."""
    reader = csv.reader(io.StringIO(content), delimiter=delimiter, skipinitialspace=True)
    rows = []
    try:
        for raw in reader:
            cells = [unguarded(cell.strip()) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not (len(cells) == 1 and cells[0].startswith(("#", "sep="))):
                rows.append(Row(reader.line_num, tuple(cells)))
    except csv.Error as error:
        raise InputError(
            _("Line {line} cannot be read as a row of a table.").format(line=reader.line_num)
        ) from error
    return rows


def _regularity(rows: list[Row]) -> float:
    """How well a delimiter fits: it must part the header too, which a decimal comma does not."""
    if not rows:
        return 0.0
    width = len(rows[_header_index(rows)].cells)
    widths = Counter(len(row.cells) for row in rows)
    return width * sum(count for cells, count in widths.items() if 1 < cells <= width) / len(rows)


def _header_index(rows: list[Row]) -> int:
    """The fullest row of words before the numbers begin. A title fills fewer cells."""
    filled: list[int] = []
    for row in rows:
        numbers = sum(map(text.is_number, row.cells))
        if numbers and filled and (numbers > 1 or len(row.cells) <= max(filled) > 2):
            break
        filled.append(0 if numbers else sum(map(bool, row.cells)))
    return filled.index(max(filled))
