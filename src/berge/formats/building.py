"""What the readers share to fill a model quickly."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import FORBIDDEN, Costs
from berge.core.variables import Domain, Variable
from berge.formats.tokens import Tokens
from berge.functions.table import Table
from berge.model import Model

DEEPEST = 16
"""Problems within problems."""
REAL_DIGITS = 7
"""The decimals kept of a cost that a file gives as a float. toulbar2 keeps as many."""

_BATCH = 512


def numbered_variables(model: Model, sizes: Sequence[int], tokens: Tokens) -> list[Variable]:
    """Adds x0, x1, ... with domains of these sizes."""
    tokens.claim("values", sum(sizes))
    if max(sizes, default=0) > model.limits.domain:
        raise tokens.error(model.limits.refusal("domain"))
    domains = {size: Domain(size) for size in set(sizes)}
    variables = []
    for index, size in enumerate(sizes):
        if not index % _BATCH:
            tokens.source.deadline.check()
        variables.append(model.variable(f"x{index}", domains[size]))
    return variables


def checked_table(
    scope: tuple[Variable, ...], costs: Costs, tuples: NDArray[np.int32] | None = None
) -> Table:
    """A table that the reader has checked: the constructor would take most of the time."""
    table = Table.__new__(Table)
    table.scope, table.tuples, table.costs = scope, tuples, costs
    return table


class Cubes:
    """Tables that charge for one tuple only, as clauses and products do. Equal parts are shared."""

    def __init__(self) -> None:
        self._tuples: dict[tuple[int, ...], NDArray[np.int32]] = {}
        self._costs: dict[int, Costs] = {}

    def table(self, scope: tuple[Variable, ...], values: tuple[int, ...], cost: int) -> Table:
        if values not in self._tuples:
            self._tuples[values] = np.array([values], np.int32)
        if cost not in self._costs:
            self._costs[cost] = Costs(np.array([min(cost, FORBIDDEN), 0], np.int64))
        return checked_table(scope, self._costs[cost], self._tuples[values])
