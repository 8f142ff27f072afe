"""Timing and tables for the benchmarks."""

import statistics
import time
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

Value = TypeVar("Value")


def median_s(call: Callable[..., Value], *arguments: Any, repeats: int = 5) -> tuple[float, Value]:
    """The median time of a call, after one to warm up, and its value."""
    value, times_s = call(*arguments), []
    for _ in range(repeats):
        started_s = time.perf_counter()
        call(*arguments)
        times_s.append(time.perf_counter() - started_s)
    return statistics.median(times_s), value


def table(head: str, rows: Iterable[str]) -> None:
    """Print Markdown from lines whose cells are already parted by bars."""
    print(f"| {head} |\n" + "|---" * (head.count("|") + 1) + "|")
    print("".join(f"| {row} |\n" for row in rows), flush=True)
