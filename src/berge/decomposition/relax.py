"""Theorem 1: relaxing each constraint of a decomposition gives a decomposable soft global."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from berge.core.costs import FORBIDDEN, Exact, plain
from berge.core.errors import ModelError
from berge.core.variables import Auxiliary, Scope, Value
from berge.decomposition.minimum import Indices, Minimum
from berge.functions.base import CostFunction, Factor
from berge.functions.table import Table
from berge.solving.expand import expand_to_tables


def relax(function: CostFunction, mapping: Callable[[Table], Table]) -> CostFunction:
    """The soft global that has the hypergraph of the hard global `function`.

    `mapping` receives each constraint of the decomposition as a `Table`, in order, and returns a
    table of the same scope that is nowhere above it: the constraint itself,
    `constraint.softened(weight)`, or any other. An assignment then costs the least total of those
    tables over the auxiliary variables.
    """
    if not isinstance(function, CostFunction):
        raise ModelError(f"function must be a cost function, not {function!r}")
    if not callable(mapping):
        raise ModelError(f"mapping must be a function of one constraint, not {mapping!r}")
    constraints = expand_to_tables(function)
    for constraint in constraints:
        if constraint.extent.low or constraint.extent.high:
            raise ModelError(
                f"{function} is not hard: {constraint} in its decomposition has costs other than "
                "0 and inf"
            )
    return Relaxation(function.scope, [_image(constraint, mapping) for constraint in constraints])


class Relaxation(CostFunction):
    """The least total of some factors over the variables that are not in the scope."""

    def __init__(self, scope: Scope, factors: Sequence[Factor]) -> None:
        super().__init__(scope)
        self._factors = factors

    def cost(self, values: Sequence[Value]) -> Exact:
        return self._minimum(values)

    def decompose(self) -> Iterator[CostFunction]:
        hidden = {x for factor in self._factors for x in factor.scope} - set(self.scope)
        fresh = {x: Auxiliary(x.domain, x.name) for x in hidden}
        for factor in self._factors:
            yield factor.on([fresh.get(x, x) for x in factor.scope])

    @cached_property
    def _minimum(self) -> Minimum:
        return Minimum(self.scope, self._factors)


def _image(constraint: Table, mapping: Callable[[Table], Table]) -> Table:
    image = mapping(constraint)
    if not isinstance(image, Table):
        raise ModelError(f"mapping must return a Table for {constraint}, not {image!r}")
    if image.scope != constraint.scope:
        raise ModelError(f"mapping must keep the scope of {constraint}, but returned {image}")
    indices = _above(image, constraint)
    if indices is not None:
        values = tuple(x.domain[i] for x, i in zip(image.scope, indices, strict=True))
        raise ModelError(
            f"mapping is no relaxation: {constraint} allows {values}, for which its image "
            f"charges {plain(image.cost(values))}"
        )
    return image


def _above(table: Table, constraint: Table) -> Indices | None:
    """A tuple that the constraint allows and the table charges for."""
    if table.tuples is None or constraint.tuples is None:
        above = (table.dense().units > 0) & (constraint.dense().units != FORBIDDEN)
        return tuple(np.argwhere(above)[0].tolist()) if above.any() else None
    # Sparse tables may be far too large to spread. All unlisted tuples are alike: try just one.
    ours, theirs = (
        dict(zip(map(tuple, rows.tolist()), each.costs.units.tolist(), strict=False))
        for rows, each in ((table.tuples, table), (constraint.tuples, constraint))
    )
    listed = ours | theirs
    every = itertools.product(*map(range, table.shape))
    unlisted = next(([row] for row in every if row not in listed), [])
    for row in [*listed, *unlisted]:
        allowed = theirs.get(row, constraint.costs.units[-1]) != FORBIDDEN
        if allowed and ours.get(row, table.costs.units[-1]) > 0:
            return row
    return None
