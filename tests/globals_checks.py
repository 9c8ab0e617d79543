"""What is asked of each global that is filtered by a flow or over a DAG."""

import itertools
import math

from hypothesis import settings
from networks import costs, scope, table
from oracle import assert_solves, optimum

import berge
from berge.core.costs import exact

fewer = settings(max_examples=settings().max_examples // 4)
LEVELS = ["nc", "ac", "tdac", "edac", "vac", "auto"]
EXACT_LEVELS = ["tdac", "edac", "vac"]
WEIGHTS = {
    "small": [None, 0, 1, 1, 2, 5],
    "hard": [None],
    "signed": [None, 1, 3],
    "decimal": [None, 0.1, 1.25, 2],
    "steep": [None, 1, 1000, 10**9],
    "huge": [None, 1, 2**51 + 1],
}


def variables(rng, model, size):
    """With values in different orders, and some fixed."""
    if rng.random() < 0.3:
        return list(model.variables("x", size, rng.randint(1, 3)))
    return [
        model.variable(f"x{i}", rng.sample(range(4), rng.choice([1, 2, 2, 3, 3])))
        for i in range(size)
    ]


def words(function):
    return itertools.product(*(x.domain for x in function.scope))


def priced(weight, amount):
    return 0 if amount == 0 else math.inf if weight is None else exact(weight) * amount


def least_total(tables, fixed):
    """The minimum over the auxiliaries, by eliminating them from dictionaries of finite costs."""
    parts = []
    for each in tables:
        free = list(dict.fromkeys(x for x in each.scope if x not in fixed))
        rows = {}
        for values in itertools.product(*(x.domain for x in free)):
            given = fixed | dict(zip(free, values, strict=True))
            if (cost := each.cost([given[x] for x in each.scope])) != math.inf:
                rows[values] = cost
        parts.append((free, rows))
    held, best = [], {(): 0}
    while parts:
        parts.sort(key=lambda part: sum(x not in held for x in part[0]), reverse=True)
        free, rows = parts.pop()
        needed = [x for x in dict.fromkeys(held + free) if any(x in other for other, _ in parts)]
        joined = {}
        for (old, cost), (new, extra) in itertools.product(best.items(), rows.items()):
            given = dict(zip(held, old, strict=True))
            if all(given.setdefault(x, a) == a for x, a in zip(free, new, strict=True)):
                key = tuple(given[x] for x in needed)
                joined[key] = min(joined.get(key, math.inf), cost + extra)
        held, best = needed, joined
    return best.get((), math.inf)


def tables_of(function):
    if isinstance(function, berge.Table):
        return [function]
    return [each for part in function.decompose() for each in tables_of(part)]


def assert_decomposes(rng, function, arity):
    """Definition 1, down to explicit tables, on a few assignments of distinct variables."""
    tables = tables_of(function)
    assert all(len(each.scope) <= arity for each in tables)
    every = list(words(function))
    cheapest = min(every, key=function.cost)
    for word in [cheapest, *rng.sample(every, min(3, len(every)))]:
        fixed = dict(zip(function.scope, word, strict=True))
        assert least_total(tables, fixed) == function.cost(word)


def assert_bound_is_optimum(rng, make, level, **options):
    """One global and unary costs: exact marginals leave nothing to search for."""
    palette = rng.choice(list(WEIGHTS))
    model = berge.Model(maximize=rng.random() < 0.2)
    xs = variables(rng, model, rng.randint(0, 5))
    model.add(make(rng, rng.sample(xs, len(xs)), palette))
    cost = costs(rng, palette)
    for x in xs:
        model.add(table(rng, cost, [x]))
    best, _ = optimum(model)
    bound = model.bound(level, **options)
    assert abs(bound) == math.inf if best is None else bound == best


def assert_search_is_exact(rng, makers, level, **options):
    """Overlapping globals and tables, with repeated variables now and then."""
    palette = rng.choice(list(WEIGHTS))
    model = berge.Model(maximize=rng.random() < 0.2)
    xs = variables(rng, model, rng.randint(1, 5))
    for _ in range(rng.randint(1, 3)):
        model.add(rng.choice(makers)(rng, scope(rng, xs, rng.randint(0, 6)), palette))
    cost = costs(rng, palette, forbidding=rng.choice([0, 0, 0.05]))
    for arity in [1] * 6 + [2] * rng.randint(0, 3):
        model.add(table(rng, cost, scope(rng, xs, arity)))
    without = [name for name in ("decoding", "best-first") if rng.random() < 0.5]
    assert_solves(model, consistency=level, without=without, **options)
