"""What a cost function is: a meaning, and a way down to the factors that the kernel filters."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Self

from berge import _kernel
from berge.core.costs import Extent, Number
from berge.core.encoding import Encoder
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value, Variable, as_scope


class CostFunction(ABC):
    """A global cost function. Subclass it with `cost` and `decompose` to write your own."""

    scope: tuple[Variable, ...]

    def __init__(self, scope: Scope) -> None:
        self.scope = as_scope(scope)

    @abstractmethod
    def cost(self, values: Sequence[Value]) -> Number:
        """The meaning: what it costs that the scope takes these values. `math.inf` forbids."""

    @abstractmethod
    def decompose(self) -> Iterable[CostFunction]:
        """Smaller functions, of the scope and of new `Auxiliary` variables (Definition 1).

        For any values of the scope, their least total over the auxiliaries must equal `cost`.
        """

    def monolithic(self) -> CostFunction | None:
        """The same function in a form that is filtered whole, if there is one."""
        return None

    def for_maximising(self) -> CostFunction:
        """The function to minimise in this one's place when the model maximises.

        A rule's cost is a penalty in either sense, so it stands as it is. Tables and weighted
        automata hold scores, which change sign.
        """
        return self

    def __repr__(self) -> str:
        names = [variable.name for variable in self.scope]
        shown = names if len(names) <= 6 else [*names[:3], "...", names[-1]]
        return f"{type(self).__name__}({', '.join(shown)})"


class Factor(CostFunction):
    """A function that the kernel filters as it stands."""

    @property
    @abstractmethod
    def extent(self) -> Extent:
        """Bounds on the finite costs. `native` takes `extent.low` off every cost."""

    @abstractmethod
    def native(self, encoder: Encoder) -> _kernel.Factor:
        """The kernel's factor. The scope is not empty, and repeats no variable."""

    def post(self, problem: _kernel.Problem, encoder: Encoder) -> None:
        problem.add_factor(self.native(encoder))

    def on(self, scope: Scope) -> Self:
        """The same function of other variables with the same domains. The costs are shared."""
        other = copy.copy(self)
        other.scope = as_scope(scope)
        if len(other.scope) != len(self.scope):
            raise ModelError(f"scope has {len(other.scope)} variables, not {len(self.scope)}")
        for new, old in zip(other.scope, self.scope, strict=True):
            if new.domain is not old.domain and new.domain != old.domain:
                raise ModelError(f"{new} has the values {new.domain}, but {old} has {old.domain}")
        return other
