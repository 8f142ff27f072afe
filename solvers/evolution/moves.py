"""Operators beyond the paper's. They work on shares (K, N, S), where off is 0.

Useful powers span decades, so these moves multiply where the paper's add. Only the budgets tie the
bands together, so a band's powers are passed on as one piece.
"""

import numpy as np
from numpy.random import Generator

from solvers.evolution.network import Network
from solvers.evolution.operators import mean_power
from solvers.units import Bools, Floats, Indices

P = dict(
    cross=0.3,
    copy=0.1,
    drop=0.3,
    add=0.4,
    quiet=0.4,
    level=0.2,
    lo=-4.0,
    hi=1.0,
    keep=0.5,
    dens=0.0,
    de=0.0,
    paper=0.2,
    quota=10,
    both=0.3,
)


def sparse_genes(network: Network, rng: Generator, count: int) -> Floats:
    """From one link on to most of them, at powers spread over four decades."""
    shape = (*network.usable.shape[:2], count)
    density = float(network.usable.sum()) ** -rng.random(count)
    level = 10 ** (-3 * rng.random(count) ** 2 - rng.random(shape))
    return (rng.random(shape) < density) * network.max_share * level


def cross_bands(rng: Generator, parents: Floats) -> Floats:
    """Some children take about half of their bands from another parent."""
    bands, _, count = parents.shape
    taken = (rng.random((bands, 1, count)) < 0.5) & (rng.random(count) < P["cross"])
    return np.maximum(np.where(taken, parents[..., ::-1], parents), 0.0)


def rewire(network: Network, rng: Generator, share: Floats) -> Floats:
    """Change the on/off pattern on one band: copy another band, drop a link, add one, or swap."""
    bands, _, count = share.shape
    share, child = share.copy(), np.arange(count)
    spent = share.sum(axis=0)
    band, other = rng.integers(bands, size=(2, count))
    copies, exchanges, drops, adds, quiets, hops, keeps = rng.random((7, count))
    here, there = share[band, :, child].T, share[other, :, child].T
    usable = network.usable[band, :, 0].T

    copies = copies < P["copy"]
    share[other, :, child] = np.where(copies & (exchanges < 0.5), here, there).T
    here = np.where(copies, there, here)

    leaver, joiner = _pick(rng, here > 0), _pick(rng, (here == 0) & usable)
    adds = (adds < 0.7) & ~copies
    here[leaver, child] *= ~((drops < P["drop"]) | (~adds & ~copies))
    # A newcomer may fit only if the others turn down; repair lifts them back to their thresholds.
    here *= np.where(adds & (quiets < P["quiet"]), 10 ** (-3 * rng.random(count) ** 2), 1.0)
    usual = mean_power(share)[joiner, child]
    most = np.minimum(network.max_share[band, joiner, 0], np.where(usual > 0, usual, 1.0))
    power = most * 10 ** -np.maximum(rng.uniform(-3, 3, count), 0.0)
    share[other, joiner, child] *= ~(adds & (hops < 0.2))
    here[joiner, child] = np.where(adds, power, here[joiner, child])
    share[band, :, child] = here.T

    now = share.sum(axis=0)
    return share * np.where(
        (keeps < P["keep"]) & (now > 0) & (now < spent), spent / np.maximum(now, 1e-200), 1.0
    )


def rescale(rng: Generator, share: Floats) -> Floats:
    """Multiply one link, one user, one band or everything by a factor of any size."""
    bands, users, count = share.shape
    band, user = np.divmod(_pick(rng, (share > 0).reshape(bands * users, count)), users)
    any_band, any_user, each, level = rng.random((4, count))
    chosen = ((np.arange(bands)[:, None, None] == band) | (any_band < 0.4)) & (
        (np.arange(users)[:, None] == user) | (any_user < 0.4)
    )
    step = np.where(each < 0.3, rng.standard_normal(share.shape), rng.standard_normal(count))
    size = np.exp(rng.uniform(P["lo"], P["hi"], count))
    # At high SINR a user does best with equal powers on its bands.
    share = np.where(chosen & (level < P["level"]) & (share > 0), mean_power(share), share)
    return share * np.exp(chosen * size * step)


def _pick(rng: Generator, allowed: Bools) -> Indices:
    """(S,) a random allowed row of each column; any row where none is allowed."""
    return (allowed + rng.random(allowed.shape)).argmax(axis=0)
