"""CYK: the cheapest derivation of a word, and the forest of all derivations within the domains."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import FORBIDDEN, Costs, Exact, Extent, from_units
from berge.core.deadline import check_time
from berge.core.errors import ModelError
from berge.core.variables import Domain, Value
from berge.functions.normal_form import NormalForm

# Each of these comes to about a gigabyte or, for the splits, to some tens of seconds.
MAX_GATES = 10_000_000
MAX_CELLS = 128_000_000
MAX_SPLITS = 2_000_000_000

Indices = NDArray[np.intp]


class Forest(NamedTuple):
    """An AND/OR DAG. A node is a symbol over a span; the short spans come first, the root last."""

    spans: NDArray[np.intp]
    """Of each node: its start and its length."""
    gates: NDArray[np.int32]
    """Rows of a node, its left child and its right child."""
    gate_costs: Costs
    leaves: NDArray[np.int32]
    """Rows of a node, its position and the index of a value."""
    leaf_costs: Costs


class Parser:
    """Parses words over `values`. Reading a value in place of a terminal costs `weight`."""

    def __init__(self, form: NormalForm, values: Sequence[Value], weight: Exact) -> None:
        self.form, self.weight = form, weight
        self._rows = {value: row for row, value in enumerate(values)}
        own = {(head, value): cost for head, value, cost in form.words}
        changed: list[Exact] = [math.inf] * form.symbols
        for head, _, cost in form.words:
            changed[head] = min(changed[head], cost + weight)
        cells = [
            min(own.get((head, value), math.inf), changed[head])
            for value in values
            for head in range(form.symbols)
        ]
        flat = Costs.of(cells, "the cost of a derivation")
        self._reading = Costs(flat.units.reshape(-1, form.symbols), flat.digits)
        self._joining = Costs.of([cost for _, _, cost in form.pairs], "the cost of a derivation")
        triples = np.array([(head, *body) for head, body, _ in form.pairs], np.intp)
        self._heads, self._lefts, self._rights = triples.reshape(-1, 3).T

    def extent(self, n: int) -> Extent:
        """Any derivation of n > 0 values reads n times and joins n - 1 times."""
        low, high, digits = self._joining.extent
        joins = Extent(low * (n - 1), high * (n - 1), digits)
        return Extent.of_sum([*[self._reading.extent] * n, joins])

    def cost(self, word: Sequence[Value]) -> Exact:
        if len(word) == 0:
            return self.form.empty
        low, high, digits = self.extent(len(word))
        none = high - low + 1
        reading = _excess(self._reading, digits, none)[[self._rows[value] for value in word]]
        chart, _ = self._chart(reading, _excess(self._joining, digits, none), none)
        total = int(chart[-1, 0, 0])
        return math.inf if total >= none else from_units(total + low, digits)

    def forest(self, domains: Sequence[Domain]) -> Forest | None:
        """Only what lies in some derivation, or None if there is none."""
        n, symbols = len(domains), self.form.symbols
        rows = [np.array([self._rows[value] for value in domain]) for domain in domains]
        readable = [self._reading.units[each] != FORBIDDEN for each in rows]
        stuck = np.array([~each.any(axis=0) for each in readable], np.int8)
        chart, alive = self._chart(stuck, np.zeros(len(self._heads), np.int8), 1)
        if chart[n, 0, 0]:
            return None
        used, cells, rules = self._descend(chart == 0, alive)
        numbers = (np.cumsum(used, dtype=np.int32) - 1).reshape(used.shape)
        leaves, reads = [], []
        for i in range(n):
            value, symbol = np.nonzero(readable[i] & used[1, i])
            leaves.append(np.column_stack([numbers[1, i, symbol], np.full_like(value, i), value]))
            reads.append(rows[i][value] * symbols + symbol)
        return Forest(
            np.argwhere(used)[:, 1::-1],
            numbers.ravel()[cells],
            self._joining.take(rules),
            np.concatenate(leaves).astype(np.int32),
            Costs(self._reading.units.ravel()[np.concatenate(reads)], self._reading.digits),
        )

    def lows(self) -> tuple[int, int]:
        """What `extent` takes off each gate's cost and each leaf's, in their own units."""
        return self._joining.extent.low, self._reading.extent.low

    def _chart(
        self, reading: NDArray[Any], joining: NDArray[Any], none: int
    ) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The least costs by length, start and symbol; and the lengths that each symbol spans."""
        n, tried = len(reading), 0
        _check_size(n * reading.size, MAX_CELLS, "cells in its chart", n)
        chart = np.full((n + 1, *reading.shape), none, reading.dtype)
        alive = np.zeros((n + 1, self.form.symbols), bool)
        chart[1], alive[1] = reading, (reading < none).any(axis=0)
        for length in range(2, n + 1):
            rule, split = self._splits(alive, length)
            tried += len(rule) * (n - length + 1)
            _check_size(tried, MAX_SPLITS, "splits to try", n)
            if len(rule):
                left, right = self._children(chart, length, rule, split)
                heads, first = np.unique(self._heads[rule], return_index=True)
                best = np.minimum.reduceat(left + right + joining[rule, None], first)
                chart[length, : n - length + 1, heads] = np.minimum(best, none)
                alive[length, heads] = (best < none).any(axis=1)
        return chart, alive

    def _splits(self, alive: NDArray[np.bool_], length: int) -> tuple[Indices, Indices]:
        """Each rule with each length of its left child that may work at some start."""
        check_time()
        fits = alive[1:length, self._lefts] & alive[length - 1 : 0 : -1, self._rights]
        rule, split = np.nonzero(fits.T)
        return rule, split + 1

    def _children(
        self, chart: NDArray[Any], length: int, rule: Indices, split: Indices
    ) -> tuple[NDArray[Any], NDArray[Any]]:
        """The cells of both children, with a row for each split and a column for each start."""
        starts, cut = np.arange(len(chart) - length), split[:, None]
        left = chart[split, : len(starts), self._lefts[rule]]
        return left, chart[length - cut, starts + cut, self._rights[rule, None]]

    def _descend(
        self, derivable: NDArray[np.bool_], alive: NDArray[np.bool_]
    ) -> tuple[NDArray[np.bool_], Indices, Indices]:
        """The cells that the root uses; and of each gate, its three flat cells and its rule."""
        n = len(derivable) - 1
        used = np.zeros_like(derivable)
        used[n, 0, 0] = True
        gates, rules, count = [np.empty((0, 3), np.intp)], [np.empty(0, np.intp)], 0
        for length in range(n, 1, -1):
            rule, split = self._splits(alive, length)
            left, right = self._children(derivable, length, rule, split)
            row, start = np.nonzero(
                used[length, : n - length + 1, self._heads[rule]] & left & right
            )
            count += len(row)
            _check_size(count, MAX_GATES, "gates in its DAG", n)
            rule, split = rule[row], split[row]
            cells: list[tuple[Any, ...]] = [
                (length, start, self._heads[rule]),
                (split, start, self._lefts[rule]),
                (length - split, start + split, self._rights[rule]),
            ]
            gates.append(np.column_stack([np.ravel_multi_index(c, used.shape) for c in cells]))
            rules.append(rule)
            used.ravel()[gates[-1]] = True
        return used, np.concatenate(gates), np.concatenate(rules)


def _check_size(size: int, most: int, what: str, n: int) -> None:
    if size > most:
        raise ModelError(
            f"on {n} variables the grammar has over {most:,} {what}; shorten the scope, or use "
            "Regular if the language allows"
        )


def _excess(costs: Costs, digits: int, none: int) -> NDArray[Any]:
    """The costs less their least, with `none` for the forbidden ones."""
    units = costs.units.astype(object)
    scaled = (units - costs.extent.low) * 10 ** (digits - costs.digits)
    capped = np.where(units == FORBIDDEN, none, np.minimum(scaled, none))
    return capped.astype(np.int64 if none < 2**61 else object)
