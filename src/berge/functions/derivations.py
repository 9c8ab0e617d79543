"""The derivations of a grammar over a scope, as an AND/OR DAG."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from berge import _kernel
from berge.core.costs import FORBIDDEN, Costs, Exact, Extent, from_units
from berge.core.encoding import Encoder
from berge.core.variables import Auxiliary, Scope, Value
from berge.functions.base import CostFunction, Factor
from berge.functions.parsing import Forest, Parser
from berge.functions.table import Table


class Derivations(Factor):
    """A word costs its cheapest tree in the DAG. Inside and outside passes filter it exactly."""

    def __init__(self, scope: Scope, parser: Parser) -> None:
        super().__init__(scope)
        self._parser = parser

    def cost(self, values: Sequence[Value]) -> Exact:
        return self._parser.cost(values)

    def decompose(self) -> Iterator[CostFunction]:
        """Binary tables. Each span has a symbol and a gate, which asks for its children's symbols.

        Both are 0 outside the tree. A span that joins in unasked can only add to the total, since
        the least cost of a gate is charged apart, for all the gates of a tree at once.
        """
        forest = self._forest()
        if forest is None:
            yield Table([], math.inf)
            return
        spans = _Spans(forest)
        for i, x in enumerate(self.scope):
            rows = np.flatnonzero(forest.leaves[:, 1] == i)
            node, _, value = forest.leaves[rows].T
            pairs = np.column_stack([spans.index[node], value])
            costs = Costs(
                np.append(forest.leaf_costs.units[rows], FORBIDDEN), forest.leaf_costs.digits
            )
            yield Table.from_indices([spans.symbols[spans.of[node[0]]], x], pairs, costs)
        low, _, digits = forest.gate_costs.extent
        yield Table([], from_units(low * (len(self.scope) - 1), digits))
        for rows in _groups(spans.of[forest.gates[:, 0]]):
            extra = Costs.of([int(units) - low for units in forest.gate_costs.units[rows]])
            yield from spans.tables(forest.gates[rows], Costs(extra.units, digits))

    @property
    def extent(self) -> Extent:
        return self._parser.extent(len(self.scope))

    def native(self, encoder: Encoder) -> _kernel.Factor:
        domains = tuple(x.domain for x in self.scope)
        key = (self._parser.form, self._parser.weight, domains)
        circuit = encoder.shared(key, lambda: self._circuit(encoder))
        if circuit is None:
            return Table.allowing(self.scope, []).native(encoder)
        return _kernel.circuit(encoder.scope(self.scope), circuit)

    def _forest(self) -> Forest | None:
        return self._parser.forest([x.domain for x in self.scope])

    def _circuit(self, encoder: Encoder) -> _kernel.Circuit | None:
        forest = self._forest()
        if forest is None:
            return None
        gate_low, leaf_low = self._parser.lows()
        return _kernel.Circuit(
            [len(x.domain) for x in self.scope],
            len(forest.spans),
            forest.gates,
            encoder.costs(forest.gate_costs, gate_low),
            forest.leaves,
            encoder.costs(forest.leaf_costs, leaf_low),
        )


class _Spans:
    """An auxiliary for each span of the forest. Its values from 1 on are the span's nodes."""

    def __init__(self, forest: Forest) -> None:
        opens = np.diff(forest.spans, axis=0, prepend=-1).any(axis=1)
        first = np.flatnonzero(opens)
        self.of = np.cumsum(opens) - 1
        self.index = np.arange(len(forest.spans)) - first[self.of] + 1
        self.symbols = [
            Auxiliary(nodes + 1, f"symbol[{start}:{start + length}]")
            for (start, length), nodes in zip(
                forest.spans[first], np.bincount(self.of), strict=True
            )
        ]

    def tables(self, gates: NDArray[np.int32], costs: Costs) -> Iterator[Table]:
        """The tables of the gates of one span."""
        symbol = self.symbols[self.of[gates[0, 0]]]
        gate = Auxiliary(len(gates) + 1, symbol.name.replace("symbol", "gate"))
        pairs = np.column_stack([self.index[gates[:, 0]], np.arange(len(gates)) + 1])
        unused = FORBIDDEN if symbol is self.symbols[-1] else 0
        units = np.concatenate([costs.units, [unused, FORBIDDEN]])
        yield Table.from_indices(
            [symbol, gate], np.vstack([pairs, [0, 0]]), Costs(units, costs.digits)
        )
        for children in gates[:, 1:].T:
            for rows in _groups(self.of[children]):
                child = self.symbols[self.of[children[rows[0]]]]
                row, wrong = np.nonzero(
                    self.index[children[rows], None] != range(len(child.domain))
                )
                units = np.append(np.full(len(row), FORBIDDEN), 0)
                pairs = np.column_stack([rows[row] + 1, wrong])
                yield Table.from_indices([gate, child], pairs, Costs(units))


def _groups(keys: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    """The places of each distinct key."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []
