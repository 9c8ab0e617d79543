"""A model as the solver sees it: frozen, and always minimised."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from berge.core.costs import Exact, exact, sum_of
from berge.core.variables import Value, Variable
from berge.functions.base import CostFunction
from berge.functions.table import Table

if TYPE_CHECKING:
    from berge.solving.compile import Compiled


@dataclass(frozen=True)
class Network:
    variables: tuple[Variable, ...]
    functions: tuple[CostFunction, ...]
    names: tuple[str, ...]
    """One for each function."""
    cutoff: Exact = math.inf
    """A solution costs strictly less."""
    precision: int | None = None
    """The most decimals that a cost may have."""
    compiled: "dict[tuple[bool, bool], Compiled]" = field(
        default_factory=dict, init=False, compare=False
    )
    """What earlier runs compiled, by whether globals were monolithic and the level automatic."""

    def with_fixed(self, fixed: Mapping[Variable, Value]) -> "Network":
        """The network with one more named rule for each value."""
        if not fixed:
            return self
        ties = [Table([x], {(value,): 0}, math.inf) for x, value in fixed.items()]
        names = [f"{x} = {value}" for x, value in fixed.items()]
        return replace(self, functions=(*self.functions, *ties), names=(*self.names, *names))

    def costs(self, assignment: Mapping[Variable, Value]) -> list[Exact]:
        """What each function charges, by its own meaning."""
        index_of = {x: x.index(value) for x, value in assignment.items()}.__getitem__
        return [
            function.cost_at(tuple(map(index_of, function.scope)))
            if type(function) is Table  # there may be millions
            else exact(function.cost(tuple([assignment[x] for x in function.scope])))
            for function in self.functions
        ]

    def total(self, costs: Sequence[Exact]) -> Exact:
        total = sum_of(costs)
        return total if total < self.cutoff else math.inf
