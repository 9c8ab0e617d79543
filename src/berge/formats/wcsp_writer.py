"""Writes .wcsp, which minimises whole costs of 0 or more and knows everything by index."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import FORBIDDEN, Costs, Units
from berge.core.errors import ModelError
from berge.formats.auxiliaries import counted_name
from berge.formats.listing import Listing, listed_tuples, weighted_values
from berge.formats.pieces import Knapsack, Walk
from berge.functions.table import Table


def wcsp_lines(listing: Listing) -> Iterator[str]:
    return _Writer(listing).lines()


class _Writer:
    def __init__(self, listing: Listing) -> None:
        self.listing, self.top = listing, max(0, listing.top)
        lows = [listing.extent(costs)[0] * times for costs, times in listing.parts]
        self.shifted = min(lows, default=0) < 0
        """Whether each function gives its least cost to a constant, to be rid of negative ones."""
        self.constant = sum(lows) if self.shifted else 0
        obstacles = {
            "maximises": listing.model.maximize,
            "has decimal costs": listing.digits > 0,
            "has negative costs that its other functions do not make up for": self.constant < 0,
            "has totals beyond 64 bits": self.top >= FORBIDDEN,
        }
        for obstacle, found in obstacles.items():
            if found:
                raise ModelError(f"the model {obstacle}, which .wcsp cannot hold; write .cfn")

    def lines(self) -> Iterator[str]:
        listing, pieces = self.listing, self.listing.pieces()
        name = re.sub(r"[^\w.+/()-]", "_", listing.model.name) or "_"
        name = counted_name(name, len(listing.sizes) - len(listing.model.scope))
        count = len(pieces) + bool(self.constant)
        yield _spaced(name, len(listing.sizes), max(listing.sizes, default=0), count, self.top)
        yield _spaced(*listing.sizes)
        for scope, piece in pieces:
            if isinstance(piece, Table):
                yield _spaced(len(scope), *scope, self._table(piece))
            elif isinstance(piece, Walk):
                yield _spaced(len(scope), *scope, -1, "wregular", self._walk(piece))
            else:
                yield _spaced(len(scope), *scope, -1, "knapsackv", _knapsack(scope, piece))
        if self.constant:
            yield _spaced(0, min(self.constant, self.top), 0)

    def _table(self, table: Table) -> str:
        tuples, units = listed_tuples(table, self._units(table.costs))
        return _spaced(units[-1], _rows(tuples, units[:-1]))

    def _walk(self, walk: Walk) -> str:
        lists = []
        for costs in (walk.starts, walk.ends):
            allowed = costs.units != FORBIDDEN
            lists.append(_rows(np.argwhere(allowed), self._units(costs)[allowed]))
        lists.append(_rows(walk.layer.arcs, self._units(walk.layer.costs)))
        return "\n".join([str(walk.layer.targets), *lists])

    def _units(self, costs: Costs) -> Units:
        units = self.listing.units(costs)
        low = self.listing.extent(costs)[0] if self.shifted else 0
        return np.where(units >= min(self.top + low, FORBIDDEN), self.top, units - low)


def _knapsack(scope: list[int], knapsack: Knapsack) -> str:
    triples = weighted_values(scope, knapsack)
    return _spaced(knapsack.least, len(triples), *(_spaced(*triple) for triple in triples))


def _rows(indices: NDArray[np.integer], units: Units) -> str:
    """A count, then a line for each row."""
    line = "\n" + "%d " * indices.shape[1] + "%d"
    numbers = np.column_stack([indices, units]).ravel().tolist()
    return f"{len(units)}{line * len(units) % tuple(numbers)}"


def _spaced(*items: object) -> str:
    return " ".join(map(str, items))
