"""Glushkov's construction: an automaton with one state for each occurrence of a symbol.

It has no empty transitions, so costs of either sign need no closure.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from berge.automata.graph import Graph, Move
from berge.core.costs import Exact
from berge.core.limits import Limits

# Each position that the limit allows brings room for so many links, and so many labelled moves.
_LINKS = 10
_MOVES = 100


@dataclass(frozen=True)
class Fragment:
    """A part of a pattern: where a match may enter, and at what cost, and where it may leave."""

    first: list[tuple[int, Exact]] = field(default_factory=list)
    last: list[int] = field(default_factory=list)
    nullable: bool = True

    def priced(self, cost: Exact) -> "Fragment":
        return replace(self, first=[(position, paid + cost) for position, paid in self.first])


class Positions:
    """The fragments of one pattern, built from left to right."""

    def __init__(self, symbols: int, limits: Limits) -> None:
        self._symbols, self._limits = symbols, limits
        self._sets: dict[frozenset[int], frozenset[int]] = {}
        self._members = 0
        self._reads: list[frozenset[int]] = []
        self._links: list[tuple[int, int, Exact]] = []

    def mark(self) -> tuple[int, int]:
        """Where the next fragment begins. `repeat` copies all that is made after a mark."""
        return len(self._reads), len(self._links)

    def symbol(self, reads: frozenset[int]) -> Fragment:
        self._make_room(1, 0)
        if reads not in self._sets:
            self._sets[reads] = reads
            self._members += len(reads)
            # However large the domain, a few classes may span it.
            self._check((self._members - _LINKS * self._symbols) // _MOVES)
        self._reads.append(self._sets[reads])
        return Fragment([(len(self._reads) - 1, 0)], [len(self._reads) - 1], False)

    def either(self, choices: Sequence[Fragment]) -> Fragment:
        return Fragment(
            [entry for choice in choices for entry in choice.first],
            [position for choice in choices for position in choice.last],
            any(choice.nullable for choice in choices),
        )

    def then(self, head: Fragment, tail: Fragment) -> Fragment:
        self._link(head, tail)
        return Fragment(
            head.first + tail.first if head.nullable else head.first,
            head.last + tail.last if tail.nullable else tail.last,
            head.nullable and tail.nullable,
        )

    def repeat(
        self, body: Fragment, mark: tuple[int, int], least: int, most: int | None
    ) -> Fragment:
        """From `least` to `most` matches of `body`, the latest fragment. None is no limit."""
        if most == 0 or not body.first:
            return Fragment()
        # Empty matches cost nothing, so leaving them out of the count changes no word's cost.
        least = 0 if body.nullable else least
        reads, links = self._reads[mark[0] :], self._links[mark[1] :]
        last, previous = list(body.last) if least <= 1 else [], body
        for count in range(2, (max(least, 1) if most is None else most) + 1):
            self._make_room(len(reads), len(links))
            shift = len(self._reads) - mark[0]
            self._reads += reads
            self._links += [(p + shift, q + shift, cost) for p, q, cost in links]
            copy = Fragment([(p + shift, c) for p, c in body.first], [p + shift for p in body.last])
            self._link(previous, copy)
            previous = copy
            if count >= least:
                last += copy.last
        if most is None:
            self._link(previous, previous)
        return Fragment(body.first, last, least == 0)

    def graph(self, whole: Fragment) -> tuple[Graph, list[int]]:
        """The automaton, which reads classes of like symbols; and the class of each symbol."""
        sets = list(self._sets)
        memberships: list[list[int]] = [[] for _ in range(self._symbols)]
        for index, reads in enumerate(sets):
            for symbol in reads:
                memberships[symbol].append(index)
        numbers: dict[tuple[int, ...], int] = {}
        classes = [numbers.setdefault(tuple(each), len(numbers)) for each in memberships]
        labels = {reads: sorted({classes[symbol] for symbol in reads}) for reads in sets}

        start = len(self._reads)
        links = [*self._links, *((start, position, cost) for position, cost in whole.first)]
        self._check(sum(len(labels[self._reads[target]]) for _, target, _ in links) // _MOVES)
        moves: list[list[Move]] = [[] for _ in range(start + 1)]
        for source, target, cost in links:
            moves[source] += [(label, target, cost) for label in labels[self._reads[target]]]
        ends: dict[int, Exact] = dict.fromkeys(whole.last + [start] * whole.nullable, 0)
        return Graph({start: 0}, moves, ends), classes

    def _link(self, head: Fragment, tail: Fragment) -> None:
        self._make_room(0, len(head.last) * len(tail.first))
        self._links += [(p, q, cost) for p in head.last for q, cost in tail.first]

    def _make_room(self, positions: int, links: int) -> None:
        self._check(max(len(self._reads) + positions, (len(self._links) + links) // _LINKS))

    def _check(self, size: int) -> None:
        self._limits.check("pattern", size, "written out, the pattern")
