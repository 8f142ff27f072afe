"""The scenario file: JSON in and out."""

import json
from collections import Counter
from typing import Any

from solvers.errors import ScenarioError
from solvers.scenario import FORMAT, VERSION, Scenario
from solvers.validation import quote


def parse_json(text: str) -> Any:
    """JSON as plain data. NaN passes, so that validation can name the key that holds it."""
    try:
        return json.loads(text, object_pairs_hook=_without_duplicates)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise ScenarioError(f"{where}: this is not valid JSON ({error.msg})") from None
    except RecursionError:
        raise ScenarioError("the JSON is nested too deeply") from None
    except ScenarioError:
        raise
    except ValueError:
        raise ScenarioError("the JSON holds a number with thousands of digits") from None


def read_scenario(text: str) -> Scenario:
    data = parse_json(text)
    if not isinstance(data, dict) or "format" not in data or "version" not in data:
        raise ScenarioError(f'a scenario needs "format": "{FORMAT}" and "version": {VERSION}')
    return Scenario.from_dict(data)


def write_scenario(scenario: Scenario) -> str:
    return json.dumps(scenario.to_dict(), ensure_ascii=False, indent=1) + "\n"


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ScenarioError(f"the key {quote(key)} appears twice in one object")
    return data
