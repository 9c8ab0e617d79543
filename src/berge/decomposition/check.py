"""Compares a global's decomposition with its meaning (Definition 1)."""

import itertools
import math
import random
from collections.abc import Iterator, Sequence

from berge.core.costs import Exact, exact, plain
from berge.core.errors import ModelError
from berge.core.variables import Value, Variable
from berge.decomposition.minimum import Minimum, as_model, solved
from berge.functions.base import CostFunction, Factor
from berge.functions.table import Table
from berge.solving.expand import expand, expand_to_tables

Assignment = dict[Variable, Value]

# Uniform samples of a long hard rule are all forbidden, and so prove little. The solver supplies
# some assignments that the decomposition allows, and the samples wander from there.
_ORIGINS, _NODES = 4, 200


def check_decomposition(function: CostFunction, *, samples: int = 1000, seed: int = 0) -> int:
    """Raises ModelError, with a counter-example, if a decomposition differs from `function.cost`.

    It checks the decomposition, the monolithic form if there is one, and the plain tables that
    the decomposition comes down to. It tries every assignment if there are at most `samples`, and
    otherwise about that many, drawn from `seed`. Returns how many it tried.
    """
    if not isinstance(function, CostFunction):
        raise ModelError(f"function must be a cost function, not {function!r}")
    if not isinstance(samples, int) or samples < 1:
        raise ModelError(f"samples must be a whole number, 1 or more, not {samples!r}")
    factors = expand(function)
    forms: dict[str, Sequence[Factor]] = {"its decomposition": factors}
    whole = expand(function, monolithic=True)
    if list(map(type, whole)) != list(map(type, factors)) or function.monolithic():
        forms["its monolithic form"] = whole
    if not all(isinstance(factor, Table) for factor in factors):
        forms["its decomposition into tables"] = expand_to_tables(function)
    minima = {name: Minimum(function.scope, form) for name, form in forms.items()}

    tried = set()
    for assignment in _assignments(function, factors, samples, random.Random(seed)):
        values = tuple([assignment[x] for x in function.scope])
        if values in tried:
            continue
        tried.add(values)
        meant = _meaning(function, assignment)
        for name, minimum in minima.items():
            if (found := minimum(values)) != meant:
                shown = ", ".join(f"{x}={value!r}" for x, value in assignment.items())
                raise ModelError(
                    f"{function} costs {_shown(meant)} by its meaning but {_shown(found)} by "
                    f"{name}, for {shown or 'the empty assignment'}"
                )
    return len(tried)


def _meaning(function: CostFunction, assignment: Assignment) -> Exact:
    values = tuple([assignment[x] for x in function.scope])
    return exact(function.cost(values), f"what {type(function).__name__}.cost returns")


def _shown(cost: Exact) -> object:
    try:
        return plain(cost)
    except ModelError:  # a fraction such as 1/3
        return cost


def _assignments(
    function: CostFunction, factors: Sequence[Factor], samples: int, rng: random.Random
) -> Iterator[Assignment]:
    variables = list(dict.fromkeys(function.scope))
    if math.prod(len(x.domain) for x in variables) <= samples:
        for values in itertools.product(*(x.domain for x in variables)):
            yield dict(zip(variables, values, strict=True))
        return
    allowed = list(_solutions(variables, factors, rng))
    yield from allowed
    for count in range(samples - len(allowed)):
        walking = allowed and count % 2
        sample = _changed(rng.choice(allowed), rng) if walking else _drawn(variables, rng)
        if _meaning(function, sample) != math.inf:
            allowed.append(sample)
        yield sample


def _solutions(
    variables: Sequence[Variable], factors: Sequence[Factor], rng: random.Random
) -> Iterator[Assignment]:
    for _ in range(_ORIGINS):
        model, twins = as_model(variables, factors)
        for x in variables:
            model.add(Table([twins[x]], [rng.randrange(4) for _ in x.domain]))
        result = solved(model, node_limit=_NODES + len(twins), gap=0.5)
        if result.solution is not None:
            yield {x: result[twins[x]] for x in variables}


def _drawn(variables: Sequence[Variable], rng: random.Random) -> Assignment:
    """Often with long runs or with one value prevailing, which take counters to their limits."""
    repeating, favouring = rng.choice([0, 0.5, 0.9]), rng.choice([0, 0, rng.random(), 1])
    favourite = previous = rng.choice(rng.choice(variables).domain.values)
    assignment = {}
    for x in variables:
        if rng.random() < favouring:
            previous = favourite
        elif rng.random() >= repeating:
            previous = rng.choice(x.domain.values)
        index = x.domain.find(previous)
        assignment[x] = rng.choice(x.domain.values) if index is None else x.domain[index]
    return assignment


def _changed(assignment: Assignment, rng: random.Random) -> Assignment:
    changed = rng.choices(list(assignment), k=rng.choice([1, 1, 2, 3]))
    return assignment | {x: rng.choice(x.domain.values) for x in changed}
