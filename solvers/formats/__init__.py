"""Read and write scenarios."""

from os import PathLike
from pathlib import Path

from solvers import limits
from solvers.errors import ScenarioError
from solvers.formats import json_file, text
from solvers.scenario import Scenario


def load(path: str | PathLike[str]) -> Scenario:
    """Read a scenario from a file. Raises ScenarioError."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise ScenarioError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > limits.MAX_FILE_BYTES:
        raise ScenarioError("the file is larger than the limit of 20 MB")
    return json_file.read_scenario(text.decode(data))


def save(scenario: Scenario, path: str | PathLike[str]) -> None:
    """Write a scenario with every value spelt out."""
    Path(path).write_text(json_file.write_scenario(scenario), encoding="utf-8")
