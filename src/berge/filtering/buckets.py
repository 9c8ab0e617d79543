"""Mini-buckets (section 7 of the paper): a bound by variable elimination of limited width."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from berge.answers import signed
from berge.core.arguments import check_count
from berge.core.costs import Exact, plain
from berge.core.errors import ModelError
from berge.core.variables import Value, Variable
from berge.filtering.given import Order
from berge.filtering.incidence import Decomposition
from berge.functions.table import Table
from berge.model import Model
from berge.result import Cost
from berge.solving.algebra import Algebra, OverBudget
from berge.solving.elimination import summed

_MOST_TUPLES = 2**24


@dataclass(frozen=True)
class MiniBuckets:
    """What mini-buckets prove, in the model's own sense. `math.inf` means no solution."""

    bound: Cost
    root: Variable | None
    """The last variable of the order; None if the model has none."""
    marginal: dict[Value, Cost]
    """For each value of the root, a bound on the solutions that take it."""


def mini_buckets(
    model: Model, *, i: int | None = None, m: int | None = None, order: Order | None = None
) -> MiniBuckets:
    """Eliminates the variables of the model's decomposition one by one, in exact arithmetic.

    The tables on a variable are split into mini-buckets, each summed and minimised on its own.
    Without limits nothing is split, and the bound is the optimum.

    Args:
        i: the most variables in a mini-bucket. A wider table has one to itself.
        m: the most tables in a mini-bucket, not counting those whose scope another covers.
        order: the first variable is eliminated first. By default it is Theorem 2's.
    """
    for name, limit in (("i", i), ("m", m)):
        if limit is not None:
            check_count(name, limit, 1)
    if not isinstance(model, Model):
        raise ModelError(f"model must be a berge.Model, not {model!r}")
    network = Decomposition(model)
    variables = network.order() if order is None else network.completed(order)
    try:
        last = _eliminated(network.tables, variables, i or math.inf, m or math.inf)
    except OverBudget as error:
        raise ModelError(f"mini-buckets with i={i} and m={m}: {error}") from None

    total = model.network().total

    def least(value: Value = None) -> Exact:
        return total([table.cost([value] if table.scope else []) for table in last])

    def shown(cost: Exact) -> Cost:
        return plain(signed(cost, model.maximize))

    if not variables:
        return MiniBuckets(shown(least()), None, {})
    root = variables[-1]
    costs = {value: least(value) for value in root.domain}
    return MiniBuckets(shown(min(costs.values())), root, {a: shown(c) for a, c in costs.items()})


def _eliminated(
    tables: Sequence[Table], order: Sequence[Variable], i: float, m: float
) -> list[Table]:
    """What is left on the last variable, and the constants."""
    rank = {x: place for place, x in enumerate(order)}
    buckets: list[list[Table]] = [[] for _ in range(max(1, len(order)))]

    def file(table: Table) -> None:
        buckets[min(map(rank.__getitem__, table.scope), default=-1)].append(table)

    for table in tables:
        file(table)
    for x, bucket in zip(order[:-1], buckets, strict=False):
        for part in _partition(bucket, i, m):
            file(summed(Algebra(_MOST_TUPLES), part.tables, part.scope - {x}))
        bucket.clear()
    return buckets[-1]


@dataclass
class _MiniBucket:
    tables: list[Table] = field(default_factory=list)
    scope: set[Variable] = field(default_factory=set)
    counted: int = 0


def _partition(bucket: list[Table], i: float, m: float) -> list[_MiniBucket]:
    """First fit, widest tables first."""
    parts: list[_MiniBucket] = []
    for table in sorted(bucket, key=lambda table: -len(table.scope)):
        scope = set(table.scope)
        home = next((p for p in parts if any(scope.issubset(t.scope) for t in p.tables)), None)
        if home is None:
            home = next((p for p in parts if p.counted < m and len(p.scope | scope) <= i), None)
            if home is None:
                parts.append(home := _MiniBucket())
            home.counted += 1
        home.tables.append(table)
        home.scope |= scope
    return parts
