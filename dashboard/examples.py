"""The named examples."""

from solvers import Scenario, random_scenario


def opening() -> Scenario:
    return random_scenario(6, 3, delta_m=500, seed=1)
