"""Turns the cost of a table into the value of a variable."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from berge.automata.paths import Layer
from berge.core.costs import FORBIDDEN, Costs, Exact, Units, from_units
from berge.core.variables import Auxiliary, Variable
from berge.functions.base import Factor
from berge.functions.chain import Chain
from berge.functions.table import Table

_LARGEST_SPREAD = 2**12


def reified(table: Table) -> tuple[Factor, Variable, list[Exact]]:
    """A constraint, a variable, and for each of its values what the table then costs."""
    if len(table.scope) == 1:
        costs = table.dense().tolist()
        allowed = Table(table.scope, Costs.of([cost if cost == math.inf else 0 for cost in costs]))
        return allowed, table.scope[0], [0 if cost == math.inf else cost for cost in costs]
    levels = np.setdiff1d(table.costs.units, [FORBIDDEN])
    level = Auxiliary(len(levels), "cost")
    costs = [from_units(units, table.costs.digits) for units in levels.tolist()]
    if (listed := _allowed(table)) is None:
        return _trie(table, level, levels), level, costs
    tuples = np.column_stack([listed[0], levels.searchsorted(listed[1])])
    hard = Costs(np.append(np.zeros(len(tuples), np.int64), FORBIDDEN))
    return Table.from_indices([*table.scope, level], tuples, hard), level, costs


def auxiliaries_are_determined(tables: Sequence[Table], scope: Iterable[Variable]) -> bool:
    """Whether the scope leaves each other variable at most one value, table after table."""
    known, waiting = set(scope), list(tables)
    users = defaultdict(list)
    for table in tables:
        for x in table.scope:
            users[x].append(table)
    while waiting:
        table = waiting.pop()
        unknown = [i for i, x in enumerate(table.scope) if x not in known]
        if len(unknown) == 1 and (listed := _allowed(table)) is not None:
            others = np.delete(listed[0], unknown, axis=1).tolist()
            if len(set(map(tuple, others))) == len(others):
                known.add(x := table.scope[unknown[0]])
                waiting += users[x]
    return known.issuperset(users)


def _allowed(table: Table) -> tuple[NDArray[np.integer], Units] | None:
    """The tuples that are not forbidden and their costs, unless a default allows too many."""
    units = table.costs.units
    if table.tuples is not None and units[-1] == FORBIDDEN:
        kept = units[:-1] != FORBIDDEN
        return table.tuples[kept], units[:-1][kept]
    if table.tuples is not None and math.prod(table.shape) > _LARGEST_SPREAD:
        return None
    cells = table.dense().units
    return np.argwhere(cells != FORBIDDEN), cells[cells != FORBIDDEN]


def _trie(table: Table, level: Variable, levels: Units) -> Chain:
    """The states are the prefixes of the listed tuples, and a last one for all other prefixes."""
    assert table.tuples is not None
    state, width = np.zeros(len(table.tuples), np.intp), 1
    layers = []
    for size, column in zip(table.shape, table.tuples.T, strict=True):
        moves, state = np.unique(state * size + column, return_inverse=True)
        target = np.full(width * size, len(moves))
        target[moves] = np.arange(len(moves))
        width = len(moves) + 1
        layers.append(_layer([*np.divmod(np.arange(len(target)), size), target], width))
    kept = table.costs.units != FORBIDDEN
    sources = np.append(state, width - 1)[kept]
    layers.append(_layer([sources, levels.searchsorted(table.costs.units[kept]), 0 * sources], 1))
    return Chain([*table.scope, level], Costs.of([0]), layers, Costs.of([0]))


def _layer(columns: Sequence[NDArray[np.integer]], targets: int) -> Layer:
    arcs = np.column_stack(columns).astype(np.int32)
    return Layer(arcs, Costs(np.zeros(len(arcs), np.int64)), targets)
