"""Subproblems, and the tree of those that are still open.

Variables and values are known by their places in the user's model, so a subproblem means the same
to any process and any release.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from berge.core.costs import Exact


class Decision(NamedTuple):
    """Keeps the values of a variable that lie from `first` to `last`, or those that do not."""

    variable: int
    first: int
    last: int
    inside: bool


@dataclass(frozen=True)
class Subproblem:
    decisions: tuple[Decision, ...] = ()
    bound: Exact = -math.inf
    """None of its solutions costs less, of those that beat the best one known."""
    seconds: float = 0.0
    """Spent on it so far, without an end."""

    def holds(self, values: Sequence[int]) -> bool:
        """Whether the decisions allow these value indices, in which -1 is unknown."""
        return all(
            values[x] < 0 or (first <= values[x] <= last) == inside
            for x, first, last, inside in self.decisions
        )


@dataclass(eq=False)
class Node:
    subproblem: Subproblem
    parent: Node | None = None
    children: list[Node] = field(default_factory=list)
    """Those that are still open."""
    closed: bool = False
    divisible: bool = True


class Frontier:
    """The open subproblems. Between them they hold every solution that beats the best one.

    One that has been split stays above its pieces, since a search of it may still be running. It
    is closed by that search or by theirs, whichever ends first.
    """

    def __init__(self, subproblems: Sequence[Subproblem]) -> None:
        self.root = Node(Subproblem())
        self._leaves = {self.root: None}
        if len(subproblems) == 1 and not subproblems[0].decisions:
            self.root.subproblem = subproblems[0]
        else:
            self.split(self.root, subproblems)

    def __iter__(self) -> Iterator[Node]:
        return iter(self._leaves)

    def __len__(self) -> int:
        return len(self._leaves)

    @property
    def bound(self) -> Exact:
        return min((node.subproblem.bound for node in self), default=math.inf)

    def raise_bound(self, node: Node, bound: Exact) -> None:
        if bound > node.subproblem.bound:
            node.subproblem = replace(node.subproblem, bound=bound)
            for child in node.children:
                self.raise_bound(child, bound)

    def split(self, node: Node, pieces: Iterable[Subproblem]) -> None:
        """Puts `pieces` in the place of a leaf. They come first, in case Ctrl-C comes between."""
        floor = node.subproblem.bound
        node.children = [Node(replace(p, bound=max(p.bound, floor)), node) for p in pieces]
        self._leaves.update(dict.fromkeys(node.children))
        if node.children:
            del self._leaves[node]
        else:
            self.close(node)

    def close(self, node: Node) -> None:
        if node.closed:
            return
        while node.parent and len(node.parent.children) == 1:
            node = node.parent
        if node.parent:
            node.parent.children.remove(node)
        below = [node]
        for each in below:
            below += each.children
            each.closed = True
            self._leaves.pop(each, None)

    def prune(self, cost: Exact) -> None:
        """Closes those that cannot beat a solution of this cost."""
        for node in [node for node in self if node.subproblem.bound >= cost]:
            self.close(node)
