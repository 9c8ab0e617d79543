"""A model as the solver sees it: frozen, and always minimised."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from berge.core.costs import Exact, exact
from berge.core.variables import Value, Variable
from berge.functions.base import CostFunction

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
    compiled: "dict[bool, Compiled]" = field(default_factory=dict, init=False, compare=False)
    """What earlier runs compiled, by whether its globals are monolithic."""

    def costs(self, assignment: Mapping[Variable, Value]) -> list[Exact]:
        """What each function charges, by its own meaning."""
        return [
            exact(function.cost(tuple([assignment[x] for x in function.scope])))
            for function in self.functions
        ]

    def total(self, costs: Sequence[Exact]) -> Exact:
        total = math.inf if math.inf in costs else sum(costs)
        return total if total < self.cutoff else math.inf
