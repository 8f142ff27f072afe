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
        self.share: Floats = weight @ (on * share)
        # What the disagreement about each link is worth at today's prices.
        apart = on * np.abs(share - self.share[band]) + (1 - on) * self.share[band]
        self.spread = (weight @ apart) * prices.power
        self.spread += 2 * self.on * (1 - self.on) * np.abs(prices.link)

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
        if 0.02 < self.on[band, user] < 0.98 and node.network.firm[user]:
            return on_or_off(node, int(band), int(user))
        on, share = node.choices(np.arange(len(node.cells)))
        return _part(node, int(band), (on * share)[:, user] > self.share[band, user])


def on_or_off(node: Node, band: int, user: int) -> list[Node]:
    node.decide(band, np.arange(node.network.users) == user)
    return _part(node, band, node.cells.on[:, user]) or [node]


def _part(node: Node, band: int, side: Bools) -> list[Node]:
    """Two nodes that share out one band's cells, or none if one would get them all."""
    here = node.cells.band == band
    if side[here].all() or not side[here].any():
        return []
    return [node.child(~here | side), node.child(~here | ~side)]
