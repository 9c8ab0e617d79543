"""The order along which directional consistency moves costs."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from berge.core.variables import Variable
from berge.functions.base import Factor
from berge.functions.chain import Chain
from berge.structure.hypergraph import berge_cycle
from berge.structure.orders import Tree, common_order, interleaved, is_monotone

Indices = Mapping[Variable, int]
Decompositions = Sequence[Sequence[Factor]]


def numbering(variables: Iterable[Variable], decompositions: Decompositions) -> Indices:
    """An index for each of `variables`, and then for each auxiliary."""
    used = [factor.scope for factors in decompositions for factor in factors]
    distinct = dict.fromkeys(chain(variables, *used))
    return dict(zip(distinct, range(len(distinct)), strict=True))


def directional_order(indices: Indices, decompositions: Decompositions) -> list[int]:
    """Every variable's index, once. Costs move towards the end.

    A chain gives full supports to any of its variables, so no order weakens it; but sweeps that
    follow it from end to end take linear time.
    """
    linking = _linking(decompositions)
    trees = _trees(indices, linking)
    paths = [
        list(map(indices.__getitem__, factor.scope))
        for factors in linking
        for factor in factors
        if len(factor.scope) > 2 and isinstance(factor, Chain)
    ]
    declared = list(reversed(range(len(indices))))
    if not trees and all(map(is_monotone, paths)):
        return declared
    return common_order(declared, trees, paths)


def completed_order(
    indices: Indices, decompositions: Decompositions, order: Sequence[Variable]
) -> list[int]:
    """The variables of `order` as it has them, and the others where they suit."""
    fixed = [indices[x] for x in order]
    free = sorted(set(indices.values()).difference(fixed), reverse=True)
    return interleaved(fixed, free, _trees(indices, _linking(decompositions))) if free else fixed


def _linking(decompositions: Decompositions) -> Decompositions:
    """Leaves out the lone unary functions, which most models have one of for each variable."""
    return [factors for factors in decompositions if len(factors) != 1 or len(factors[0].scope) > 1]


def _trees(indices: Indices, decompositions: Decompositions) -> list[Tree]:
    """The whole network if it is Berge-acyclic, and otherwise each decomposition that is."""

    def tree(factors: Sequence[Factor]) -> Tree | None:
        scopes = [factor.scope for factor in factors if len(factor.scope) > 1]
        too_dense = sum(map(len, scopes)) - len(scopes) >= len(indices)
        if len(scopes) < 2 or too_dense or berge_cycle(scopes):
            return None
        return [[indices[x] for x in scope] for scope in scopes]

    if whole := tree([factor for factors in decompositions for factor in factors]):
        return [whole]
    return [found for factors in decompositions if len(factors) > 1 and (found := tree(factors))]
