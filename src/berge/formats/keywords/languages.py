"""Keywords that read the scope as a word: automata and grammars."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from berge.automata.automaton import Automaton
from berge.core.costs import FORBIDDEN, Costs, Exact
from berge.formats.keywords.parameters import VALUES, Keyword, Parameters
from berge.functions.base import CostFunction
from berge.functions.grammar import Grammar
from berge.functions.regular import Regular, WeightedRegular

Rule = tuple[str, list[Any], Exact]
"""A non-terminal is a string, which keeps it apart from the values."""


def sregular(p: Parameters, metrics: tuple[str, ...]) -> CostFunction:
    metric, weight = p.metric(*metrics)
    state = partial(p.integer, "a state", 0, p.named("nb_states").states() - 1)
    starts = [state() for _ in p.named("starts").items("start states")]
    ends = [state() for _ in p.named("ends").items("end states")]
    transitions = p.named("transitions").rows("transitions", state, p.value, state)
    automaton = Automaton(transitions, starts, ends)
    return Regular(p.scope, automaton, weight, distance="edit" if metric == "edit" else "hamming")


def wregular(p: Parameters) -> CostFunction:
    states = p.named("nb_states").states()
    starts = p.named("starts").priced_rows("start states", [states], ["the start state"])
    ends = p.named("ends").priced_rows("end states", [states], ["the end state"])
    columns = ["the source state", "the symbol", "the target state"]
    arcs, costs = p.named("transitions").priced_rows(
        "transitions", [states, VALUES, states], columns
    )
    symbols = int(arcs[:, 1].max(initial=-1)) + 1
    if all(symbols > len(x.domain) for x in p.scope):  # some symbols are in no domain
        symbols = max((len(x.domain) for x in p.scope), default=0)
        readable = arcs[:, 1] < symbols
        arcs, costs = arcs[readable], costs.take(readable)
    if states > (named := 2 * len(arcs) + len(starts[0]) + len(ends[0])):
        # States that no row names are useless, and may be billions.
        kept = np.unique(np.concatenate([arcs[:, 0], arcs[:, 2], starts[0][:, 0], ends[0][:, 0]]))
        for column in (arcs[:, 0], arcs[:, 2], starts[0][:, 0], ends[0][:, 0]):
            column[:] = kept.searchsorted(column)
        states = named
    # As in toulbar2, to list no start state is to let any state start.
    first = _spread(states, *starts, FORBIDDEN if len(starts[0]) else 0)
    last = _spread(states, *ends, FORBIDDEN)
    return WeightedRegular(p.scope, Automaton.from_arrays(range(symbols), arcs, costs, first, last))


def sgrammar(p: Parameters) -> CostFunction:
    metric, weight = p.metric("var", "weight")
    symbols = p.named("nb_symbols").count("the number of non-terminals")
    p.named("nb_values").count("the number of terminals")

    def symbol() -> str:
        return f"N{p.integer('a non-terminal', 0, symbols - 1)}"

    p.named("start")
    start = symbol()
    if p.typed_rules:
        rules = [_typed_rule(p, symbol) for _ in p.items("rules")]
    else:
        cost = p.penalty if metric == "weight" else int
        leaves = p.named("terminals").rows("terminal rules", symbol, p.value, cost)
        pairs = p.named("non_terminals").rows("non-terminal rules", symbol, symbol, symbol, cost)
        rules = [(head, body, price) for head, *body, price in leaves + pairs]
    # `Grammar` takes a symbol without a rule for a value, so each gets one that derives nothing.
    used = {start, *(each for _, body, _ in rules for each in body if isinstance(each, str))}
    rules += [(idle, [idle, idle], 0) for idle in sorted(used - {head for head, _, _ in rules})]
    return Grammar(p.scope, rules, weight if metric == "var" else math.inf, start=start)


def _typed_rule(p: Parameters, symbol: Callable[[], str]) -> Rule:
    priced, binary = divmod(p.integer("the type of a rule", 0, 3), 2)
    return symbol(), [symbol(), symbol()] if binary else [p.value()], p.penalty() if priced else 0


def _spread(states: int, listed: NDArray[np.int32], costs: Costs, default: int) -> Costs:
    units = np.full(states, default, np.int64)
    units[listed[:, 0]] = costs.units
    return Costs(units, costs.digits)


KEYWORDS: dict[str, Keyword] = {
    "sgrammar": sgrammar,
    "sgrammardp": sgrammar,
    "sregular": partial(sregular, metrics=("var", "edit")),
    "sregulardp": partial(sregular, metrics=("var",)),
    "wregular": wregular,
}
