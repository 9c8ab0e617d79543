"""Several solutions: the best ones, and good ones that are far apart.

Each sequence ends with an outcome that has no assignment if, and only if, a limit cut it short.
"""

import heapq
import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from berge.core.costs import MAX_DIGITS, Exact
from berge.core.variables import Variable
from berge.functions.linear import Linear
from berge.solving.run import Assignment, Outcome, Run

_TINY = Fraction(1, 10**MAX_DIGITS)
_MOST_SOLVES = 20
"""A whole solve has the strongest bounds, but each one must refute all the solutions before it."""


def apart(
    run: Run, count: int, distance: int, scope: Sequence[Variable], ceiling: Exact = math.inf
) -> Iterator[Outcome]:
    """Each is the best that differs from all before it on `distance` variables of the scope."""
    extra: list[Linear] = []
    floor: Exact = -math.inf  # no further solution costs less
    first: Outcome | None = None
    nodes = 0
    for _ in range(count):
        step = replace(_after(run, nodes), extra=extra, target=floor if extra else None)
        outcome = step.solve()
        nodes += outcome.nodes
        first = first or outcome
        floor = max(floor, outcome.bound)
        if floor == math.inf or floor > ceiling:
            return
        stop = None if outcome.cost == floor else outcome.stopped_by
        if outcome.assignment is not None and outcome.cost <= ceiling:
            yield replace(outcome, bound=first.bound, nodes=nodes, stopped_by=stop)
        if stop or outcome.assignment is None:
            yield Outcome(stopped_by=stop)
            return
        if len(scope) < distance:
            return
        extra.append(_away_from(outcome.assignment, scope, distance))


def best(run: Run, count: int, ceiling: Exact) -> Iterator[Outcome]:
    """In order of cost. The first come from whole solves, and the rest from one enumeration."""
    given = []
    for outcome in apart(run, min(count, _MOST_SOLVES), 1, run.network.variables, ceiling):
        yield outcome
        given.append(outcome)
    if len(given) == _MOST_SOLVES < count and not given[-1].stopped_by:
        yield from _next_best(_after(run, given[-1].nodes), given, count - len(given), ceiling)


def _next_best(run: Run, given: list[Outcome], count: int, ceiling: Exact) -> Iterator[Outcome]:
    seen, last = [outcome.assignment for outcome in given], given[-1]
    held: list[tuple[Exact, int, Outcome]] = []  # a heap, with the dearest on top
    arrival = itertools.count(0, -1)
    stop, nodes = None, last.nodes

    def wanted() -> Exact:
        return ceiling if len(held) < count else -held[0][0] - _TINY

    for outcome in run.enumerate(wanted):
        stop, nodes = outcome.stopped_by, max(nodes, last.nodes + outcome.nodes)
        if outcome.assignment is None or outcome.assignment in seen:
            continue
        heapq.heappush(held, (-outcome.cost, next(arrival), outcome))
        if len(held) > count:
            heapq.heappop(held)
        if wanted() < last.cost:
            break
    for *_, outcome in sorted(held, reverse=True):
        doubt = None if outcome.cost == last.cost else stop
        yield replace(outcome, bound=last.bound, nodes=nodes, stopped_by=doubt)
    if stop:
        yield Outcome(stopped_by=stop)


def _after(run: Run, nodes: int) -> Run:
    """The run with what is left of its node limit."""
    if (limit := run.options.node_limit) is None:
        return run
    return replace(run, options=replace(run.options, node_limit=max(0, limit - nodes)))


def _away_from(assignment: Assignment, scope: Sequence[Variable], distance: int) -> Linear:
    # Variables that share a mapping share its row.
    agreeing = {assignment[x]: {assignment[x]: 1} for x in scope}
    return Linear(scope, [agreeing[assignment[x]] for x in scope], "<=", len(scope) - distance)
