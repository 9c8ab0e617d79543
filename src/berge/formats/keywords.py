"""toulbar2's keyword functions: each reads its parameters and returns a function of ours."""

from collections.abc import Callable, Sequence

from berge.automata.automaton import Automaton
from berge.core.costs import FORBIDDEN, Costs
from berge.core.variables import Variable
from berge.formats.tokens import LEAST, Tokens
from berge.functions.base import CostFunction
from berge.functions.linear import Linear
from berge.functions.regular import WeightedRegular

Keyword = Callable[[Tokens, Sequence[Variable], int], CostFunction]
"""Takes the tokens, the scope and the least cost that forbids."""

_LABELS = 2**31


def wregular(tokens: Tokens, scope: Sequence[Variable], top: int) -> CostFunction:
    states = tokens.integer("the number of states")
    tokens.claim("states", states)

    def priced(which: str) -> Costs:
        count = tokens.integer(f"the number of {which} states")
        rows = tokens.rows(count, [states], [f"the {which} state"], top)
        # As in toulbar2, to list no start state is to let any state start.
        return Costs(rows.dense(0 if which == "start" and not count else FORBIDDEN))

    starts, ends = priced("start"), priced("end")
    count = tokens.integer("the number of transitions")
    columns = ["the source state", "the symbol", "the target state"]
    arcs, units = tokens.rows(count, [states, _LABELS, states], columns, top).distinct(0)
    units = units[:-1]

    symbols = int(arcs[:, 1].max(initial=-1)) + 1
    if all(symbols > len(x.domain) for x in scope):  # some symbols are in no domain
        symbols = max((len(x.domain) for x in scope), default=0)
        readable = arcs[:, 1] < symbols
        arcs, units = arcs[readable], units[readable]
    automaton = Automaton.from_arrays(range(symbols), arcs, Costs(units), starts, ends)
    return WeightedRegular(scope, automaton)


def knapsack(tokens: Tokens, scope: Sequence[Variable], top: int) -> CostFunction:
    capacity = tokens.integer("the capacity", LEAST, -LEAST)
    weights = tokens.integers(len(scope), "a weight", LEAST, -LEAST)
    terms = [{1: a} if 1 in x.domain else {} for x, a in zip(scope, weights, strict=True)]
    return Linear(scope, terms, ">=", capacity)


KEYWORDS: dict[str, Keyword] = {"knapsack": knapsack, "wregular": wregular}
