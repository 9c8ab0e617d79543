"""Finds the chains and trees in a decomposition, and gives them the form that filters best.

An auxiliary is hidden when only tables use it: those tables may be rewritten without it. Whatever
would pass the size budget stays as it was written, which is equivalent, only weaker.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence, Set

from berge.core.errors import ModelError
from berge.core.variables import Variable
from berge.functions.base import CostFunction, Factor
from berge.functions.table import Table
from berge.solving.algebra import Algebra, OverBudget
from berge.solving.elimination import simplified, summed
from berge.solving.expand import expand_to_tables, tied_copy
from berge.solving.separators import as_chain, as_tree
from berge.structure.hypergraph import berge_cycle, components
from berge.structure.join_trees import join_path, join_tree

_MOST_TUPLES = 2**16
"""The most that fusion gives a table, unless it was written about that large."""
_LARGEST_WINDOW = 2**12
"""The most tuples that a factor of another kind may have to be turned into a table."""

Hidden = Set[Variable]


def fuse(function: CostFunction, factors: list[Factor]) -> list[Factor]:
    """Equivalent factors for `function`, which is not a factor itself."""
    if len(factors) == 1 and not isinstance(factors[0], Table):
        return factors
    tables, others = _by_kind(factors)
    hidden = _variables(tables) - _variables(others) - set(function.scope)
    fusion = _Fusion(function.scope)

    plain = [table for table in tables if hidden.isdisjoint(table.scope)]
    linked = [table for table in tables if not hidden.isdisjoint(table.scope)]
    linked = simplified(fusion.algebra, linked, hidden)
    whole = fusion.acyclic([*others, *plain, *linked], hidden)
    if whole is not None or not (hidden or others):
        return factors if whole is None else whole

    # It has cycles. Its parts may have none, and their chains may then be windows of the whole.
    fused = [*others, *(fusion.acyclic(plain, hidden) or plain)]
    for part in components([[x for x in table.scope if x in hidden] for table in linked]):
        fused += fusion.connected([linked[i] for i in part], hidden)
    return fusion.acyclic(fused, hidden - _variables(_by_kind(fused)[1])) or fused


class _Fusion:
    def __init__(self, scope: Sequence[Variable]) -> None:
        self.algebra = Algebra(_MOST_TUPLES)
        self._places = {x: place for place, x in enumerate(scope)}

    def acyclic(self, factors: Sequence[Factor], hidden: Hidden) -> list[Factor] | None:
        """Equivalent Berge-acyclic factors, budget allowing; or None if there is no join tree."""
        tree = join_tree([factor.scope for factor in factors])
        if tree is None:
            return None
        # A separator of one visible variable is as Theorem 2 wants it: the clusters end there.
        head: dict[int, int] = {}
        scopes = [set(factor.scope) for factor in factors]
        for child, parent in tree.items():
            head[child] = child
            if parent is not None:
                separator = scopes[child] & scopes[parent]
                if len(separator) > 1 or not separator.isdisjoint(hidden):
                    head[child] = head[parent]
        clusters: dict[int, list[Factor]] = {}
        for i, factor in enumerate(factors):
            clusters.setdefault(head[i], []).append(factor)
        return [part for cluster in clusters.values() for part in self._cluster(cluster, hidden)]

    def connected(self, tables: list[Table], hidden: Hidden) -> Sequence[Factor]:
        """Tables that hidden variables connect. A chain may read a variable twice, or be a ring."""
        if (fused := self.acyclic(tables, hidden)) is not None:
            return fused
        states = [x for table in tables for x in table.scope if x in hidden]
        for inner in (set(states), set(states) - {states[0]}):
            ties, opened = _with_copies(tables, inner)
            fused = self.acyclic(opened, inner) if len(ties) < len(inner) else None
            if fused is not None and len(ties) < len(inner - _variables(fused)):
                return [*ties, *fused]
        return tables

    def _cluster(self, cluster: list[Factor], hidden: Hidden) -> Sequence[Factor]:
        if len(cluster) == 1:
            return cluster
        try:
            return self._joined([self._tabulated(factor) for factor in cluster], hidden)
        except OverBudget:
            tables, others = _by_kind(cluster)
            return [*others, *(self.acyclic(tables, hidden) or tables)] if others else cluster

    def _tabulated(self, factor: Factor) -> Table:
        if isinstance(factor, Table):
            return factor
        if math.prod(len(x.domain) for x in factor.scope) > _LARGEST_WINDOW:
            raise OverBudget(f"{factor} has too many tuples for a table")
        try:
            parts = expand_to_tables(factor)
        except ModelError as error:
            raise OverBudget(str(error)) from error
        # Adding zero keeps the variables that the parts ignore, on which the join tree may rely.
        used = _variables(parts)
        zeros = [Table([x], {}) for x in factor.scope if x not in used]
        return summed(self.algebra, [*parts, *zeros], factor.scope)

    def _joined(self, tables: list[Table], hidden: Hidden) -> Sequence[Factor]:
        """Tables that have a connected join tree."""
        tables = simplified(self.algebra, tables, hidden)
        if (path := self._path(tables, hidden)) is not None:
            return [path]
        scopes = [table.scope for table in tables]
        visible = _variables(tables) - hidden
        if berge_cycle(scopes):
            tables = as_tree(self.algebra, tables, join_tree(scopes) or {})
        return self._limbs(tables, _variables(tables) - visible)

    def _path(self, tables: list[Table], hidden: Hidden) -> Factor | None:
        """One factor for the tables, if they form a join path."""
        if len(tables) == 1:
            return tables[0]
        scopes = [table.scope for table in tables]
        tree = join_tree(scopes)
        order = tree and join_path(scopes, tree)
        if not order:
            return None
        path = [tables[i] for i in order]
        visible = _variables(path) - hidden
        if len(visible) < 2:
            return summed(self.algebra, path, visible)
        # Follow the scope: that is the direction in which an automaton is deterministic.
        places = [self._places[x] for table in path for x in table.scope if x in self._places]
        forwards = not places or places[0] <= places[-1]
        return as_chain(self.algebra, path if forwards else path[::-1], hidden)

    def _limbs(self, tables: list[Table], hidden: Hidden) -> list[Factor]:
        """A Berge-acyclic tree of tables, with a chain for each stretch between its junctions."""
        tables = simplified(self.algebra, tables, hidden)
        states = [[x for x in table.scope if x in hidden] for table in tables]
        uses = Counter(x for held in states for x in held)
        inner = uses.keys() - {x for held in states for x in held if uses[x] > 2 or len(held) > 2}
        fused: list[Factor] = []
        for part in components([[x for x in held if x in inner] for held in states]):
            limb = [tables[i] for i in part]
            path = self._path(limb, inner)
            fused += limb if path is None else [path]
        return fused


def _variables(factors: Iterable[Factor]) -> set[Variable]:
    return {x for factor in factors for x in factor.scope}


def _by_kind(factors: Sequence[Factor]) -> tuple[list[Table], list[Factor]]:
    """The tables, and the rest."""
    tables = [factor for factor in factors if isinstance(factor, Table)]
    return tables, [factor for factor in factors if not isinstance(factor, Table)]


def _with_copies(tables: list[Table], hidden: Hidden) -> tuple[list[Table], list[Table]]:
    """Ties, and the tables with a tied copy of each visible variable that an earlier one has."""
    ties: list[Table] = []
    opened = []
    seen: set[Variable] = set()
    for table in tables:
        copies = {x: tied_copy(x) for x in table.scope if x in seen and x not in hidden}
        opened.append(table.on([copies[x].scope[1] if x in copies else x for x in table.scope]))
        ties += copies.values()
        seen.update(table.scope)
    return ties, opened
