"""The Hamming relaxation of an automaton."""

import math
from collections.abc import Sequence

import numpy as np

from berge.automata.automaton import Automaton
from berge.automata.graph import check_size
from berge.core.costs import FORBIDDEN, Costs, Exact
from berge.core.errors import ModelError
from berge.core.limits import Limits
from berge.core.variables import Value


def hamming(
    automaton: Automaton, alphabet: Sequence[Value], weight: Exact, limits: Limits
) -> Automaton:
    """An automaton that also reads any symbol of `alphabet` in place of another, at `weight`."""
    if weight == math.inf:
        return automaton
    symbols = tuple(dict.fromkeys([*automaton.symbols, *alphabet]))
    price = Costs.of([weight])
    digits = max(price.digits, automaton.layer.costs.digits)
    extra, units = int(price.at(digits)[0]), automaton.layer.costs.at(digits)
    arcs, units = automaton.layer.arcs[units != FORBIDDEN], units[units != FORBIDDEN]
    if int(units.max(initial=0)) + extra >= FORBIDDEN:
        raise ModelError("weight plus a transition's cost does not fit in 64 bits")

    # One arc for each symbol and each pair of states that some transition joins.
    pairs, pair_of = np.unique(arcs[:, ::2], axis=0, return_inverse=True)
    if len(pairs) * len(symbols) > len(arcs):
        check_size(0, len(pairs) * len(symbols), limits)
    costs = np.full((len(pairs), len(symbols)), FORBIDDEN)
    np.minimum.at(costs, (pair_of.ravel(), arcs[:, 1]), units)
    costs = np.minimum(costs, costs.min(axis=1, keepdims=True, initial=FORBIDDEN) + extra)
    pair, label = np.indices(costs.shape).reshape(2, -1)
    relaxed = np.column_stack([pairs[pair, 0], label, pairs[pair, 1]])
    return Automaton.from_arrays(
        symbols, relaxed, Costs(costs.ravel(), digits), automaton.starts, automaton.ends, limits
    )
