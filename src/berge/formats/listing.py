"""A model as both writers see it: pieces on numbered variables, minimised, in whole units."""

import math

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import FORBIDDEN, Costs, Units
from berge.formats.pieces import Knapsack, Piece, pieces_of, priced_parts
from berge.functions.table import Table
from berge.model import Model
from berge.solving.expand import naming


class Listing:
    def __init__(self, model: Model, tables_only: bool) -> None:
        self.model, network = model, model.network()
        self.sizes = [len(x.domain) for x in network.variables]
        """Of the model's variables, then of the auxiliaries."""
        self.functions: list[tuple[str, list[tuple[list[int], Piece]]]] = []
        """Each function's name, and its pieces, each after the indices of its scope."""
        indices = {x: index for index, x in enumerate(network.variables)}
        for name, function in zip(network.names, network.functions, strict=True):
            with naming(name):
                pieces = list(pieces_of(function, tables_only))
            own = dict.fromkeys(x for piece in pieces for x in piece.scope if x not in indices)
            places = {x: index for index, x in enumerate(own, len(self.sizes))}
            self.sizes += [len(x.domain) for x in own]
            scopes = [[indices[x] if x in indices else places[x] for x in p.scope] for p in pieces]
            self.functions.append((name, list(zip(scopes, pieces, strict=True))))

        self.parts = [part for _, piece in self.pieces() for part in priced_parts(piece)]
        self.digits = max(map(_needed_digits, {costs for costs, _ in self.parts}), default=0)
        """Costs are in units of 10^-digits."""
        beyond_all = 1 + sum(max(0, self.extent(costs)[1]) * times for costs, times in self.parts)
        self.top = max(beyond_all, 10**self.digits)  # toulbar2 loses the sign of a bound like -0.5
        """A solution costs strictly less."""
        if network.cutoff != math.inf:
            cutoff = math.ceil(network.cutoff * 10**self.digits)
            self.top = cutoff if cutoff < FORBIDDEN else min(cutoff, self.top)

    def pieces(self) -> list[tuple[list[int], Piece]]:
        return [piece for _, pieces in self.functions for piece in pieces]

    def extent(self, costs: Costs) -> tuple[int, int]:
        """The least and the greatest finite cost."""
        low, high, digits = costs.extent
        return low * 10**self.digits // 10**digits, high * 10**self.digits // 10**digits

    def units(self, costs: Costs) -> Units:
        if costs.digits <= self.digits:
            return costs.at(self.digits)
        coarser = costs.units // 10 ** (costs.digits - self.digits)
        return np.where(costs.units == FORBIDDEN, FORBIDDEN, coarser)


def listed_tuples(table: Table, units: Units) -> tuple[NDArray[np.integer], Units]:
    """The tuples worth listing, and their costs followed by the default."""
    if table.tuples is not None:
        return table.tuples, units
    costs, counts = np.unique(units, return_counts=True)
    default = costs[counts.argmax()]
    listed = units != default
    return np.argwhere(listed), np.append(units[listed], default)


def weighted_values(scope: list[int], knapsack: Knapsack) -> list[tuple[int, int, int]]:
    """The variable, the value and the weight, for each weight but 0."""
    rows = zip(scope, knapsack.rows, strict=True)
    return [(x, value, weight) for x, row in rows for value, weight in enumerate(row) if weight]


def _needed_digits(costs: Costs) -> int:
    if not costs.digits:
        return 0
    divisor = int(np.gcd.reduce(costs.units[costs.units != FORBIDDEN]))
    return next(d for d in range(costs.digits + 1) if divisor % 10 ** (costs.digits - d) == 0)
