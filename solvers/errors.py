"""The errors that Underlay raises on purpose."""

from collections.abc import Sequence
from dataclasses import dataclass


class UnderlayError(Exception):
    """Base of every error whose message is meant for the user."""


@dataclass(frozen=True)
class Fault:
    """One bad value: its keys and 0-based indices, and what is allowed there."""

    path: tuple[str | int, ...]
    message: str


class InputError(UnderlayError, ValueError):
    """Bad input. `faults` locates each cause, so that a form can show it beside its field."""

    def __init__(self, message: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = tuple(faults)


class ScenarioError(InputError):
    """A scenario, or the file that should hold one, is not valid."""


class OptionError(InputError):
    """An algorithm's name or one of its parameters is not valid."""


class SolverError(UnderlayError, RuntimeError):
    """A numerical solver failed on valid input."""
