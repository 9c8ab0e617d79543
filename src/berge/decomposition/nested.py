"""A whole model as one constraint of another."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from berge.core.costs import Exact, Extent, Number, exact, from_units
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value, Variable, limits_of
from berge.decomposition.reification import auxiliaries_are_determined, reified
from berge.functions.base import CostFunction, Factor
from berge.functions.linear import Linear
from berge.functions.linear_terms import finite
from berge.functions.table import Table
from berge.model import Model
from berge.solving.expand import expand, expand_to_tables

_LARGEST_TABULATED = 2**16


class Nested(CostFunction):
    """The scope is a solution of another model, with a total from `at_least` to `at_most`.

    It then costs 0, and otherwise forbids: the inner total is not added to the outer one. The
    scope stands for the model's variables, in order, and has their domains. The model's own cutoff
    holds too. Later changes to the model have no effect.
    """

    def __init__(
        self,
        scope: Scope,
        model: Model,
        *,
        at_least: Number | None = None,
        at_most: Number | None = None,
    ) -> None:
        super().__init__(scope)
        if not isinstance(model, Model):
            raise ModelError(f"model must be a berge.Model, not {model!r}")
        self._network = model.network()
        nests = (f for f in self._network.functions if isinstance(f, Nested))
        self._depth: int = 1 + max((each._depth for each in nests), default=0)
        limits_of(self.scope).check("depth", self._depth, "the nesting of models")
        if len(self.scope) != len(model.scope):
            raise ModelError(f"scope has {len(self.scope)} variables, not {len(model.scope)}")
        for outer, inner in zip(self.scope, model.scope, strict=True):
            if outer.domain != inner.domain:
                raise ModelError(
                    f"{outer} has the values {outer.domain}, but {inner} has {inner.domain}"
                )
        least = -math.inf if at_least is None else finite(at_least, "at_least")
        most = math.inf if at_most is None else exact(at_most, "at_most")
        if least > most:
            raise ModelError(f"at_least is {at_least}, which is more than at_most, {at_most}")
        self._least, self._most = (-most, -least) if model.maximize else (least, most)

    def cost(self, values: Sequence[Value]) -> Exact:
        network = self._network
        total = network.total(network.costs(dict(zip(network.variables, values, strict=True))))
        return 0 if total != math.inf and self._least <= total <= self._most else math.inf

    def decompose(self) -> Iterator[CostFunction]:
        """The hard rules as they are; a variable for the cost of each soft table; and their sum."""
        expanded = [(function, expand(function)) for function in self._network.functions]
        extent = Extent.of_sum(factor.extent for _, factors in expanded for factor in factors)
        floored = self._least > from_units(extent.low, extent.digits)
        outer = dict(zip(self._network.variables, self.scope, strict=True))
        constant: Exact = 0
        summands: list[Variable] = []
        terms: list[Any] = []
        for function, factors in expanded:
            for part in factors if all(map(_is_hard, factors)) else _tables(function, floored):
                factor = part.on([outer.get(x, x) for x in part.scope])
                if _is_hard(factor) or not isinstance(factor, Table):
                    yield factor
                elif not factor.scope:
                    constant += factor.cost(())
                else:
                    constraint, summand, costs = reified(factor)
                    summands.append(summand)
                    terms.append(costs)
                    yield constraint
        least, most = self._least - constant, self._greatest(extent.digits) - constant
        if least > most:
            yield Table([], math.inf)
        else:
            yield Linear(summands, terms, "between", (least, most))

    def _greatest(self, digits: int) -> Exact:
        """The greatest total allowed, among those of so many decimals."""
        cutoff, scale = self._network.cutoff, 10**digits
        if cutoff == math.inf:
            return self._most
        return min(self._most, exact(Fraction(math.ceil(cutoff * scale) - 1, scale)))


def _is_hard(factor: Factor) -> bool:
    if not factor.scope:
        return factor.cost(()) in (0, math.inf)
    return factor.extent.low == factor.extent.high == 0


def _tables(function: CostFunction, floored: bool) -> Sequence[Factor]:
    """The function as tables.

    Their total may exceed its cost, if auxiliaries take values other than their best. That is
    harmless under a ceiling, but would let an assignment pass a floor that it does not reach.
    """
    tables = expand_to_tables(function)
    if not floored or auxiliaries_are_determined(tables, function.scope):
        return tables
    if math.prod(len(x.domain) for x in function.scope) > _LARGEST_TABULATED:
        raise ModelError(
            f"the cost of {function} is a minimum over choices, so a lower bound on the total "
            f"needs it as one table, which would take over {_LARGEST_TABULATED:,} tuples"
        )
    return expand(Table(function.scope, lambda *values: function.cost(values)))
