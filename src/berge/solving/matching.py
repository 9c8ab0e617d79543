"""Chooses the flow for an all-different rule whose pairwise differences would filter badly."""

import math
from dataclasses import replace

from berge.core.variables import Variable
from berge.functions.alldifferent import AllDifferent
from berge.functions.base import CostFunction
from berge.solving.network import Network

_SHORTEST = 12


def with_matchings(network: Network) -> Network:
    """The network with a flow for each long `AllDifferent` whose pairs are mostly unconnected.

    Differences cannot count, so they miss a shortage of values and bound an assignment problem
    poorly. But on a pair that has costs already, the difference strengthens that table for free.
    """
    if not any(map(_is_long, network.functions)):
        return network
    neighbours: dict[Variable, set[Variable]] = {}
    for x, y in (f.scope for f in network.functions if len(f.scope) == 2):
        neighbours.setdefault(x, set()).add(y)
        neighbours.setdefault(y, set()).add(x)

    def chosen(function: CostFunction) -> CostFunction:
        if not _is_long(function):
            return function
        scope = set(function.scope)
        twice_connected = sum(len(scope & neighbours.get(x, set())) for x in scope)
        if twice_connected > math.comb(len(function.scope), 2):
            return function
        return function.monolithic() or function

    return replace(network, functions=tuple(map(chosen, network.functions)))


def _is_long(function: CostFunction) -> bool:
    return isinstance(function, AllDifferent) and len(function.scope) >= _SHORTEST
