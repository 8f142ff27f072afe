"""Excel workbooks, read through openpyxl within bounds on work and memory."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from solvers.errors import ScenarioError
from solvers.formats.archive import damaged
from solvers.formats.parts import SIZE_LIMITS, Context
from solvers.formats.sheet import MOST_COLUMNS, Cell, Row, Sheet, trim
from solvers.validation import quote

MOST_CELLS = 500_000
_MOST_TAGS = 6 * MOST_CELLS
_MOST_STYLE_TAGS = 300_000  # each becomes a large object
# Gaps cost nothing in the file, yet the reader has to step over them.
_MOST_STEPS = 10 * MOST_CELLS
_LAST_ROW = 2**20
_TOO_LARGE = f"the workbook is past the limit of {MOST_CELLS:,} cells, or of {SIZE_LIMITS}"
_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[ >/]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')


def read_workbook(members: dict[str, bytes], context: Context) -> list[Sheet]:
    """The visible sheets, and a hidden one only if the user names it."""
    book, sheets = _Book(members), []
    with damaged("workbook"):
        for sheet in book.values.worksheets:
            if sheet.sheet_state == "visible" or sheet.title == context.options.sheet:
                sheets.append(Sheet(book.rows(sheet), sheet.title))
            else:
                context.summary.ignored.append(f"The hidden sheet {quote(sheet.title)}.")
    return sheets


class _Metered(io.BytesIO):
    """Stops a workbook that has one large part read over and over."""

    allowance_bytes = 0

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        self.allowance_bytes -= len(data)
        if self.allowance_bytes < 0:
            raise ScenarioError(_TOO_LARGE)
        return data


class _Book:
    def __init__(self, members: dict[str, bytes]) -> None:
        self._members = {
            name: data for name, data in members.items() if not name.startswith("xl/media/")
        }
        tags = {name: data.count(b"<") for name, data in self._members.items()}
        outside_cells = (n for name, n in tags.items() if not re.search("sheets/|Strings", name))
        if sum(tags.values()) > _MOST_TAGS or sum(outside_cells) > _MOST_STYLE_TAGS:
            raise ScenarioError(_TOO_LARGE)
        self._steps = 0

    @cached_property
    def values(self) -> Any:
        return self._open(data_only=True)

    @cached_property
    def _formulas(self) -> Any:
        return self._open(data_only=False)

    def _open(self, data_only: bool) -> Any:
        file = _Metered()
        with zipfile.ZipFile(file, "w") as archive:
            for name, data in self._members.items():
                archive.writestr(name, data)
        file.allowance_bytes = 4 * file.tell() + 1_000_000
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles
            book = openpyxl.load_workbook(
                file, read_only=True, data_only=data_only, keep_links=False
            )
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # many programs state them wrongly
        return book

    def rows(self, sheet: Any) -> Iterator[Row]:
        with damaged("workbook"):
            xml = self._members[sheet._worksheet_path]
            formulas = self._formulas[sheet.title].rows if _FORMULA.search(xml) else iter(())
            merged_to = _merged_down(xml)
            carried: dict[int, tuple[int, Cell]] = {}  # by column: the last row, and the value
            for number, row in enumerate(sheet.rows, start=1):
                self._steps += 1 + len(row)
                if self._steps > _MOST_STEPS or number > _LAST_ROW:
                    raise ScenarioError(_TOO_LARGE)
                twins = next(formulas, None) or row
                if not row:
                    continue
                cells = list(map(_cell, row[:MOST_COLUMNS], twins))
                if not any(cell != "" for cell in cells):
                    continue
                carried = {column: kept for column, kept in carried.items() if kept[0] >= number}
                for column, (_, value) in carried.items():
                    cells += [""] * (column + 1 - len(cells))
                    cells[column] = value
                for column, last in merged_to.get(number, {}).items():
                    if column < len(cells):
                        carried[column] = last, cells[column]
                self._steps += len(carried)
                yield Row(number, cells)


def _merged_down(xml: bytes) -> dict[int, dict[int, int]]:
    """Where merged cells start, by row and column, and their last row: the value holds for all."""
    merged: dict[int, dict[int, int]] = {}
    for span in _MERGED.findall(xml):
        column, first, _, last = range_boundaries(span.decode())
        merged.setdefault(first, {})[column - 1] = last
    return merged


def _cell(cell: Any, formula: Any) -> Cell:
    value = cell.value
    if value is None:
        never_computed = formula.data_type == "f" and cell.data_type != "str"
        return "=formula with no result" if never_computed else ""
    if isinstance(value, float) or (type(value) is int and abs(value) < 1e300):
        return float(value)
    return trim(str(value))
