"""Divide a node whose prices mix allocations that cannot be mixed."""

import numpy as np

from solvers.search.node import Node
from solvers.units import Bools, Floats


class Mixture:
    """The cells of a priced node, each with its weight on its band."""

    def __init__(self, node: Node) -> None:
        self.node = node
        rows = np.flatnonzero(node.weight > 1e-4)
        band, prices = node.cells.band[rows], node.market.prices
        on, share = node.choices(rows)
        weight = (band == np.arange(node.network.bands)[:, None]) * node.weight[rows]
        weight /= np.maximum(weight.sum(axis=1, keepdims=True), 1e-9)
        self.on: Floats = weight @ on  # (K, N), like the next two
        self.share: Floats = weight @ share
        # What the disagreement about each link is worth at today's prices.
        self.spread = weight @ (
            np.abs(share - self.share[band]) * prices.power
            + np.abs(on - self.on[band]) * np.abs(prices.link)
        )

    def by_link_count(self) -> list[Node]:
        """Fewer or more links for one SU. Bands are much alike, so this beats naming a band."""
        node, links = self.node, self.on.sum(axis=0)
        doubt = np.abs(links - links.round()) * node.network.firm
        score = doubt * self.spread.sum(axis=0) * (doubt > 0.05)
        if score.max() <= 0:
            return []
        user = int(score.argmax())
        fewer = int(links[user])
        markets = (
            node.market.with_links(user, 1, fewer),
            node.market.with_links(user, -1, -fewer - 1),
        )
        if any(np.array_equal(market.room, node.market.room) for market in markets):
            return []
        return [node.child(np.ones(len(node.cells), dtype=bool), market) for market in markets]

    def by_link(self) -> list[Node]:
        """The cells of one band, parted by what one link does in them."""
        node = self.node
        band, user = np.unravel_index(self.spread.argmax(), self.spread.shape)
        share = node.choices(np.arange(len(node.cells)))[1][:, user]
        edge = 0 if 0.02 < self.on[band, user] < 0.98 else self.share[band, user]
        return part(node, int(band), share > edge)


def part(node: Node, band: int, side: Bools) -> list[Node]:
    """Two nodes that share out one band's cells, or none if one would get them all."""
    here = node.cells.band == band
    if side[here].all() or not side[here].any():
        return []
    return [node.child(~here | side), node.child(~here | ~side)]
