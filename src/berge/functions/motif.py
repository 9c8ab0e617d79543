"""Words that must not occur in a sequence, or cost each time they do."""

import functools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from berge.automata.automaton import Automaton
from berge.automata.graph import Move, explore
from berge.automata.minimise import minimised
from berge.core import costs
from berge.core.costs import Exact, Number
from berge.core.errors import ModelError
from berge.core.limits import Limits
from berge.core.variables import Scope, Value, Variable, limits_of, values_of
from berge.functions.base import CostFunction
from berge.functions.count_limits import (
    CountLimits,
    LimitArguments,
    chosen_values,
    one_of_each_domain,
)
from berge.functions.regular import chain_of

_Word = tuple[frozenset[Value], ...]
"""The values that match at each place."""
_Begun = frozenset[tuple[int, int]]
"""The words that the latest values begin, and how many of their places are matched."""


class Motif(CostFunction):
    """No motif occurs in the sequence, or each occurrence costs `weight`.

    Occurrences may overlap, and all count. One that an end of the sequence cuts short does not.

    Args:
        motifs: a list of motifs, or a mapping from each to its own price (None forbids). A motif
            is a sequence, and each of its places a value or a collection of values. Text stands
            for its words if it has spaces, and otherwise for its letters.
        at_least: with this and the other arguments of `Among`, the number of occurrences of all
            the motifs together is limited as `Among` limits a count.
    """

    def __init__(
        self,
        scope: Scope,
        motifs: str | Iterable[Any] | Mapping[Any, Number | None],
        *,
        at_least: int | None = None,
        at_most: int | None = None,
        weight: Number | None = None,
        under_weight: Number | None = None,
        over_weight: Number | None = None,
        penalty: str = "linear",
        hard_at_least: int | None = None,
        hard_at_most: int | None = None,
    ) -> None:
        super().__init__(scope)
        if not isinstance(motifs, Iterable):
            raise ModelError(f"motifs must be a list or a mapping, not {motifs!r}")
        limits = LimitArguments(
            at_least,
            at_most,
            hard_at_least,
            hard_at_most,
            (weight, under_weight, over_weight),
            penalty,
        )
        kinds = one_of_each_domain(self.scope)
        self._prices: dict[_Word, Exact] = {}
        for motif in [motifs] if isinstance(motifs, str) else motifs:
            word = self._word(motif, kinds)
            price = motifs[motif] if isinstance(motifs, Mapping) else 0
            price = costs.penalty(price, f"the price of {motif!r}")
            self._prices[word] = self._prices.get(word, 0) + price
        if at_least is None and at_most is None:
            if isinstance(motifs, Mapping):
                if limits.weighted:
                    raise ModelError("a mapping holds the prices, so a weight needs a limit")
                limits = limits._replace(at_least=hard_at_least or 0)
            elif limits.weighted or all(limit is None for limit in limits.limits):
                limits = limits._replace(at_most=hard_at_least or 0)
        self._limits = CountLimits.read(limits)

    def _word(self, motif: Any, kinds: Sequence[Variable]) -> _Word:
        if isinstance(motif, str) and " " in motif:
            motif = motif.split()
        elif isinstance(motif, str) and any(motif in x.domain for x in kinds):
            motif = [motif]
        if not isinstance(motif, Iterable) or isinstance(motif, set | frozenset):
            raise ModelError(
                f"a motif must be a sequence, not {motif!r}; a single one goes in a list too"
            )
        word = tuple([chosen_values(kinds, place) for place in motif])
        if not word:
            raise ModelError("a motif is empty")
        return word

    def cost(self, values: Sequence[Value]) -> Exact:
        marks = {value: bytearray(len(values) // 8 + 1) for value in set(values)}
        for i, value in enumerate(values):
            marks[value][i // 8] |= 1 << i % 8
        places = {value: int.from_bytes(bits, "little") for value, bits in marks.items()}
        paid: list[Exact] = []
        count = 0
        for word, price in self._prices.items():
            starts = -1
            for offset, matching in enumerate(word):
                starts &= sum(places.get(value, 0) for value in matching) >> offset
            if starts:
                paid.append(price * starts.bit_count())
                count += starts.bit_count()
        paid += [self._limits.shortfall(count), self._limits.excess(count)]
        return math.inf if math.inf in paid else sum(paid)

    def decompose(self) -> Iterator[CostFunction]:
        longest = len(self.scope) * len(self._prices)
        limits = self._limits.within(longest)
        words, alphabet = tuple(self._prices.items()), values_of(self.scope)
        yield chain_of(
            self.scope,
            _matcher(words, alphabet, limits, limits.ceiling(longest), limits_of(self.scope)),
        )


class Succession(Motif):
    """No two consecutive variables take one of the pairs, or each time they do costs `weight`.

    It is `Motif` for pairs `(before, after)`, each side a value or a collection of values. Nothing
    comes before the first variable or after the last.
    """

    def _word(self, motif: Any, kinds: Sequence[Variable]) -> _Word:
        if not isinstance(motif, tuple | list) or len(motif) != 2:
            raise ModelError(
                f"a succession must be a pair (before, after), not {motif!r}; a single pair goes "
                "in a list too, as in [(before, after)]"
            )
        return super()._word(motif, kinds)


@functools.lru_cache(maxsize=256)
def _matcher(
    words: Sequence[tuple[_Word, Exact]],
    alphabet: Sequence[Value],
    limits: CountLimits,
    ceiling: int,
    room: Limits,
) -> Automaton:
    """Follows every occurrence under way, and counts those that end up to `ceiling`."""
    opening = [[(i, 0) for i, (word, _) in enumerate(words) if v in word[0]] for v in alphabet]

    def moves(state: tuple[_Begun, int]) -> Iterator[Move]:
        begun, count = state
        for label, value in enumerate(alphabet):
            matched = [(i, n) for i, n in begun if value in words[i][0][n]] + opening[label]
            ended = [words[i][1] for i, n in matched if n + 1 == len(words[i][0])]
            going = frozenset((i, n + 1) for i, n in matched if n + 1 < len(words[i][0]))
            cost = sum(ended) + limits.excess(count + len(ended)) - limits.excess(count)
            yield label, (going, min(count + len(ended), ceiling)), cost

    start: tuple[_Begun, int] = frozenset(), 0
    graph = explore({start: 0}, moves, lambda state: limits.shortfall(state[1]), room)
    return Automaton.from_graph(alphabet, minimised(graph))
