"""Keywords that compare a sum with a number: knapsacks, cliques, sums, diversity and overlap."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from berge.core.variables import Variable
from berge.formats.keywords.parameters import Keyword, Parameters
from berge.functions.base import CostFunction
from berge.functions.diversity import Diversity
from berge.functions.linear import Linear
from berge.functions.overlap import Overlap
from berge.functions.total import Total

_COMPARATORS = ("==", "!=", "<=", "<", ">=", ">")


def knapsack(p: Parameters) -> CostFunction:
    capacity = _capacity(p)
    weights = p.named("weights").for_each_variable("weights", partial(p.integer, "a weight"))
    terms = [(x, 1, weight) for x, weight in zip(p.scope, weights, strict=True)]
    return Linear(p.scope, _entries(p.scope, terms), ">=", capacity)


def knapsackp(p: Parameters) -> CostFunction:
    capacity, weight = _capacity(p), partial(p.integer, "a weight")
    terms = [(x, *row) for x in p.scope for row in p.rows("weighted values", p.value, weight)]
    return Linear(p.scope, _entries(p.scope, terms), ">=", capacity)


def knapsackv(p: Parameters) -> CostFunction:
    capacity, weight = _capacity(p), partial(p.integer, "a weight")
    terms = p.named("weightedvalues").rows("weighted values", p.variable, p.value, weight)
    return Linear(p.scope, _entries(p.scope, terms), ">=", capacity)


def knapsackc(p: Parameters) -> CostFunction:
    parts = [knapsackp(p)]
    for _ in p.items("groups"):
        members = p.rows("members of a group", p.variable, p.value)
        parts.append(_at_most_one(list(dict.fromkeys(x for x, _ in members)), members))
    return Total(p.scope, parts)


def clique(p: Parameters) -> CostFunction:
    p.named("rhs").integer("the right-hand side of a clique", 1, 1)
    lists = p.named("values").for_each_variable("lists", p.values)
    return _at_most_one(p.scope, [(x, v) for x, vs in zip(p.scope, lists, strict=True) for v in vs])


def wdiverse(p: Parameters) -> CostFunction:
    distance = p.named("distance").integer("a distance")
    reference = p.named("values").for_each_variable("values", p.value)
    return Diversity(p.scope, reference, at_least=max(0, distance))


def wsum(p: Parameters) -> CostFunction:
    penalty, weight = p.shaped_metric()
    return Linear(p.scope, 1, _comparator(p), _right_side(p), weight, penalty)


def wvarsum(p: Parameters) -> CostFunction:
    penalty, weight = p.shaped_metric()
    return Linear(p.scope, [*[1] * len(_all_but_last(p)), -1], _comparator(p), 0, weight, penalty)


def wvaramong(p: Parameters) -> CostFunction:
    _, weight = p.shaped_metric()
    counted, values = _all_but_last(p), set(p.named("values").values())
    ones = [[int(value in values) for value in x.domain] for x in counted]
    return Linear(p.scope, [*ones, -1], "==", 0, weight, "constant")


def woverlap(p: Parameters) -> CostFunction:
    penalty, weight = p.shaped_metric()
    half = len(p.scope) // 2
    first, second = p.scope[:half], p.scope[half : 2 * half]
    return Overlap(first, second, _comparator(p), _right_side(p), weight, penalty, ignoring=[0])


def _entries(scope: Sequence[Variable], terms: Iterable[Sequence[Any]]) -> list[dict[int, int]]:
    """The terms of a `Linear`, from rows of a variable, a value and what it adds."""
    entries: dict[Variable, dict[int, int]] = {x: {} for x in scope}
    for x, value, weight in terms:
        if value in x.domain:
            entries[x][value] = entries[x].get(value, 0) + weight
    return list(entries.values())


def _at_most_one(scope: Sequence[Variable], members: Iterable[tuple[Any, ...]]) -> Linear:
    return Linear(scope, _entries(scope, [(x, v, 1) for x, v in dict.fromkeys(members)]), "<=", 1)


def _all_but_last(p: Parameters) -> Sequence[Variable]:
    if not p.scope:
        raise p.error("this keyword takes at least 1 variable")
    return p.scope[:-1]


def _capacity(p: Parameters) -> int:
    return p.named("capacity").integer("the capacity")


def _comparator(p: Parameters) -> str:
    return p.named("comparator").choice("a comparator", _COMPARATORS)


def _right_side(p: Parameters) -> int:
    return p.named("to").integer("the right-hand side")


KEYWORDS: dict[str, Keyword] = {
    "clique": clique,
    "knapsack": knapsack,
    "knapsackc": knapsackc,
    "knapsackp": knapsackp,
    "knapsackv": knapsackv,
    "wdiverse": wdiverse,
    "whdiverse": wdiverse,
    "wtdiverse": wdiverse,
    "woverlap": woverlap,
    "wsum": wsum,
    "wvaramong": wvaramong,
    "wvarsum": wvarsum,
}
