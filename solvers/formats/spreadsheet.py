"""Rows to CSV in which text stays text: a spreadsheet never runs a name as a formula."""

import csv
import io
import re
from collections.abc import Iterable

# Leading apostrophes count too, so that taking one off again is never wrong.
_FORMULA = re.compile(r"['\s]*[=+\-@＝＋－＠]|'*[\t\r\n]")


def write_csv(rows: Iterable[Iterable[object]]) -> str:
    """CSV with a byte-order mark, without which Excel misreads accents. Encode it as UTF-8.

    Give numbers as numbers: they keep every digit. None is an empty cell.
    """
    out = io.StringIO()
    # Quoted text cannot spill into a new cell where Excel splits at semicolons.
    lines = csv.writer(out, quoting=csv.QUOTE_MINIMAL)
    quoted = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        cells = [_guard(cell) if isinstance(cell, str) else cell for cell in row]
        risky = any(isinstance(cell, str) and re.search(r"[;\t]|^\s|\s$", cell) for cell in cells)
        (quoted if risky else lines).writerow(cells)
    return "\ufeff" + out.getvalue()


def unguard(text: str) -> str:
    """Undo what `write_csv` does to text that looks like a formula."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _guard(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text
