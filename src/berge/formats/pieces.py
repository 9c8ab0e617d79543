"""The three kinds of function that Berge writes, and how any other comes down to them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from berge.automata.paths import Layer
from berge.core.costs import FORBIDDEN, Costs, Exact
from berge.core.variables import Auxiliary, Variable
from berge.functions.base import CostFunction
from berge.functions.chain import Chain
from berge.functions.difference import Difference
from berge.functions.linear import Linear
from berge.functions.linear_terms import Row
from berge.functions.table import Table
from berge.solving.expand import expand, expand_to_tables

_MOST_UNROLLED = 100
"""States. toulbar2 gives every position a table of all pairs of them."""


@dataclass(frozen=True)
class Knapsack:
    """The weights of the values taken add up to `least` or more."""

    scope: tuple[Variable, ...]
    rows: Sequence[Row]
    least: int


@dataclass(frozen=True)
class Walk:
    """The cheapest path in one automaton, which reads value indices and has no parallel arcs."""

    scope: tuple[Variable, ...]
    starts: Costs
    layer: Layer
    ends: Costs


Piece = Table | Knapsack | Walk


def pieces_of(function: CostFunction, tables_only: bool) -> Iterator[Piece]:
    """Their least total over the auxiliaries that they bring in is the function's cost."""
    for factor in expand(function):
        if isinstance(factor, Table):
            yield factor
        elif isinstance(factor, Chain) and not tables_only:
            yield from _walks(factor)
        elif isinstance(factor, Linear) and not tables_only:
            yield from _knapsacks(factor)
        elif isinstance(factor, Difference) and not tables_only:
            for part in factor.compact():
                yield from pieces_of(part, tables_only)
        else:
            yield from expand_to_tables(factor)


def priced_parts(piece: Piece) -> list[tuple[Costs, int]]:
    """Each array of costs, and how many of its entries an assignment pays."""
    if isinstance(piece, Walk):
        return [(piece.starts, 1), (piece.layer.costs, len(piece.scope)), (piece.ends, 1)]
    return [(piece.costs, 1)] if isinstance(piece, Table) else []


def _walks(chain: Chain) -> Sequence[Piece]:
    first, starts, ends = chain.layers[0], chain.starts, chain.ends
    widths = [len(starts), *(layer.targets for layer in chain.layers)]
    if len(set(widths)) == 1 and all(_alike(layer, first) for layer in set(chain.layers)):
        states = max(2, first.targets)  # toulbar2 may find no path in an automaton of one state
        layer = _cheapest_arcs(first.arcs, first.costs, states)
        starts, ends = _padded(starts, 0, states), _padded(ends, 0, states)
    elif sum(widths) <= _MOST_UNROLLED:
        bases = np.cumsum([0, *widths]).tolist()
        arcs = [
            each.arcs + np.array([bases[i], 0, bases[i + 1]]) for i, each in enumerate(chain.layers)
        ]
        digits = max(each.costs.digits for each in chain.layers)
        units = np.concatenate([each.costs.at(digits) for each in chain.layers])
        layer = _cheapest_arcs(np.concatenate(arcs), Costs(units, digits), bases[-1])
        starts, ends = _padded(starts, 0, bases[-1]), _padded(ends, bases[-2], bases[-1])
    else:
        return expand_to_tables(chain)
    if any((costs.units == FORBIDDEN).all() for costs in (starts, layer.costs, ends)):
        return [Table([], math.inf)]
    return [Walk(chain.scope, starts, layer, ends)]


def _alike(a: Layer, b: Layer) -> bool:
    same_costs = a.costs.digits == b.costs.digits and np.array_equal(a.costs.units, b.costs.units)
    return same_costs and np.array_equal(a.arcs, b.arcs)


def _cheapest_arcs(arcs: NDArray[np.integer], costs: Costs, states: int) -> Layer:
    order = costs.units.argsort(kind="stable")
    order = order[costs.units[order] != FORBIDDEN]
    distinct, firsts = np.unique(arcs[order], axis=0, return_index=True)
    return Layer(distinct.astype(np.int32), costs.take(order[firsts]), states)


def _padded(costs: Costs, first: int, states: int) -> Costs:
    units = np.full(states, FORBIDDEN)
    units[first : first + len(costs)] = costs.units
    return Costs(units, costs.digits)


def _knapsacks(rule: Linear) -> Iterator[Piece]:
    terms, goal = rule.reduced
    if goal.shape not in ("constant", "linear") and (
        goal.shape == "excluded" or not {goal.under, goal.over} <= {0, math.inf}
    ):
        yield from expand_to_tables(rule)
        return
    mirrored = [tuple([max(row) - term for term in row]) for row in terms.rows]
    sides = (terms.rows, goal.low, goal.under), (mirrored, terms.span - goal.high, goal.over)
    for rows, least, price in sides:
        if least > 0 and price:
            yield from _at_least(rule.scope, rows, int(least), price, goal.shape == "linear")


def _at_least(
    scope: Sequence[Variable], rows: Sequence[Row], least: int, price: Exact, by_unit: bool
) -> Iterator[Piece]:
    """A shortfall is made up by slack that is paid for: in binary digits, or all at once."""
    weights = {x: row for x, row in zip(scope, rows, strict=True) if any(row)}
    if price != math.inf:
        for size in [1 << bit for bit in range(least.bit_length())] if by_unit else [least]:
            slack = Auxiliary(2, "slack")
            weights[slack] = (0, size)
            yield Table([slack], np.array([0, price * size if by_unit else price], object))
    if sum(map(max, weights.values())) < least:
        yield Table([], math.inf)
    else:
        yield Knapsack(tuple(weights), list(weights.values()), least)
