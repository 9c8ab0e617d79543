"""Keywords on two variables, which may have thousands of values each."""

import math
from functools import partial

import numpy as np

from berge.core.costs import Costs, Exact
from berge.core.variables import Variable
from berge.formats.keywords.parameters import Keyword, Parameters
from berge.functions.base import CostFunction
from berge.functions.difference import Band, Difference
from berge.functions.disjunctive import Disjunctive
from berge.functions.table import Table
from berge.functions.total import Total


def comparison(p: Parameters, shift: int, below: bool, above: bool) -> CostFunction:
    """x - y costs its distance from c + shift if it is `below` or `above` that, up to a limit."""
    x, y = _pair(p)
    aim, limit = p.integer("a constant") + shift, p.integer("the largest gap allowed")
    # On the side that is free, the gap is negative. A negative limit cuts into that side.
    if not below:
        bands = [Band(-math.inf, aim + min(0, limit))]
    elif not above:
        bands = [Band(aim - min(0, limit), math.inf)]
    else:
        bands = []
    if below:
        bands.append(Band(aim - limit, aim, slope=-1))
    if above:
        bands.append(Band(aim, aim + limit, slope=1))
    return Difference(x, y, bands)


def disj(p: Parameters) -> CostFunction:
    return Disjunctive(_pair(p), _durations(p), p.penalty())


def sdisj(p: Parameters) -> CostFunction:
    tasks, durations = _pair(p), _durations(p)
    lasts = [p.integer("the value that leaves a task out") for _ in tasks]
    prices = [p.penalty() for _ in tasks]
    disjunction = Disjunctive(tasks, durations, absent=lasts)
    return Total(tasks, [disjunction, *map(_leaving_out, tasks, lasts, prices)])


def _leaving_out(x: Variable, last: int, price: Exact) -> Table:
    sides = np.sign(np.arange(len(x.domain)) - last) + 1
    return Table([x], Costs.of([0, price, math.inf]).take(sides))


def _pair(p: Parameters) -> tuple[Variable, Variable]:
    if len(p.scope) != 2:
        raise p.error(f"this keyword takes 2 variables, not {len(p.scope)}")
    return p.scope[0], p.scope[1]


def _durations(p: Parameters) -> list[int]:
    return [p.integer("a duration") for _ in p.scope]


KEYWORDS: dict[str, Keyword] = {
    ">=": partial(comparison, shift=0, below=True, above=False),
    ">": partial(comparison, shift=1, below=True, above=False),
    "<=": partial(comparison, shift=0, below=False, above=True),
    "<": partial(comparison, shift=-1, below=False, above=True),
    "=": partial(comparison, shift=0, below=True, above=True),
    "disj": disj,
    "sdisj": sdisj,
}
