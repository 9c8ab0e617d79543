"""The keywords for a spanning tree, a maximum and a nested problem."""

import math
from fractions import Fraction

from berge.core.costs import Exact
from berge.core.variables import Variable
from berge.decomposition.nested import Nested
from berge.formats.keywords.parameters import Keyword, Parameters
from berge.functions.base import CostFunction
from berge.functions.maximum import Maximum
from berge.functions.spanning_tree import SpanningTree
from berge.functions.table import Table
from berge.functions.total import Total


def spanning_tree(p: Parameters) -> CostFunction:
    return SpanningTree(p.scope)


def maximum(p: Parameters) -> CostFunction:
    default = p.named("defaultcost").penalty()
    costs: dict[Variable, dict[int, Exact]] = {x: {} for x in p.scope}
    for x, value, cost in p.named("tuples").rows("priced values", p.variable, p.value, p.penalty):
        if value in x.domain:
            costs[x][value] = cost
    return Maximum(p.scope, list(costs.values()), default)


def nested(p: Parameters) -> CostFunction:
    model, low, high = p.nested()
    inner, outer = ([len(x.domain) for x in scope] for scope in (model.scope, p.scope))
    if inner != outer:
        raise p.error(f"the inner problem has the domain sizes {inner}, but the scope has {outer}")
    p.use_domains([x.domain for x in model.scope])
    if low >= high:
        return Total(p.scope, [Table([], math.inf)])
    most = None if high == math.inf else high - Fraction(1, 10**p.precision)
    return Nested(p.scope, model, at_least=low, at_most=most)


KEYWORDS: dict[str, Keyword] = {
    "MST": spanning_tree,
    "smstdp": spanning_tree,
    "max": maximum,
    "smaxdp": maximum,
    "cfnconstraint": nested,
    "wcsp": nested,
}
