"""Keywords that bound how often each value occurs, with the hard `alldiff` among them."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from berge.core.costs import Exact
from berge.core.variables import Domain, Value, Variable
from berge.formats.keywords.counting import among, balance, halves, require_hard
from berge.formats.keywords.parameters import Keyword, Parameters
from berge.functions.alldifferent import AllDifferent
from berge.functions.base import CostFunction
from berge.functions.cardinality import GlobalCardinality
from berge.functions.table import Table
from berge.functions.total import Total

Bounds = Mapping[Value, Sequence[Any]]
"""For each value its least and greatest count, and perhaps a weight for each."""


def alldiff(p: Parameters) -> CostFunction:
    value = _by_name(p)
    with p.to_end_of_line() as more:
        excepted = {value() for _ in p.named("exceptedvalues").items("excepted values")}
        deltas = _deltas(p, value) if more() else {}
    rule = AllDifferent(p.scope, ignoring=excepted)
    return _with_deltas(rule, deltas, lambda v: len(p.scope) if v in excepted else 1)


def gcc(p: Parameters) -> CostFunction:
    value = _by_name(p)
    with p.to_end_of_line() as more:
        bounds = _bounds(p, value)
        deltas = _deltas(p, value) if more() else {}
    needed = sum(least for least, _ in bounds.values())

    def capacity(v: Value) -> int:
        least, most = bounds.get(v, (0, len(p.scope)))
        return int(min(most, len(p.scope) - needed + least) if needed else most)

    return _with_deltas(_cardinality(p.scope, bounds, math.inf), deltas, capacity)


def sgcc(p: Parameters) -> CostFunction:
    metric, weight = p.metric("var", "dec", "wdec")
    bounds = _bounds(p, p.value, *[p.penalty] * (2 if metric == "wdec" else 0))
    return _cardinality(p.scope, bounds, weight, "variables" if metric == "var" else "values")


def sgccdp(p: Parameters) -> CostFunction:
    _, weight = p.metric("var")
    return _cardinality(p.scope, _bounds(p, p.value), weight)


def sgcckp(p: Parameters) -> CostFunction:
    require_hard(p, "hard")
    return _cardinality(p.scope, _bounds(p, p.value), math.inf)


def wgcc(p: Parameters) -> CostFunction:
    penalty, weight = p.shaped_metric()
    return _shaped(p.scope, _bounds(p, p.value), weight, penalty)


def wsamegcc(p: Parameters) -> CostFunction:
    penalty, weight = p.shaped_metric()
    lists, bounds = halves(p), _bounds(p, p.value)
    counts = [_shaped(half, bounds, weight, penalty) for half in lists]
    return Total(p.scope, [balance(*lists, weight, penalty), *counts])


def _bounds(p: Parameters, value: Callable[[], Value], *weights: Callable[[], Exact]) -> Bounds:
    rows = p.named("bounds").rows("bounded values", value, p.count, p.count, *weights)
    bounds = {row[0]: row[1:] for row in rows}
    if len(bounds) < len(rows):
        raise p.error("the bounds list a value twice")
    return bounds


def _cardinality(
    scope: Sequence[Variable], bounds: Bounds, weight: Exact, measure: str = "values"
) -> CostFunction:
    if any(least > most for least, most, *_ in bounds.values()):
        return Total(scope, [Table([], math.inf)])
    return GlobalCardinality(scope, bounds, weight, measure=measure)


def _shaped(scope: Sequence[Variable], bounds: Bounds, weight: Exact, penalty: str) -> CostFunction:
    """Here bounds that cross forbid nothing: the count pays for the one that is further away."""
    proper = {v: (least, most) for v, (least, most) in bounds.items() if least <= most}
    rule = GlobalCardinality(scope, proper, weight, penalty=penalty)
    crossed = [
        among(scope, [v], least, most, weight, penalty)
        for v, (least, most) in bounds.items()
        if v not in proper
    ]
    return Total(scope, [rule, *crossed]) if crossed else rule


def _by_name(p: Parameters) -> Callable[[], Value]:
    """Has the scope compared by the names of its values. Returns the reader of such a value."""
    domains = [x.domain for x in p.originals]
    if any(isinstance(domain[0], str) for domain in domains):
        names = {d: Domain([v if isinstance(v, str) else f"v{v}" for v in d]) for d in set(domains)}
        domains = [names[domain] for domain in domains]
    p.use_domains(domains)

    def value() -> Value:
        index = p.value()
        return next((domain[index] for domain in domains if index < len(domain)), index)

    return value


def _deltas(p: Parameters, value: Callable[[], Value]) -> dict[Value, Exact]:
    deltas: dict[Value, Exact] = {}
    rows = p.named("deltacosts").rows("delta costs", value, partial(p.cost, "a delta cost"))
    for v, delta in rows:
        if delta == math.inf:
            raise p.error("a delta cost must be finite")
        deltas[v] = deltas.get(v, 0) + delta
    return deltas


def _with_deltas(
    rule: CostFunction, deltas: Mapping[Value, Exact], capacity: Callable[[Value], int]
) -> CostFunction:
    """Adds the price of the capacity left unused, which toulbar2 saves after propagation."""
    if not any(deltas.values()):
        return rule
    unused = Table([], sum(delta * capacity(v) for v, delta in deltas.items()))
    used = [Table([x], lambda v: -deltas.get(v, 0)) for x in rule.scope]
    return Total(rule.scope, [rule, unused, *used])


KEYWORDS: dict[str, Keyword] = {
    "alldiff": alldiff,
    "gcc": gcc,
    "sgcc": sgcc,
    "sgccdp": sgccdp,
    "sgcckp": sgcckp,
    "wgcc": wgcc,
    "wsamegcc": wsamegcc,
}
