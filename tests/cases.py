"""The sample scenarios and what is known about them."""

import json
from functools import cache
from pathlib import Path

from solvers import Scenario

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
EXPECTED = json.loads((DATA / "cases" / "expected.json").read_text())
SMALL = [name for name, known in EXPECTED.items() if "regions" in known]  # N·K <= 24


def case_path(name):
    return DATA / "cases" / f"{name}.json"


@cache
def case(name):
    return Scenario.from_dict(json.loads(case_path(name).read_text()))
