"""Sequences priced by an automaton."""

from collections.abc import Iterator, Sequence

import numpy as np

from berge.automata.automaton import Automaton
from berge.automata.hamming import hamming
from berge.automata.paths import Layer
from berge.core.costs import Exact, Number, penalty
from berge.core.errors import ModelError
from berge.core.variables import Domain, Scope, Value, values_of
from berge.functions.base import CostFunction
from berge.functions.chain import Chain


class WeightedRegular(CostFunction):
    """The sequence costs its cheapest path in the automaton, and is forbidden if it has none.

    In a model that maximises, it scores its best path.
    """

    def __init__(self, scope: Scope, automaton: Automaton) -> None:
        super().__init__(scope)
        self.automaton = _checked(automaton)

    def cost(self, values: Sequence[Value]) -> Exact:
        return self.automaton.cost(values)

    def decompose(self) -> Iterator[CostFunction]:
        yield self.chain()

    def chain(self) -> Chain:
        domains = {id(x.domain): x.domain for x in self.scope}
        layers = {key: _layer(self.automaton, domain) for key, domain in domains.items()}
        steps = [layers[id(x.domain)] for x in self.scope]
        return Chain(self.scope, self.automaton.starts, steps, self.automaton.ends)

    def for_maximising(self) -> CostFunction:
        return WeightedRegular(self.scope, self.automaton.negated())


class Regular(WeightedRegular):
    """The sequence is a word that the automaton accepts.

    With a `weight` the rule is soft: it costs that much for each position that would have to
    change to give an accepted word (the Hamming distance).
    """

    def __init__(self, scope: Scope, automaton: Automaton, weight: Number | None = None) -> None:
        super().__init__(scope, automaton)
        self.automaton = hamming(automaton, values_of(self.scope), penalty(weight))

    def for_maximising(self) -> CostFunction:
        return self


def _checked(automaton: Automaton) -> Automaton:
    if not isinstance(automaton, Automaton):
        raise ModelError(f"automaton must be a berge.Automaton, not {automaton!r}")
    return automaton


def _layer(automaton: Automaton, domain: Domain) -> Layer:
    """The transitions on the values of `domain`, labelled by their indices."""
    indices = [domain.find(symbol) for symbol in automaton.symbols]
    if indices == list(range(len(indices))):
        return automaton.layer
    labels = np.array([-1 if index is None else index for index in indices], np.int32)
    arcs = automaton.layer.arcs.copy()
    arcs[:, 1] = labels[arcs[:, 1]]
    kept = arcs[:, 1] >= 0
    return Layer(arcs[kept], automaton.layer.costs.take(kept), automaton.states)
