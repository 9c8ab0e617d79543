"""Makes a join tree of tables Berge-acyclic: the tuples of a separator become one state.

Theorem 2 then applies to it, so it is filtered as strongly as the sum of its tables (section 8).
"""

from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from berge.automata.paths import Layer
from berge.core.costs import Costs
from berge.core.variables import Auxiliary, Variable
from berge.functions.chain import Chain
from berge.functions.table import Table
from berge.solving.algebra import Algebra, Rows, rows_of
from berge.structure.join_trees import JoinTree


def as_chain(algebra: Algebra, path: Sequence[Table], hidden: Collection[Variable]) -> Chain:
    """The chain that reads the variables of a join path that are not hidden; there is one."""
    steps = _steps(algebra, path, hidden)
    edge = Table.from_indices([], np.zeros((0, 0), np.int32), Costs.of([np.inf]))
    tables = [edge, *(table for _, table in steps), edge]
    boundaries = [algebra.separate(before, after) for before, after in pairwise(tables)]

    def layer(x: Variable, table: Table, sources: Rows, width: int, targets: Rows) -> Layer:
        def make() -> Layer:
            arcs = np.column_stack([sources, rows_of(table, [x]), targets])
            costs = Costs(table.costs.units[:-1], table.costs.digits)
            return Layer(np.ascontiguousarray(arcs), costs, width)

        operands = [table.tuples, table.costs, sources, targets]
        return algebra.once(("layer", table.scope.index(x)), operands, make)

    layers = [
        layer(x, table, sources, width, targets)
        for (x, table), ((_, _, sources), (width, targets, _)) in zip(
            steps, pairwise(boundaries), strict=True
        )
    ]
    free = Costs.of([0])
    return Chain([x for x, _ in steps], free, layers, free)


def _steps(
    algebra: Algebra, path: Sequence[Table], hidden: Collection[Variable]
) -> list[tuple[Variable, Table]]:
    """An equivalent join path in which each table brings in exactly one visible variable."""
    steps: list[tuple[Variable, Table]] = []
    carried: Table | None = None
    for table, following in zip(path, [*path[1:], None], strict=True):
        table = algebra.listed(table if carried is None else algebra.add(carried, table))
        known = [x for x in table.scope if steps and x in steps[-1][1].scope]
        unread = [x for x in table.scope if x not in hidden and x not in known]
        needed = following.scope if following else ()
        carried = None
        if unread:
            for count, x in enumerate(unread[:-1], 1):
                steps.append((x, algebra.support(table, [*known, *unread[:count]])))
            steps.append((unread[-1], table))
        elif steps:
            x, last = steps.pop()
            before = steps[-1][1].scope if steps else ()
            steps.append((x, algebra.minimum(algebra.add(last, table), {*before, x, *needed})))
        else:
            carried = algebra.minimum(table, needed)
    return steps


def as_tree(algebra: Algebra, tables: Sequence[Table], tree: JoinTree) -> list[Table]:
    """The tables, with a new auxiliary for each separator of several variables.

    The separator's own variables stay in the parent only.
    """
    listed = [algebra.listed(table) for table in tables]
    columns: list[dict[Variable, Rows]] = [
        dict(zip(table.scope, rows_of(table).T, strict=True)) for table in listed
    ]
    for child, parent in tree.items():
        if parent is None:
            continue
        separator = [x for x in tables[child].scope if x in tables[parent].scope]
        if len(separator) < 2:
            continue
        count, above, below = algebra.separate(listed[parent], listed[child])
        state = Auxiliary(count, "+".join(x.name for x in separator))
        columns[parent][state], columns[child][state] = above, below
        for x in separator:
            del columns[child][x]
    return [
        Table.from_indices(list(held), np.column_stack(list(held.values())), table.costs)
        for held, table in zip(columns, listed, strict=True)
    ]
