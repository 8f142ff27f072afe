"""The best trade-offs seen so far, and an even choice among them."""

import numpy as np

from solvers.evolution.breeding import Population
from solvers.units import Floats, Indices


def non_dominated(pool: Population) -> Population:
    """By rising total power."""
    order = np.lexsort((-pool.sum_rate, pool.total_power_w))
    best_so_far = np.maximum.accumulate(pool.sum_rate[order])
    return pool.take(order[np.diff(best_so_far, prepend=-1.0) > 0])


def spread(front: Population, count: int) -> Population:
    """At most `count` points of a front, such that none left out is far above one that is kept.

    Whoever has a given power to spend gets the last kept point below it. So the kept points step
    evenly in rate, and the first point after a jump is always among them.
    """
    if len(front) <= count:
        return front
    if count == 1:
        return front.take(np.array([len(front) - 1]))
    rate, power_w = front.sum_rate, front.total_power_w
    # A little of the distance is power, or the long flat top of the front would have few points.
    position = rate / rate[-1] + 0.25 * power_w / power_w[-1]
    fine, coarse = 0.0, float(position[-1])
    for _ in range(20):
        step = (fine + coarse) / 2
        fine, coarse = (step, coarse) if len(_walk(position, step)) > count else (fine, step)
    kept = _walk(position, coarse)
    spare = np.setdiff1d(_walk(position, fine), kept)[::-1][: count - len(kept)]
    return front.take(np.union1d(kept, spare))


def _walk(position: Floats, step: float) -> Indices:
    """From the first point to the last, each time to the first that is more than `step` ahead."""
    last = len(position) - 1
    following = np.minimum(np.searchsorted(position, position + step, side="right"), last).tolist()
    path = [0]
    while path[-1] < last:
        path.append(following[path[-1]])
    return np.array(path)
