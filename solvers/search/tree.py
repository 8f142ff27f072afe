"""Best-first branch and bound over nodes."""

import heapq
import itertools
from abc import ABC, abstractmethod

from solvers.result import Progress, Status
from solvers.run import Run
from solvers.search.network import Network
from solvers.search.node import Node
from solvers.search.scout import Scout

_MEMORY_BYTES = 200_000_000


class Tree(ABC):
    """Subclasses say what counts as an answer and how a node divides."""

    def __init__(self, run: Run, gap: float) -> None:
        self.run, self.gap = run, gap
        self.network = Network(run.problem)
        self.scout = Scout(run, self.network, self.report)
        self.best = self.scout.best
        # Every allocation is in a queued node, in the current one, or below `_dropped`.
        self._queue: list[tuple[float, int, Node]] = []
        self._current = self._dropped = 0.0
        self._queued_bytes = 0
        self._order = itertools.count()
        if self.network.usable.any():
            self._push(Node.root(self.network))

    @abstractmethod
    def divide(self, node: Node) -> list[Node]:
        """Nodes that hold all that is left of one whose cells are as tight as is worth while."""

    @abstractmethod
    def describe(self) -> Progress: ...

    def finish(self, node: Node) -> bool:
        """A chance to deal with all of a node at once."""
        return False

    def report(self) -> None:
        self.run.report(self.describe)

    @property
    def target(self) -> float:
        """A node whose bound is no higher is of no more interest."""
        return self.best.sum_rate / self.network.unit / (1 - self.gap)

    @property
    def bound(self) -> float:
        """In bit/s/Hz, on every allocation outside the nodes that `finish` dealt with."""
        queued = -self._queue[0][0] if self._queue else 0.0
        return max(self._dropped, self._current, queued) * self.network.unit

    def search(self) -> Status:
        self.scout.start()
        while self._queue and -self._queue[0][0] > self.target:
            self.report()
            if self.run.out_of_time():
                return Status.TIME_LIMIT
            if self._queued_bytes > _MEMORY_BYTES:
                return Status.MEMORY_LIMIT
            node = heapq.heappop(self._queue)[2]
            self._queued_bytes -= node.nbytes
            self._current = node.bound
            for successor in self._advance(node):
                self._push(successor)
            self._current = 0.0
        return Status.FINISHED

    def _advance(self, node: Node) -> list[Node]:
        node.reprice(self.target)
        if node.bound > self.target:
            self.scout.look(node, self.target, settled=False)
        if node.bound <= self.target or self.run.out_of_time():
            return [node]
        self._dropped = max(self._dropped, node.cut(self.target))
        if self.finish(node):
            return []
        if node.bound <= self.target:
            return [node]
        if node.refine(self.target, max(self.gap, 1e-5) * self.target, self.run.out_of_time):
            return [node]
        self.scout.look(node, self.target, settled=True)
        return self.divide(node) if node.bound > self.target else [node]

    def _push(self, node: Node) -> None:
        if node.bound <= self.target:
            self._dropped = max(self._dropped, node.bound)
        else:
            heapq.heappush(self._queue, (-node.bound, next(self._order), node))
            self._queued_bytes += node.nbytes
