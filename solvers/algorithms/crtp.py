"""CRTP: the best of every feasible region's high-SINR solution, by true sum-rate.

A bound on a region's true optimum also bounds that solution, so the search of `exact` can skip
almost every region without changing the answer.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from solvers.convex.powers import EngineOptions, best_high_sinr
from solvers.regions.counting import exact_count
from solvers.result import Progress, RegionWork, Result, Status
from solvers.run import Run
from solvers.search.branching import Mixture, on_or_off
from solvers.search.incumbent import Incumbent
from solvers.search.node import Node
from solvers.search.pairing import Pairing
from solvers.search.scout import Seen
from solvers.search.tree import Tree
from solvers.units import Bools

# Each open link doubles the regions of a combination. With more, branching is quicker.
_OPEN_LINKS = 6
# Counting is for the report only, so it gets this share of the work that count_regions may do.
_COUNTING_EFFORT = 0.1


def crtp(run: Run, options: EngineOptions) -> Result:
    search = _Crtp(run, options)
    count = exact_count(run.problem, _COUNTING_EFFORT * min(1.0, run.time_limit_s))
    status = search.search()
    search.follow_scout()
    feasible, solved = count and count.feasible, search.solved
    skipped = feasible - solved if feasible and status is Status.FINISHED else None
    return run.result(search.best.power_w, status, regions=RegionWork(feasible, solved, skipped))


class _Crtp(Tree):
    def __init__(self, run: Run, options: EngineOptions) -> None:
        super().__init__(run, gap=0.0)
        self.options = options
        # The scout's own powers are no CRTP answer; only the regions it finds are of use.
        self.best = Incumbent(run)
        self.solved = 0
        self._seen = Seen()

    def report(self) -> None:
        self.follow_scout()
        super().report()

    def describe(self) -> Progress:
        best = self.run.result(self.best.power_w, Status.RUNNING)
        return Progress(0, f"{self.solved:,} regions solved", best)

    def follow_scout(self) -> None:
        self._solve((self.scout.best.share > 0)[None])

    def _solve(self, on: Bools) -> None:
        on = on[np.array([self._seen.add(region) for region in on], dtype=bool)]
        if len(on):
            powers = best_high_sinr(self.run, on, self.options)
            self.solved += int(powers.feasible.sum())
            self.best.offer(powers.share)

    def try_pairing(self, node: Node, pairing: Pairing) -> bool:
        """Solve the combinations' regions in the order of their bounds, a batch at a time."""
        if node.cells.open[pairing.cells].sum(axis=(1, 2)).max(initial=0) > _OPEN_LINKS:
            self._solve(node.cells.on[pairing.cells[:1]])
            return False
        waiting = _regions(node, pairing)
        for batch in (self.network.batch_regions, 8 * self.network.batch_regions):
            on = []
            for region, bound in waiting:
                if bound <= self.target:
                    break
                if region not in self._seen:
                    on.append(region)
                if len(on) == batch:
                    break
            self._solve(np.array(on, dtype=bool).reshape(-1, *self.network.usable.shape))
            if len(on) < batch:
                return pairing.rest <= self.target and not self.run.out_of_time()
            if pairing.rest > self.target:
                break
        return False

    def divide(self, node: Node) -> list[Node]:
        mixture = Mixture(node)
        if children := mixture.by_link_count():
            return children
        # Part the node by the link whose other state costs least.
        cells = node.cells
        favoured = cells.on[node.favourites()][cells.band]
        regret = node.top[cells.band] - node.value
        cost = np.where(cells.open | (cells.on != favoured), regret[:, None], np.inf)
        cost = cost - (mixture.spread * (mixture.on * (1 - mixture.on) > 0.01))[cells.band]
        cell, user = np.unravel_index(cost.argmin(), cost.shape)
        if np.isinf(cost[cell, user]):
            self._solve(cells.on[node.favourites()][None])
            return [node] if self.run.out_of_time() else []
        return on_or_off(node, int(cells.band[cell]), int(user))


def _regions(node: Node, pairing: Pairing) -> Iterator[tuple[Bools, float]]:
    """Each region that the combinations allow, once, with its bound."""
    listed = Seen()
    cells = node.cells
    for on, is_open, bound in zip(
        cells.on[pairing.cells], cells.open[pairing.cells], pairing.bound, strict=True
    ):
        for states in itertools.product((False, True), repeat=np.count_nonzero(is_open)):
            on[is_open] = states
            if listed.add(on):
                yield on.copy(), bound
