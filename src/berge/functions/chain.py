"""The paper's decomposition of an automaton, held compactly."""

from collections.abc import Iterator, Sequence

import numpy as np

from berge import _kernel
from berge.automata.paths import Layer, cheapest_path, path_extent
from berge.core.costs import FORBIDDEN, Costs, Exact, Extent
from berge.core.encoding import Encoder
from berge.core.variables import Auxiliary, Scope, Value
from berge.functions.base import CostFunction, Factor
from berge.functions.table import Table


class Chain(Factor):
    """The functions (Q[i-1], X[i], Q[i]) of section 3.1, without their state variables.

    `layers[i]` is labelled by the value indices of `scope[i]`. `starts` prices the states before
    the first layer and `ends` those after the last. An assignment costs its cheapest path.
    """

    def __init__(self, scope: Scope, starts: Costs, layers: Sequence[Layer], ends: Costs) -> None:
        super().__init__(scope)
        self.starts, self.layers, self.ends = starts, layers, ends

    def cost(self, values: Sequence[Value]) -> Exact:
        labels = [x.index(value) for x, value in zip(self.scope, values, strict=True)]
        return cheapest_path(self.starts, self.layers, labels, self.ends)

    def decompose(self) -> Iterator[CostFunction]:
        widths = [len(self.starts), *(layer.targets for layer in self.layers)]
        if 0 in widths:
            yield Table([], np.inf)
            return
        states = [Auxiliary(width, f"q{i}") for i, width in enumerate(widths)]
        triples = {layer: _triples(layer) for layer in set(self.layers)}
        yield Table([states[0]], self.starts)
        for i, (variable, layer) in enumerate(zip(self.scope, self.layers, strict=True)):
            yield Table.from_indices([states[i], variable, states[i + 1]], *triples[layer])
        yield Table([states[-1]], self.ends)

    def monolithic(self) -> CostFunction:
        return PathFlow(self)

    @property
    def extent(self) -> Extent:
        return path_extent(self.starts, self.layers, self.ends)

    def native(self, encoder: Encoder) -> _kernel.Factor:
        return _kernel.chain(
            encoder.scope(self.scope),
            [len(variable.domain.values) for variable in self.scope],
            encoder.costs(self.starts),
            self.steps(encoder),
            encoder.costs(self.ends),
        )

    def steps(self, encoder: Encoder) -> list[_kernel.Transitions]:
        """The layers as the kernel takes them."""

        def encode(sources: int, layer: Layer) -> _kernel.Transitions:
            return encoder.shared(
                (sources, layer),
                lambda: _kernel.Transitions(
                    sources, layer.targets, layer.arcs, encoder.costs(layer.costs)
                ),
            )

        if len(set(self.layers)) == 1 and self.layers[0].targets == len(self.starts):
            return [encode(len(self.starts), self.layers[0])] * len(self.layers)
        widths = [len(self.starts), *(layer.targets for layer in self.layers)]
        keys = list(zip(widths, self.layers, strict=False))
        encoded = {key: encode(*key) for key in set(keys)}
        return [encoded[key] for key in keys]


class PathFlow(Factor):
    """A chain as Lee and Leung filter it: one unit of least-cost flow across the unrolled graph.

    It is no `Chain`, so that nothing that rewrites chains takes the baseline for one.
    """

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain.scope)
        self._chain = chain

    def cost(self, values: Sequence[Value]) -> Exact:
        return self._chain.cost(values)

    def decompose(self) -> Iterator[CostFunction]:
        return self._chain.on(self.scope).decompose()

    @property
    def extent(self) -> Extent:
        return self._chain.extent

    def native(self, encoder: Encoder) -> _kernel.Factor:
        chain = self._chain.on(self.scope).native(encoder)
        return _kernel.path_flow(chain, [len(variable.domain) for variable in self.scope])


def _triples(layer: Layer) -> tuple[np.ndarray, Costs]:
    """The layer as a sparse table: the cheapest of its parallel arcs, and all else forbidden."""
    triples, triple_of = np.unique(layer.arcs, axis=0, return_inverse=True)
    units = np.full(len(triples) + 1, FORBIDDEN)
    np.minimum.at(units, triple_of.ravel(), layer.costs.units)
    return triples, Costs(units, layer.costs.digits)
