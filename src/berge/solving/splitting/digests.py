"""Digests of tables and chains that depend on their costs, and not on how these are stored."""

import hashlib
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import FORBIDDEN, Costs
from berge.functions.chain import Chain
from berge.functions.table import Table

Words = NDArray[np.uint64]

_SMALL = 4096


def table_digest(table: Table) -> str:
    """A large table in which most tuples have one cost is the list of the others."""
    cells, tuples = math.prod(table.shape), table.tuples
    if tuples is not None and cells > max(_SMALL, 2 * len(tuples)):
        words = _words(table.costs)
        order = np.lexsort(tuples.T[::-1])
        order = order[words[order] != words[-1]]
        return _digest("listed", tuples[order], words[order], words[-1:])
    words = _words(table.dense())
    if cells > _SMALL:
        middle = np.partition(words, cells // 2)[cells // 2 :][:1]
        others = words != middle
        if 2 * others.sum() < cells:
            return _digest(
                "listed", np.argwhere(others.reshape(table.shape)), words[others], middle
            )
    return _digest("cells", words)


def chain_digest(chain: Chain) -> str:
    """Going backwards, each state is known by the set of its arcs and where they lead.

    So states may be renumbered, repeated or useless. Zero marks one that reaches no end.
    """
    states = np.where(chain.ends.units == FORBIDDEN, np.uint64(0), _mixed(_words(chain.ends)))
    widths = [len(chain.starts), *(layer.targets for layer in chain.layers)]
    readings = {
        layer: _mixed(_mixed(_words(layer.costs)) + layer.arcs[:, 1].astype(np.uint64))
        for layer in set(chain.layers)
    }
    for layer, width in zip(chain.layers[::-1], widths[-2::-1], strict=True):
        targets = states[layer.arcs[:, 2]]
        live = (targets != 0) & (layer.costs.units != FORBIDDEN)
        arcs, sources = _mixed(readings[layer] + targets)[live], layer.arcs[live, 0]
        _, distinct = np.unique(arcs + sources.astype(np.uint64), return_index=True)
        states = np.zeros(width, np.uint64)
        np.add.at(states, sources[distinct], arcs[distinct])
    live = (states != 0) & (chain.starts.units != FORBIDDEN)
    return _digest("chain", np.unique((_mixed(_words(chain.starts)) + states)[live]))


def _words(costs: Costs) -> Words:
    """A word for each cost, the same with however many decimals it is held."""
    units = costs.units.ravel()
    if not costs.digits:
        return units.view(np.uint64)
    whole, part = np.divmod(units, 10**costs.digits)
    part = np.where(units == FORBIDDEN, 0, part * 10 ** (18 - costs.digits)).view(np.uint64)
    whole = np.where(units == FORBIDDEN, FORBIDDEN, whole).view(np.uint64)
    return np.where(part == 0, whole, _mixed(_mixed(whole) + part))


def _mixed(words: Words) -> Words:
    """The output function of SplitMix64."""
    words = words + np.uint64(0x9E3779B97F4A7C15)
    words = (words ^ (words >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return words ^ (words >> np.uint64(31))


def _digest(kind: str, *arrays: NDArray[Any]) -> str:
    content = b"".join(array.astype("<u8").tobytes() for array in arrays)
    return kind + hashlib.sha256(content).hexdigest()
