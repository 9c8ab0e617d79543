"""Networks of unary costs, automata and equalities, as plain data and as .wcsp text.

This shares no code with Berge, so a fault in Berge's reader cannot reach the peers' models.
"""

import lzma
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from benchmarks.errors import BenchmarkError

TOP = 10_000_000


class Arc(NamedTuple):
    source: int
    value: int
    target: int
    cost: int = 0


@dataclass(frozen=True)
class Automaton:
    states: int
    starts: dict[int, int]
    ends: dict[int, int]
    arcs: Sequence[Arc]


@dataclass(frozen=True)
class Equality:
    """The weights of the 0/1 variables that take 1 add up to the total."""

    scope: Sequence[int]
    weights: Sequence[int]
    total: int

    def negated(self) -> "Equality":
        return Equality(self.scope, [-weight for weight in self.weights], -self.total)


@dataclass
class Network:
    unary: list[list[int]]
    """A cost for each value of each variable."""
    automata: list[tuple[Sequence[int], Automaton]] = field(default_factory=list)
    equalities: list[Equality] = field(default_factory=list)

    def prices_of_hard_puzzle(self) -> list[int]:
        """What the value 1 costs for each 0/1 variable, if all else is unweighted automata."""
        weighted = any(
            any([*a.starts.values(), *a.ends.values(), *(arc.cost for arc in a.arcs)])
            for _, a in self.automata
        )
        if weighted or self.equalities or any(costs[:-1] != [0] for costs in self.unary):
            raise BenchmarkError("this model takes only hard automata on priced 0/1 variables")
        return [costs[1] for costs in self.unary]

    def wcsp(self, name: str) -> str:
        functions = list(self._functions())
        sizes = [len(costs) for costs in self.unary]
        header = name, len(sizes), max(sizes), len(functions), TOP
        lines: list[Sequence[object]] = [header, sizes, *functions]
        return "".join(" ".join(map(str, line)) + "\n" for line in lines)

    def _functions(self) -> Iterator[Sequence[object]]:
        for variable, costs in enumerate(self.unary):
            if any(costs):
                yield [1, variable, 0, *_counted(enumerate(costs))]
        for scope, automaton in self.automata:
            lists = automaton.starts.items(), automaton.ends.items(), automaton.arcs
            head = [len(scope), *scope, -1, "wregular", automaton.states]
            yield [*head, *chain.from_iterable(map(_counted, lists))]
        for equality in self.equalities:
            for side in (equality, equality.negated()):
                yield [len(side.scope), *side.scope, -1, "knapsack", side.total, *side.weights]


def read_network(path: Path) -> Network:
    """Reads back what `Network.wcsp` writes, plain or under xz."""
    data = path.read_bytes()
    words = iter((lzma.decompress(data) if path.suffix == ".xz" else data).decode().split()[1:])

    def numbers(count: int) -> list[int]:
        return list(map(int, islice(words, count)))

    def rows(width: int) -> list[list[int]]:
        return [numbers(width) for _ in range(int(next(words)))]

    def prices() -> dict[int, int]:
        return {row[0]: row[1] for row in rows(2)}

    variables, _, functions, _ = numbers(4)
    network = Network([[0] * size for size in numbers(variables)])
    sides = []
    for _ in range(functions):
        scope = numbers(int(next(words)))
        default = int(next(words))
        keyword = next(words) if default < 0 else None
        if keyword == "wregular":
            states = int(next(words))
            automaton = Automaton(states, prices(), prices(), [Arc(*row) for row in rows(4)])
            network.automata.append((scope, automaton))
        elif keyword == "knapsack":
            total, *weights = numbers(1 + len(scope))
            sides.append(Equality(scope, weights, total))
        elif len(scope) == 1 and default == 0:
            for value, cost in prices().items():
                network.unary[scope[0]][value] += cost
        else:
            raise BenchmarkError(f"{path} holds more than unary costs, automata and equalities")
    network.equalities = sides[::2]
    if [side.negated() for side in network.equalities] != sides[1::2]:
        raise BenchmarkError(f"{path} holds a knapsack that is not half of an equality")
    return network


def _counted(rows: Iterable[Sequence[int]]) -> list[int]:
    listed = list(rows)
    return [len(listed), *chain.from_iterable(listed)]
