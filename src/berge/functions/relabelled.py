"""A function moved to variables whose values go by other names."""

import copy
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from berge.core.costs import Costs, Number
from berge.core.variables import Auxiliary, Value, Variable
from berge.functions.base import CostFunction, Factor
from berge.functions.chain import Chain
from berge.functions.linear import Linear
from berge.functions.table import Table


def relabelled(function: CostFunction, originals: Mapping[Variable, Variable]) -> CostFunction:
    """`function` on the originals of its variables. Values of the same index correspond."""
    scope = tuple([originals.get(x, x) for x in function.scope])
    if scope == function.scope:
        return function
    if type(function) not in (Table, Chain, Linear):
        return Relabelled(function, scope)
    # These know their values by index alone.
    moved = copy.copy(function)
    moved.scope = scope
    return moved


class Relabelled(CostFunction):
    """Costs what `function` does when its variables take the values of the same indices."""

    def __init__(self, function: CostFunction, scope: Sequence[Variable]) -> None:
        super().__init__(scope)
        self.function = function

    def cost(self, values: Sequence[Value]) -> Number:
        columns = zip(self.function.scope, self.scope, values, strict=True)
        return self.function.cost(tuple([own.domain[x.index(value)] for own, x, value in columns]))

    def decompose(self) -> Iterator[CostFunction]:
        function, originals = self.function, dict(zip(self.function.scope, self.scope, strict=True))
        if not isinstance(function, Factor):
            yield from (relabelled(part, originals) for part in function.decompose())
            return
        # To decompose a factor would weaken it, so it keeps variables of its own.
        copies = {own: Auxiliary(own.domain, f"{x.name}'") for own, x in originals.items()}
        yield from (same_index(originals[own], x) for own, x in copies.items())
        yield function.on([copies[own] for own in function.scope])

    def monolithic(self) -> CostFunction | None:
        whole = self.function.monolithic()
        return whole and relabelled(whole, dict(zip(self.function.scope, self.scope, strict=True)))

    def for_maximising(self) -> CostFunction:
        return Relabelled(self.function.for_maximising(), self.scope)


def same_index(x: Variable, y: Variable) -> Table:
    """The constraint that two variables with domains of one size take values of the same index."""
    diagonal = np.arange(len(x.domain)).repeat(2).reshape(-1, 2)
    costs = Costs.free(len(diagonal) + 1, list(range(len(diagonal))))
    return Table.from_indices([x, y], diagonal, costs)
