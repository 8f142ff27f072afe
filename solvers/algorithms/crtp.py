"""CRTP: the best of every feasible region's high-SINR solution, by true sum-rate.

A bound on a region's true optimum also bounds that solution, so the search of `exact` can skip
almost every region without changing the answer.
"""

import itertools

import numpy as np

from solvers.convex.powers import EngineOptions, best_high_sinr
from solvers.regions.counting import exact_count
from solvers.result import Progress, RegionWork, Result, Status
from solvers.run import Run
from solvers.search.branching import Mixture, part
from solvers.search.incumbent import Incumbent
from solvers.search.node import Node
from solvers.search.scout import Seen
from solvers.search.tree import Tree
from solvers.units import Bools, Floats

# A node is solved region by region when their links together are no more than this.
_LISTED_LINKS = 1500
_LISTED_CELLS = 600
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
        on = on[[self._seen.add(region) for region in on]]
        if len(on):
            powers = best_high_sinr(self.run, on, self.options)
            self.solved += int(powers.feasible.sum())
            self.best.offer(powers.share)

    def finish(self, node: Node) -> bool:
        regions = self._regions(node)
        if regions is None:
            return False
        on, bound = regions
        # The first few usually raise the target above the rest.
        for rows in np.split(np.argsort(-bound), [8]):
            self._solve(on[rows[bound[rows] > self.target]])
        return not self.run.out_of_time()

    def _regions(self, node: Node) -> tuple[Bools, Floats] | None:
        """The node's regions that may beat the target, with bounds; None if there are many."""
        network = self.network
        most = max(_LISTED_LINKS // network.usable.size, 4)
        if len(node.cells) > _LISTED_CELLS or node.cells.open.sum(axis=1).max() > np.log2(most):
            return None
        on, bound = np.zeros((1, 0, network.users), dtype=bool), np.array([node.priced_bound])
        for band in range(network.bands):
            sets, value = _sets(node, band)
            joined = bound[:, None] + (value - node.top[band])
            earlier, latest = np.nonzero(joined > self.target)
            if len(earlier) > most:
                return None
            on = np.concatenate([on[earlier], sets[latest, None]], axis=1)
            bound = joined[earlier, latest]
        return on, bound

    def divide(self, node: Node) -> list[Node]:
        mixture = Mixture(node)
        if children := mixture.by_link_count():
            return children
        # Part the node by the link whose other state costs least.
        cells, network = node.cells, self.network
        favoured = cells.on[node.favourites()][cells.band]
        regret = node.top[cells.band] - node.value
        cost = np.where(cells.open | (cells.on != favoured), regret[:, None], np.inf)
        cost = cost - (mixture.spread * (mixture.on * (1 - mixture.on) > 0.01))[cells.band]
        cell, user = np.unravel_index(cost.argmin(), cost.shape)
        band = int(cells.band[cell])
        if np.isinf(cost[cell, user]):
            self._solve(cells.on[node.favourites()][None])
            return [node] if self.run.out_of_time() else []
        node.decide(band, np.arange(network.users) == user)
        return part(node, band, node.cells.on[:, user]) or [node]


def _sets(node: Node, band: int) -> tuple[Bools, Floats]:
    """The sets of SUs that a band's cells allow, each with the greatest value among its cells."""
    rows = np.flatnonzero(node.cells.band == band)
    rows = rows[np.argsort(node.value[rows])]
    best: dict[bytes, float] = {}
    for on, is_open, value in zip(
        node.cells.on[rows], node.cells.open[rows], node.value[rows], strict=True
    ):
        for states in itertools.product((False, True), repeat=np.count_nonzero(is_open)):
            on[is_open] = states
            best[on.tobytes()] = value
    sets = np.frombuffer(b"".join(best), dtype=bool).reshape(len(best), -1)
    return sets, np.array(list(best.values()))
