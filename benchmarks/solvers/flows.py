"""The layered-flow model, whose relaxation is exact on each automaton taken alone."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from benchmarks.network import Arc, Automaton, Network


@dataclass
class Row:
    """The weighted columns add up to the total."""

    columns: list[int] = field(default_factory=list)
    weights: list[int] = field(default_factory=list)
    total: int = 0

    def add(self, column: int, weight: int) -> None:
        self.columns.append(column)
        self.weights.append(weight)


class Program:
    """Minimises `costs` over columns in 0..1: one for each value, then one for each live arc."""

    def __init__(self, network: Network) -> None:
        self.costs: list[int] = []
        self._values = [[self._column(cost) for cost in costs] for costs in network.unary]
        self.integers = len(self.costs)
        """Once these first columns are whole, a cheapest flow is a path."""
        self.rows = [Row(columns, [1] * len(columns), 1) for columns in self._values]
        for scope, automaton in network.automata:
            self._add_flow(scope, automaton)
        for equality in network.equalities:
            ones = [self._values[x][1] for x in equality.scope]
            self.rows.append(Row(ones, list(equality.weights), equality.total))

    def _column(self, cost: int) -> int:
        self.costs.append(cost)
        return len(self.costs) - 1

    def _add_flow(self, scope: Sequence[int], automaton: Automaton) -> None:
        balances: defaultdict[tuple[int, int], Row] = defaultdict(Row)
        for i, arcs in enumerate(_live_layers(automaton, len(scope))):
            links = [Row([column], [-1]) for column in self._values[scope[i]]]
            for arc in arcs:
                column = self._column(arc.cost)
                links[arc.value].add(column, 1)
                if i == 0:
                    self.costs[column] += automaton.starts[arc.source]
                else:
                    balances[i, arc.source].add(column, -1)
                if i == len(scope) - 1:
                    self.costs[column] += automaton.ends[arc.target]
                else:
                    balances[i + 1, arc.target].add(column, 1)
            self.rows += links
        self.rows += balances.values()


def _live_layers(automaton: Automaton, length: int) -> list[list[Arc]]:
    """For each position, the arcs that lie on a path from a start to an end."""
    finishing = [set(automaton.ends)]
    for _ in range(length - 1):
        finishing.append({arc.source for arc in automaton.arcs if arc.target in finishing[-1]})
    layers, reached = [], set(automaton.starts)
    for targets in reversed(finishing):
        layers.append([a for a in automaton.arcs if a.source in reached and a.target in targets])
        reached = {arc.target for arc in layers[-1]}
    return layers
