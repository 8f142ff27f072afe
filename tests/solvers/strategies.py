"""Scenarios of every kind for the property tests, and what brute force says of them."""

import numpy as np
from hypothesis import strategies as st

from solvers import Scenario, random_scenario

THRESHOLDS_DB = {"firm": [10], "free": [None], "mixed": [None, -10, 0, 3, 10, 20]}


@st.composite
def scenarios(draw, links=9):
    """Spread out or crowded, with any mix of thresholds, weights and budgets, or with gains."""
    bands = draw(st.integers(1, 3))
    users = draw(st.integers(max(1, links // bands - 3), links // bands))
    seed = draw(st.integers(0, 10_000))
    rng = np.random.default_rng(seed)
    data = random_scenario(
        users, draw(st.integers(0, bands + 1)), bands=bands, delta_m=400, seed=seed
    ).to_dict()
    crowding = draw(st.sampled_from([0.3, 1, 0.1]))
    thresholds = THRESHOLDS_DB[draw(st.sampled_from(list(THRESHOLDS_DB)))]
    unequal = draw(st.booleans())
    for user in data["secondary"]:
        shift = np.array(user["tx"]) * (crowding - 1)
        user.update(tx=user["tx"] + shift, rx=user["rx"] + shift)
        user["min_sinr_db"] = thresholds[rng.integers(len(thresholds))]
        if unequal:
            user.update(weight=rng.choice([0.5, 1, 3]), budget_dbw=rng.choice([-20, -3, 0]))
    if draw(st.sampled_from([False, False, True])):
        nodes = users + len(data["primary"])
        shape = bands, nodes, nodes
        gains = rng.exponential(size=shape) * (0.1 * crowding + np.eye(nodes))
        data.update(gains=gains * (rng.random(shape) > 0.1), noise_dbw=-30)
        for user in data["primary"]:
            user["min_sinr_db"] = 5
    return Scenario.from_dict(data)


caps_w = st.sampled_from([None, None, 0.003, 0.05, 0.7])


def every_region(problem):
    """(2^(N·K), K, N)"""
    links = problem.snr.size
    bits = np.arange(2**links)[:, None] >> np.arange(links) & 1
    return bits.astype(bool).reshape(2**links, *problem.snr.shape)


def feasible_rates(problem, share):
    """Sum-rates of shares (..., K, N), and 0 where they are infeasible."""
    power_w = (share * problem.budget_w).mT
    return problem.sum_rate(power_w) * problem.is_feasible(power_w)


def measured(gains, noise_dbw=0, primary=(), **user):
    """A scenario from gains alone, with budgets of 1 W unless told otherwise."""
    users = len(gains[0]) - len(primary)
    return Scenario(
        carriers_hz=[1e6] * len(gains),
        noise_dbw=noise_dbw,
        secondary=[{"budget_dbw": 0, **user}] * users,
        primary=primary,
        gains=gains,
    )
