"""Eliminates the auxiliaries that cost nothing to eliminate."""

from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress

from berge.core.variables import Variable
from berge.functions.table import Table
from berge.solving.algebra import Algebra, OverBudget
from berge.structure.hypergraph import incidence


def simplified(
    algebra: Algebra, tables: Sequence[Table], hidden: Collection[Variable]
) -> list[Table]:
    """Adds each table to one that covers its scope, and drops the `hidden` variables that are in
    one table only (the paper's footnote 1), for as long as either applies. No scope grows.
    """
    left = dict(enumerate(tables))
    holders = {x: set(held) for x, held in incidence(t.scope for t in tables).items()}
    queue = list(left)
    for i in queue:
        if i not in left:
            continue
        linked = [x for x in left[i].scope if x not in hidden or len(holders[x]) > 1]
        table = left[i] = algebra.minimum(left[i], linked)
        near = min((holders[x] for x in linked), key=len, default=())
        host = next((j for j in near if j != i and all(j in holders[x] for x in linked)), None)
        if host is None:
            continue
        with suppress(OverBudget):
            left[host] = algebra.add(left[host], table)
            del left[i]
            for x in linked:
                holders[x].remove(i)
            queue.append(host)
    return list(left.values())


def summed(algebra: Algebra, tables: Sequence[Table], kept: Collection[Variable]) -> Table:
    """The least total on the `kept` variables. Each other one goes after its last table."""
    uses = Counter(x for table in tables for x in table.scope)
    total = None
    for table in tables:
        uses.subtract(table.scope)
        total = table if total is None else algebra.add(total, table)
        total = algebra.minimum(total, [x for x in total.scope if x in kept or uses[x]])
    return Table([], 0) if total is None else total
