"""Some values form one block."""

import functools
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from berge.automata.automaton import Automaton
from berge.core.costs import Exact, Number, penalty
from berge.core.variables import Scope, Value
from berge.functions.base import CostFunction
from berge.functions.count_limits import chosen_values
from berge.functions.regular import chain_of


class Contiguity(CostFunction):
    """The variables that take one of `values` are consecutive, if there are any.

    With a `weight`, each block after the first costs that much. The sequence does not wrap round.
    """

    def __init__(
        self, scope: Scope, values: Value | Iterable[Value] = 1, *, weight: Number | None = None
    ) -> None:
        super().__init__(scope)
        self.values, self.weight = chosen_values(self.scope, values), penalty(weight)

    def cost(self, values: Sequence[Value]) -> Exact:
        blocks = sum(inside for inside, _ in groupby(values, self.values.__contains__))
        return self.weight * (blocks - 1) if blocks > 1 else 0

    def decompose(self) -> Iterator[CostFunction]:
        yield chain_of(self.scope, _blocks(self.weight), self.values.__contains__)


@functools.lru_cache(maxsize=64)
def _blocks(weight: Exact) -> Automaton:
    transitions = [
        ("before", False, "before", 0),
        ("before", True, "inside", 0),
        ("inside", True, "inside", 0),
        ("inside", False, "after", 0),
        ("after", False, "after", 0),
        ("after", True, "inside", weight),
    ]
    return Automaton(transitions, "before", ["before", "inside", "after"])
