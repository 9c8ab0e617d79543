"""The right-hand side of Definition 1: the least total of some factors over their auxiliaries."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from berge.core.costs import Exact, exact
from berge.core.variables import Value, Variable, limits_of
from berge.functions.base import Factor
from berge.functions.table import Table
from berge.model import Model
from berge.result import Result

Indices = tuple[int, ...]

# Dynamic programming gives way to the solver when one step has more cases than this.
_WIDEST = 1000


class Minimum:
    """Evaluates a decomposition from its factors' own meanings.

    The factors are joined one at a time, and each auxiliary is minimised away after its last.
    """

    def __init__(self, scope: Sequence[Variable], factors: Sequence[Factor]) -> None:
        self._scope, self._factors = scope, factors
        self._joins = list(_plan(set(scope), factors))
        self._narrow = len(self._joins) == len(factors)

    def __call__(self, values: Sequence[Value]) -> Exact:
        given: dict[Variable, int] = {}
        for x, value in zip(self._scope, values, strict=True):
            if given.setdefault(x, x.index(value)) != x.index(value):
                return math.inf
        best: dict[Indices, Exact] = {(): 0}
        for join in self._joins:
            self._narrow &= len(best) <= _WIDEST
            if not self._narrow:
                break
            best = join.extend(best, given)
        return best.get((), math.inf) if self._narrow else self._by_search(given)

    def _by_search(self, given: dict[Variable, int]) -> Exact:
        model, twins = as_model(self._scope, self._factors)
        for x, index in given.items():
            model.add(Table.allowing([twins[x]], [(x.domain[index],)]))
        cost = solved(model).cost
        return math.inf if cost is None else exact(cost)


def solved(model: Model, node_limit: int | None = None, gap: float = 0.0) -> Result:
    """A search on behalf of other work, which Ctrl-C must stop as well."""
    result = model.solve(node_limit=node_limit, gap=gap, threads=1)
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return result


def as_model(
    scope: Sequence[Variable], factors: Sequence[Factor]
) -> tuple[Model, dict[Variable, Variable]]:
    """The factors as a model of their own, and its variable for each of theirs."""
    model = Model(limits=limits_of(scope))
    variables = dict.fromkeys([*scope, *(x for factor in factors for x in factor.scope)])
    twins = {x: model.variable(f"x{i}", x.domain) for i, x in enumerate(variables)}
    for factor in factors:
        model.add(factor.on([twins[x] for x in factor.scope]))
    return model, twins


class _Join:
    """Adds one factor to a table of least costs, which is indexed by the `held` auxiliaries."""

    def __init__(
        self,
        factor: Factor,
        fixed: set[Variable],
        held: Collection[Variable],
        kept: Collection[Variable],
    ) -> None:
        self._factor = factor
        self._fixed = [x for x in factor.scope if x in fixed]
        places = {x: place for place, x in enumerate(held)}
        known = [x for x in factor.scope if x in places]
        new = [x for x in factor.scope if x not in fixed and x not in places]
        places |= {x: place for place, x in enumerate(new, len(held))}
        self._known = [places[x] for x in known]
        self._kept = [places[x] for x in kept]
        self._order = [*self._fixed, *known, *new]
        self._new = [range(len(x.domain)) for x in new]
        self._rows: dict[Indices, list[tuple[Indices, Exact]]] = defaultdict(list)
        self._listed = self._list_rows()
        self.cases = 1 if self._listed else math.prod(map(len, self._new))

    def extend(
        self, best: dict[Indices, Exact], given: dict[Variable, int]
    ) -> dict[Indices, Exact]:
        fixed = [given[x] for x in self._fixed]
        extended: dict[Indices, Exact] = {}
        for held, paid in best.items():
            for new, cost in self._completions((*fixed, *[held[i] for i in self._known])):
                both = held + new
                key = tuple([both[i] for i in self._kept])
                extended[key] = min(paid + cost, extended.get(key, math.inf))
        return extended

    def _list_rows(self) -> bool:
        """Indexes the factor at once, if it is a table that lists all it allows."""
        table = self._factor
        if not isinstance(table, Table) or table.tuples is None or table.costs[-1] != math.inf:
            return False
        split = len(self._order) - len(self._new)
        rows = table.tuples[:, [table.scope.index(x) for x in self._order]].tolist()
        for row, cost in zip(rows, table.costs.tolist(), strict=False):
            if cost != math.inf:
                self._rows[tuple(row[:split])].append((tuple(row[split:]), cost))
        return True

    def _completions(self, known: Indices) -> list[tuple[Indices, Exact]]:
        if not self._listed and known not in self._rows:
            costs = ((new, self._cost(known + new)) for new in itertools.product(*self._new))
            self._rows[known] = [(new, cost) for new, cost in costs if cost != math.inf]
        return self._rows.get(known, [])

    def _cost(self, indices: Indices) -> Exact:
        values = {x: x.domain[i] for x, i in zip(self._order, indices, strict=True)}
        return exact(self._factor.cost(tuple([values[x] for x in self._factor.scope])))


def _plan(fixed: set[Variable], factors: Sequence[Factor]) -> Iterator[_Join]:
    """Each time, of the factors on a held auxiliary, the first that brings in the fewest others.

    It ends early at a step that is too wide.
    """
    auxiliaries = [[x for x in factor.scope if x not in fixed] for factor in factors]
    users = defaultdict(list)
    for index, variables in enumerate(auxiliaries):
        for x in variables:
            users[x].append(index)
    uses_left = Counter({x: len(indices) for x, indices in users.items()})
    waiting, in_order = set(range(len(factors))), iter(range(len(factors)))
    held: dict[Variable, None] = {}
    while waiting:
        near = {index for x in held for index in users[x] if index in waiting}
        ranked = ((sum(x not in held for x in auxiliaries[index]), index) for index in near)
        chosen = min(ranked)[1] if near else next(filter(waiting.__contains__, in_order))
        waiting.remove(chosen)
        uses_left.subtract(auxiliaries[chosen])
        kept = {x: None for x in (*held, *auxiliaries[chosen]) if uses_left[x]}
        join = _Join(factors[chosen], fixed, held, kept)
        if max(join.cases, len(near)) > _WIDEST:
            return
        yield join
        held = kept
