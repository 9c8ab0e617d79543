"""Brute force: the slow, obvious answers that the solver is compared with."""

import functools
import itertools
import math
from contextlib import contextmanager
from unittest import mock

from berge.core.costs import exact, plain
from berge.solving.options import TECHNIQUES, Options


def all_but(*kept):
    """What to switch off so that no other technique can answer for the one under test."""
    return [name for name in TECHNIQUES if name not in kept]


@contextmanager
def short_turns(grain):
    """Engines take turns of this much work, so that threads share even a small search."""
    native = Options.native

    def finer(self):
        options = native(self)
        options.grain = grain
        return options

    with mock.patch.object(Options, "native", finer):
        yield


def totals(model):
    """The minimised total of every assignment, by its tuple of values."""
    network = model.network()
    prices = [_price(function, network.variables) for function in network.functions]
    return {
        values: network.total([price(values) for price in prices])
        for values in itertools.product(*(x.domain for x in model.scope))
    }


def _price(function, variables):
    """Its cost in an assignment of all the variables. Its meaning is asked once for each tuple."""
    place = {x: index for index, x in enumerate(variables)}
    places = [place[x] for x in function.scope]
    cost = functools.cache(lambda own: exact(function.cost(own)))
    return lambda values: cost(tuple([values[index] for index in places]))


def optimum(model):
    """The best total and an assignment that has it, or (None, None)."""
    values, best = min(totals(model).items(), key=lambda item: item[1])
    if best == math.inf:
        return None, None
    return plain(-best if model.maximize else best), values


def assert_solves(model, **options):
    """The solver proves what brute force finds, and excludes the optimum at no step."""
    best, values = optimum(model)
    result = model.solve(audit=values, **options)
    assert result.status == ("infeasible" if best is None else "optimal")
    assert result.cost == result.bound == best
    if best is not None:
        assert model.evaluate(result).cost == best
    return result


def assert_agrees_with_branch_and_bound(model, **options):
    """For models too large to enumerate."""
    reference = model.solve(consistency="edac")
    result = model.solve(audit=reference if reference.solution else None, **options)
    assert (result.status, result.cost) == (reference.status, reference.cost)
