"""Chomsky normal form for weighted grammars. Every word keeps the cost of its best derivation."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

from berge.core.costs import Exact
from berge.core.deadline import check_time
from berge.core.errors import ModelError
from berge.core.variables import Value
from berge.functions.productions import Rule

# Here non-terminals are numbers, and the start is 0.
Short = tuple[int, tuple[int, ...], Exact]
"""A head, at most two non-terminals, and a cost."""
Word = tuple[int, Value, Exact]
"""A head, one terminal, and a cost."""


class NormalForm(NamedTuple):
    """Only the symbols that occur in some derivation are left, besides the start."""

    symbols: int
    empty: Exact
    """What the empty word costs."""
    words: tuple[Word, ...]
    pairs: tuple[Short, ...]
    """Sorted by head."""


def normalise(rules: Sequence[Rule], start: Hashable) -> NormalForm:
    words, shorts = _useful(*_shortened(rules, start))
    vanishing = _Closure(shorts).least_costs({})
    pairs = [rule for rule in shorts if len(rule[1]) == 2]
    units = [rule for rule in shorts if len(rule[1]) == 1]
    for head, (left, right), cost in pairs:
        for kept, dropped in ((left, right), (right, left)):
            if dropped in vanishing:
                units.append((head, (kept,), cost + vanishing[dropped]))
    renaming = _Closure(units)
    heads = dict.fromkeys(rule[0] for rule in (*words, *pairs))
    becoming = {head: renaming.least_costs({head: 0}) for head in heads}
    words, pairs = _useful(_inherited(words, becoming), _inherited(pairs, becoming))

    used = sorted({0, *(rule[0] for rule in (*words, *pairs))})
    number = {symbol: k for k, symbol in enumerate(used)}
    return NormalForm(
        len(used),
        vanishing.get(0, math.inf),
        tuple((number[head], value, cost) for head, value, cost in words),
        tuple(sorted((number[head], (number[b], number[c]), w) for head, (b, c), w in pairs)),
    )


def _shortened(rules: Sequence[Rule], start: Hashable) -> tuple[list[Word], list[Short]]:
    """Gives a new symbol to each terminal in a body, and to each tail of a long body."""
    heads = dict.fromkeys([start, *(rule.head for rule in rules)])
    numbers = {symbol: k for k, symbol in enumerate(heads)}
    tails: dict[tuple[int, ...], int] = {}
    words: list[Word] = []
    shorts: list[Short] = []
    for head, symbols, cost in rules:
        if cost == math.inf:
            continue
        for symbol in symbols:
            if symbol not in numbers:
                numbers[symbol] = len(numbers) + len(tails)
                words.append((numbers[symbol], symbol, 0))
        body = [numbers[symbol] for symbol in symbols]
        while len(body) > 2:
            tail = tuple(body[-2:])
            if tail not in tails:
                tails[tail] = len(numbers) + len(tails)
                shorts.append((tails[tail], tail, 0))
            body[-2:] = [tails[tail]]
        shorts.append((numbers[head], tuple(body), cost))
    return words, shorts


def _useful(words: list[Word], shorts: list[Short]) -> tuple[list[Word], list[Short]]:
    """The rules that occur in the derivation of some word from the start."""
    free = _Closure([(head, body, 0) for head, body, _ in shorts])
    productive = free.least_costs({head: 0 for head, _, _ in words})
    shorts = [rule for rule in shorts if all(symbol in productive for symbol in rule[1])]
    downwards = _Closure([(symbol, (head,), 0) for head, body, _ in shorts for symbol in body])
    reached = downwards.least_costs({0: 0})
    return [r for r in words if r[0] in reached], [r for r in shorts if r[0] in reached]


def _inherited(rules: Iterable[Word], becoming: Mapping[int, Mapping[int, Exact]]) -> list[Word]:
    """Each rule for every symbol that unit rules turn into its head; of equal rules, the best."""
    best: dict[tuple[int, Value], Exact] = {}
    for head, body, cost in rules:
        check_time()
        for symbol, extra in becoming[head].items():
            best[symbol, body] = min(best.get((symbol, body), math.inf), cost + extra)
    return [(head, body, cost) for (head, body), cost in best.items()]


class _Closure:
    """Bellman and Ford's algorithm on rules, which may have negative costs."""

    def __init__(self, rules: Sequence[Short]) -> None:
        self._facts = [rule for rule in rules if not rule[1]]
        self._uses: dict[int, list[Short]] = defaultdict(list)
        for rule in rules:
            for symbol in set(rule[1]):
                self._uses[symbol].append(rule)

    def least_costs(self, given: Mapping[int, Exact]) -> dict[int, Exact]:
        """For each symbol that can, the least cost of deriving nothing but `given` symbols."""
        best, rounds = dict(given), 0
        due = [*self._facts, *(rule for symbol in given for rule in self._uses[symbol])]
        while due:
            check_time()
            improved: dict[int, None] = {}
            for head, body, cost in due:
                if all(symbol in best for symbol in body):
                    total = cost + sum(best[symbol] for symbol in body)
                    if total < best.get(head, math.inf):
                        best[head], improved[head] = total, None
            rounds += 1
            if improved and rounds > len(best):
                raise ModelError(
                    "rules has a cycle that reads nothing and costs less than nothing, so a word "
                    "has no cheapest derivation"
                )
            due = [rule for symbol in improved for rule in self._uses[symbol]]
        return best
