"""The total of every assignment, from the functions' meanings alone."""

import itertools
import math

import numpy as np

import berge
from berge.core.costs import Exact, exact
from berge.core.variables import Value


def solutions(model: berge.Model) -> dict[tuple[Value, ...], Exact]:
    """The minimised total of each solution. A function is priced once for each of its tuples."""
    network = model.network()
    totals = np.zeros([len(x.domain) for x in model.scope], object)
    for function in network.functions:
        own = [x for x in model.scope if x in set(function.scope)]
        places = [list(map(id, own)).index(id(x)) for x in function.scope]
        costs = [
            exact(function.cost(tuple(values[i] for i in places)))
            for values in itertools.product(*(x.domain for x in own))
        ]
        shape = [len(x.domain) if x in set(own) else 1 for x in model.scope]
        totals += np.array(costs, object).reshape(shape)
    every = zip(itertools.product(*(x.domain for x in model.scope)), totals.flat, strict=True)
    return {values: total for values, total in every if total < network.cutoff}


def total(model: berge.Model, values: tuple[Value, ...] | None) -> Exact:
    """Minimised, and infinite for what is no solution."""
    if values is None:
        return math.inf
    network = model.network()
    return network.total(network.costs(dict(zip(model.scope, values, strict=True))))
