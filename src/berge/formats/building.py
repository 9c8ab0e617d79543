"""What the readers share to fill a model quickly."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import FORBIDDEN, Costs
from berge.core.limits import Limits
from berge.core.variables import Domain, Variable
from berge.formats.tokens import Tokens
from berge.functions.table import Table
from berge.model import Model

MOST_AXES = 32
"""Of an array, in every version of NumPy."""
REAL_DIGITS = 7
"""The decimals kept of a cost that a file gives as a float. toulbar2 keeps as many."""
BATCH = 512
"""Small items between two looks at the clock."""


def numbered_variables(model: Model, sizes: Sequence[int], tokens: Tokens) -> list[Variable]:
    """Adds x0, x1, ... with domains of these sizes."""
    tokens.claim_domains(sizes)
    domains = {size: Domain(size) for size in set(sizes)}
    variables = []
    for index, size in enumerate(sizes):
        if not index % BATCH:
            tokens.source.deadline.check()
        variables.append(model.variable(f"x{index}", domains[size]))
    return variables


def dense_fault(shape: Sequence[int], limits: Limits) -> str | None:
    """Why a file may not list a cost for every tuple of a table of this shape."""
    if math.prod([size for size in shape if size > 1][:64]) > limits.cells:
        return limits.refusal("cells", f"a table of {len(shape)} variables")
    if len(shape) > MOST_AXES:
        return f"a table that lists every tuple has at most {MOST_AXES} variables"
    return None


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
