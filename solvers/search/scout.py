"""Good allocations early, so that the tree has something to beat."""

from collections.abc import Callable

import numpy as np

from solvers.run import Run
from solvers.search import moves
from solvers.search.incumbent import Incumbent
from solvers.search.network import Network
from solvers.search.node import Node
from solvers.search.rounding import even_shares, strip
from solvers.units import Bools, Floats

# With fewer usable links, the tree finds the optimum sooner than local search would.
_MANY_LINKS = 40


class Seen:
    """The regions met so far."""

    def __init__(self) -> None:
        self._keys: set[bytes] = set()

    def __len__(self) -> int:
        return len(self._keys)

    def add(self, on: Bools) -> bool:
        """True if the region is new."""
        known = len(self._keys)
        self._keys.add(np.packbits(on).tobytes())
        return len(self._keys) > known


class Scout:
    """Its effort follows the count of nodes, not the clock, so that runs repeat exactly."""

    def __init__(self, run: Run, network: Network, on_progress: Callable[[], None]) -> None:
        self.run, self.network, self.on_progress = run, network, on_progress
        self.best = Incumbent(run)
        self._seen = Seen()
        self._looks, self._next_climb = 0, 10.0

    def start(self) -> None:
        problem, usable = self.run.problem, self.network.usable
        if not usable.any():
            return
        alone = problem.weight * np.log1p(problem.snr * problem.max_share)
        one_link = np.arange(usable.size).reshape(usable.shape) == alone.argmax()
        hints = [problem.max_share * one_link, even_shares(problem, usable)]
        if self.run.start_power_w is not None:
            hints.append(self.run.start_power_w.T / problem.budget_w * usable)
        self.best.offer(np.array([strip(problem, hint) for hint in hints]))
        self.best.try_near(hints[-1])
        if usable.sum() > _MANY_LINKS:
            self._climb(self.best)

    def look(self, node: Node, target: float, settled: bool) -> None:
        """Try the points that the node's prices favour; now and then, search on from there."""
        self._looks += 1
        share = node.cells.share[node.favourites()]
        if self._looks >= self._next_climb and self._seen.add(share > 0):
            self._next_climb = self._looks * 1.3 + 5
            rival = Incumbent(self.run)
            rival.try_near(share)
            self._climb(rival)
        elif (settled or self._promise(share) > target) and self._seen.add(share > 0):
            self.best.try_near(share)

    def _promise(self, share: Floats) -> float:
        """About what these shares would earn once they fit the budgets."""
        problem = self.run.problem
        share = share / np.maximum(share.sum(axis=0), 1)
        return float(problem.sum_rate((share * problem.budget_w).T)) / self.network.unit

    def _climb(self, start: Incumbent) -> None:
        while not self.run.out_of_time() and moves.improve(self.network, start):
            self.best.offer(start.share[None], start.price[None])
            self.on_progress()
        self.best.offer(start.share[None], start.price[None])
