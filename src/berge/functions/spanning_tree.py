"""Parent pointers that form one tree."""

import functools
import math
from collections.abc import Iterator, Sequence
from numbers import Integral

import numpy as np

from berge import _kernel
from berge.core.costs import FORBIDDEN, Costs, Exact, Extent
from berge.core.encoding import Encoder
from berge.core.errors import ModelError
from berge.core.variables import Auxiliary, Scope, Value
from berge.functions.base import CostFunction, Factor
from berge.functions.linear import Linear
from berge.functions.table import Table


class SpanningTree(Factor):
    """Each variable holds the place in the scope of its parent, and together they form one tree.

    It costs 0 if exactly one variable is its own parent and every other reaches that root through
    its parents, and forbids all else. Unary tables give the edges their weights.
    """

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        for x in {x.domain: x for x in self.scope}.values():
            for value in x.domain:
                if not (isinstance(value, Integral) and 0 <= int(value) < len(self.scope)):
                    raise ModelError(
                        f"{x} has the value {value!r}, but a parent is a place in the scope, "
                        f"from 0 to {len(self.scope) - 1}"
                    )

    def cost(self, values: Sequence[Value]) -> Exact:
        children: list[list[int]] = [[] for _ in self.scope]
        reached: list[int] = []
        for node, parent in enumerate(values):
            (reached if parent == node else children[parent]).append(node)
        if len(reached) != 1:
            return math.inf
        for node in reached:
            reached += children[node]
        return 0 if len(reached) == len(values) else math.inf

    def decompose(self) -> Iterator[CostFunction]:
        """One root, and each other node deeper than its parent. Solving does without them."""
        n = len(self.scope)
        roots = [[int(parent == node) for parent in x.domain] for node, x in enumerate(self.scope)]
        yield Linear(self.scope, roots, "==", 1)
        depths = [Auxiliary(n, f"depth{node}") for node in range(n)]
        no_deeper = np.column_stack(np.triu_indices(n)).astype(np.int32)
        costs = Costs(np.append(np.full(len(no_deeper), FORBIDDEN), 0))
        tuples = functools.cache(lambda index: np.insert(no_deeper, 0, index, axis=1))
        for node, x in enumerate(self.scope):
            for index, parent in enumerate(x.domain):
                if parent != node:
                    scope = [x, depths[node], depths[parent]]
                    yield Table.from_indices(scope, tuples(index), costs)

    @property
    def extent(self) -> Extent:
        return Extent(0, 0, 0)

    def native(self, encoder: Encoder) -> _kernel.Factor:
        return _kernel.arborescence(
            encoder.scope(self.scope),
            [len(x.domain) for x in self.scope],
            [int(parent) for x in self.scope for parent in x.domain],
        )
