"""Enforcing a consistency level on a model, to get the equivalent model and its bound."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from berge import _kernel
from berge.answers import signed
from berge.core.arguments import check_choice
from berge.core.costs import MAX_DIGITS, Exact, plain
from berge.core.deadline import Deadline
from berge.core.errors import ModelError
from berge.core.variables import Value, Variable
from berge.filtering.given import Order, checked_order
from berge.filtering.ledger import Ledger
from berge.functions.base import CostFunction
from berge.functions.table import Table
from berge.model import Model
from berge.result import Cost
from berge.solving.bound import ROOT_LEVELS, reformulate
from berge.solving.compile import Compiled, compile_network
from berge.solving.options import GLOBALS

# VAC and OSAC move millionths of a unit, or as fine a decimal as leaves the shifts room to grow.
_FRACTION_DIGITS = 6
_LARGEST_COST = _kernel.MAX_TOP >> 10


@dataclass(frozen=True)
class Reformulation:
    """What `enforce` made of a model. Costs are in the model's own sense."""

    model: Model
    """On the same variables, and with the same total for every assignment."""
    constant: Cost
    """The paper's w∅, with its fractions of a unit. `math.inf` if there is no solution."""
    bound: Cost
    """The constant, rounded to a total that an assignment could have."""
    _unaries: Mapping[Variable, Table] = field(repr=False)

    def unary(self, variable: Variable | str) -> dict[Value, Cost]:
        """The unary cost of each value of a variable; `math.inf` if the value was removed."""
        try:
            x = self.model[variable.name if isinstance(variable, Variable) else variable]
        except KeyError:
            raise ModelError(f"variable names {variable!r}, which is not of this model") from None
        return dict(zip(x.domain, map(plain, self._unaries[x].costs.tolist()), strict=True))


def enforce(
    model: Model,
    level: str,
    order: Order | None = None,
    globals: str = "decomposed",
) -> Reformulation:
    """Moves costs until the model has a consistency level, and leaves the model as it was.

    Args:
        level: nc, ac, tdac, edac, vac or osac.
        order: all the variables, or their names. T-DAC and EDAC move costs towards the last.
        globals: "monolithic" filters globals whole, by flows, where there is such a filter.
    """
    if not isinstance(model, Model):
        raise ModelError(f"model must be a berge.Model, not {model!r}")
    check_choice("level", level, [name for name in ROOT_LEVELS if name != "auto"])
    check_choice("globals", globals, GLOBALS)
    network, monolithic = model.network(), globals == "monolithic"
    ordered = None if order is None else checked_order(order, model.scope)
    compiled = compile_network(network, Deadline(), monolithic, ordered, unit=1)
    if compiled.clamped:
        raise ModelError("the costs add up to more than 2^59; use smaller costs or a cutoff")
    if level in ("vac", "osac") and (unit := _decimal_unit(compiled)) > 1:
        compiled = compile_network(network, Deadline(), monolithic, ordered, unit)

    reformulation, bound = reformulate(compiled, level, Deadline())
    if bound == math.inf:
        unaries = {x: Table([x], [math.inf] * len(x.domain)) for x in model.scope}
        return _assembled(model, model.functions, unaries, math.inf, math.inf)
    ledger = Ledger(compiled, reformulation)
    functions = [
        (name, _in_sense(model, function))
        for name, function in ledger.remainders(network, monolithic)
    ]
    unaries = {x: ledger.unary(x) for x in model.scope}
    return _assembled(model, functions, unaries, ledger.constant, bound)


def _decimal_unit(compiled: Compiled) -> int:
    digits = compiled.encoder.digits
    lows = [factor.extent for factor in compiled.factors]
    size = compiled.encoder.top + sum(abs(e.low) * 10 ** (digits - e.digits) for e in lows)
    places = min(_FRACTION_DIGITS, MAX_DIGITS - digits)
    while places and size * 10**places > _LARGEST_COST:
        places -= 1
    return int(10**places)


def _assembled(
    model: Model,
    functions: Sequence[tuple[str, CostFunction]],
    unaries: Mapping[Variable, Table],
    constant: Exact,
    bound: Exact,
) -> Reformulation:
    equivalent = model._with_functions(functions)
    equivalent.precision = None
    if model.maximize:
        unaries = {x: table.for_maximising() for x, table in unaries.items()}
    for x, table in unaries.items():
        equivalent.add(table, f"w({x.name})")
    constant = signed(constant, model.maximize)
    equivalent.add(Table([], constant), "w()")
    return Reformulation(equivalent, plain(constant), plain(signed(bound, model.maximize)), unaries)


def _in_sense(model: Model, penalty: CostFunction) -> CostFunction:
    return penalty.for_maximising() if model.maximize else penalty
