"""Output for people and for pipes. Answers go to standard output, the rest to standard error."""

import codecs
import io
import json
import shutil
import sys
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

# Control codes, line separators, and the marks that reverse the text after them.
_UNSAFE_CATEGORIES = {"Cc", "Cs", "Zl", "Zp"}
_UNSAFE_DIRECTIONS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}
_IN_ASCII = str.maketrans(
    {"−": "-", "×": "x", "≈": "~", "±": "+-", "µ": "u", "Δ": "Delta", "∞": "inf", "…": "..."}
)


def tolerate_code_pages() -> None:
    """On Windows, redirected output is in a code page that lacks "−", "Δ" and many names."""

    def respell(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        lacking = error.object[error.start : error.end].translate(_IN_ASCII)
        return lacking.encode("ascii", "backslashreplace").decode(), error.end

    codecs.register_error("underlay-respell", respell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="underlay-respell")


def printable(text: str) -> str:
    """A user's text on one line, with nothing in it that a terminal would obey."""
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in _UNSAFE_CATEGORIES
        or unicodedata.bidirectional(character) in _UNSAFE_DIRECTIONS
        else character
        for character in text
    )


def print_table(rows: Iterable[Sequence[object]], left_columns: int = 1) -> None:
    """Aligned columns: the first `left_columns` to the left, and the rest to the right."""
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = []
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            room = " " * (width - _width(cell))
            padded.append(cell + room if column < left_columns else room + cell)
        print("  ".join(padded).rstrip())


def print_json(data: Any) -> None:
    print(json.dumps(data, allow_nan=False))


def print_file(text: str) -> None:
    """A file's content: UTF-8 with its own line ends, whatever the terminal's code page."""
    if sys.stdout.isatty():
        print("\n".join(map(printable, text.removeprefix("\ufeff").splitlines())))
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())


def print_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"note: {printable(notice)}", file=sys.stderr)


@contextmanager
def progress_line() -> Iterator[Callable[[float, str], None]]:
    """`show(fraction, message)` rewrites one line of a terminal, and is silent in a pipe."""
    width = shutil.get_terminal_size().columns - 1

    def write(text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{text:{width}.{width}}\r", end="", file=sys.stderr, flush=True)

    try:
        yield lambda fraction, message: write(f"{fraction:4.0%} {printable(message)}")
    finally:
        write("")


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
