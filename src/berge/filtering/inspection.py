"""A model's sizes, and how each of its globals decomposes and compiles."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from berge.core.errors import ModelError
from berge.core.variables import Variable
from berge.filtering.incidence import Decomposition
from berge.functions.base import CostFunction, Factor
from berge.functions.table import Table
from berge.model import Model
from berge.solving.compile import factors_of
from berge.solving.expand import naming
from berge.solving.ordering import directional_order, numbering
from berge.structure.hypergraph import berge_cycle


@dataclass(frozen=True)
class Shape:
    """A global's decomposition into plain tables."""

    tables: int
    largest_arity: int
    auxiliaries: int
    largest_auxiliary: int
    """The most values that one has."""
    removable: list[str]
    """The auxiliaries that are in one table only."""
    berge_acyclic: bool
    cycle: list[str] | None
    """A variable, a table, a variable, and so on."""
    acyclic: bool
    """Whether it has a join tree."""
    order_suits: bool
    """Whether the solver's order is one of Theorem 2's."""


@dataclass(frozen=True)
class Global:
    name: str
    kind: str
    arity: int
    decomposition: Shape | None
    """None if its tables would be too large; the solver does without them."""
    factors: dict[str, int]
    """How many of each kind it compiles to."""
    auxiliaries_left: int


@dataclass(frozen=True)
class Inspection:
    name: str
    variables: int
    values: int
    largest_domain: int
    functions: int
    arities: dict[int, int]
    """How many functions have each arity."""
    berge_acyclic: bool
    """Whether the compiled network is, as a whole. T-DAC's bound is then the optimum."""
    cycle: list[str] | None
    """In the compiled network: a variable, a function, a variable, and so on."""
    globals: list[Global]
    """Every function that is not a table."""


def inspect(model: Model) -> Inspection:
    """What `berge inspect` reports."""
    if not isinstance(model, Model):
        raise ModelError(f"model must be a berge.Model, not {model!r}")
    network = model.network()
    decompositions = []
    for name, function in zip(network.names, network.functions, strict=True):
        with naming(name):
            decompositions.append(factors_of(function))
    indices = numbering(network.variables, decompositions)
    variables = list(indices)
    rank = {variables[i]: r for r, i in enumerate(directional_order(indices, decompositions))}

    named = list(zip(model.functions, decompositions, strict=True))
    owners = [name for (name, _), factors in named for _ in factors]
    cycle = berge_cycle([factor.scope for factors in decompositions for factor in factors])
    sizes = [len(x.domain) for x in network.variables]
    return Inspection(
        name=model.name,
        variables=len(sizes),
        values=sum(sizes),
        largest_domain=max(sizes, default=0),
        functions=len(named),
        arities=dict(sorted(Counter(len(f.scope) for f in network.functions).items())),
        berge_acyclic=cycle is None,
        cycle=[name for x, e in cycle for name in (x.name, owners[e])] if cycle else None,
        globals=[
            _global(name, function, factors, sorted(set(function.scope), key=rank.__getitem__))
            for (name, function), factors in named
            if not isinstance(function, Table)
        ],
    )


def _global(
    name: str, function: CostFunction, factors: Sequence[Factor], order: Sequence[Variable]
) -> Global:
    try:
        shape = _shape(Decomposition(function), order)
    except ModelError:
        shape = None
    kinds = dict(Counter(type(factor).__name__ for factor in factors))
    left = {x for factor in factors for x in factor.scope}.difference(order)
    return Global(name, type(function).__name__, len(function.scope), shape, kinds, len(left))


def _shape(decomposition: Decomposition, order: Sequence[Variable]) -> Shape:
    names, cycle = decomposition.names, decomposition.cycle
    return Shape(
        tables=len(decomposition.tables),
        largest_arity=max((len(table.scope) for table in decomposition.tables), default=0),
        auxiliaries=len(decomposition.auxiliaries),
        largest_auxiliary=max((len(x.domain) for x in decomposition.auxiliaries), default=0),
        removable=[names[x] for x in decomposition.removable],
        berge_acyclic=cycle is None,
        cycle=[names[node] for node in cycle] if cycle else None,
        acyclic=cycle is None or decomposition.is_acyclic,
        order_suits=cycle is None and decomposition.is_suited_by(order),
    )
