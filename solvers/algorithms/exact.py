"""Branch and bound on the true sum-rate."""

from typing import Annotated

import numpy as np
from pydantic import Field

from solvers.result import Progress, Result, Status
from solvers.run import Run
from solvers.search.branching import Mixture
from solvers.search.node import Node
from solvers.search.tree import Tree
from solvers.validation import Model, Range

# Covers rounding, and answers that use the 1e-6 by which a constraint may be missed.
_BOUND_MARGIN = 1 + 3e-6
_FADED_SINR = 1e-2


class ExactOptions(Model):
    gap: Annotated[float, Range(1e-5, 0.5)] = Field(
        1e-3,
        title="Gap",
        description="Stop when proven within this share of the optimum: 0.001 is 0.1%.",
    )


def exact(run: Run, options: ExactOptions) -> Result:
    search = _Exact(run, 1 - (1 - options.gap) * (_BOUND_MARGIN + 1e-9))
    status = search.search()
    search.polish()
    return search.result(status)


class _Exact(Tree):
    def divide(self, node: Node) -> list[Node]:
        mixture = Mixture(node)
        if mixture.spread.sum() > 0.2 * (node.bound - self.target):
            children = mixture.by_link_count() or mixture.by_link()
            if children:
                return children
        # The prices agree on one allocation, so either it beats the best or a cell is misjudged.
        if not self.best.try_near(node.cells.share[node.favourites()]):
            node.refine_leaders(self.run.out_of_time)
        return [node]

    def polish(self) -> None:
        """Finish the powers, and switch off links that were only fading away."""
        share = self.best.share
        if not share.any() or self.run.out_of_time():
            return
        faded = self.run.problem.sinr(self.best.power_w).T < _FADED_SINR
        on = np.unique([share > 0, (share > 0) & ~faded], axis=0)
        self.best.try_regions(on, on * share, tolerance=1e-8)

    def result(self, status: Status) -> Result:
        upper_bound = max(self.bound, self.best.sum_rate) * _BOUND_MARGIN
        return self.run.result(self.best.power_w, status, upper_bound=upper_bound)

    def describe(self) -> Progress:
        best = self.result(Status.RUNNING)
        return Progress(0, f"Proven within {best.gap:.2%} of optimal", best)
