"""A decomposition written out in full."""

from berge.functions.base import CostFunction, Factor
from berge.functions.table import Table
from berge.solving.expand import expand


def explicit(function: CostFunction) -> list[Table]:
    """Tables, each on distinct variables, whose least total over auxiliaries is `function`."""
    tables = []
    pending = expand(function)[::-1]
    while pending:
        factor = pending.pop()
        if isinstance(factor, Table):
            tables.append(factor)
            continue
        parts = list(factor.decompose())
        if parts == [factor]:
            tables.append(tabulated(factor))
        else:
            smaller: list[Factor] = [each for part in parts for each in expand(part)]
            pending += reversed(smaller)
    return tables


def tabulated(function: CostFunction) -> Table:
    if isinstance(function, Table):
        return function
    return Table(function.scope, lambda *values: function.cost(values))
