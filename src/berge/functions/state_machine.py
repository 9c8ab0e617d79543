"""A global that is given by a state-transition function."""

import copy
import inspect
import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from berge.automata.graph import State
from berge.automata.unroll import Unroller
from berge.core.costs import Costs, Exact, Number, exact
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value, limits_of
from berge.functions.base import CostFunction
from berge.functions.chain import Chain


class StateMachine(CostFunction):
    """Reads the scope from left to right, and costs the steps it takes plus the state it ends in.

    Args:
        start: the first state. A state is any hashable value.
        step: `step(state, value)` returns `(next_state, cost)`, or None to forbid. It may instead
            yield several such pairs, or return a list of them: the cheapest path then counts.
            If it has a parameter named `position`, that receives the variable's place, from 0.
        end: `end(state)` is the cost of ending there, 0 by default. None or `math.inf` forbids.
        max_states: more states than this at one position are an error. By default it is the
            model's limit `automaton`.

    Both functions must depend on their arguments alone.
    """

    def __init__(
        self,
        scope: Scope,
        start: Hashable,
        step: Callable[..., Any],
        end: Callable[[Any], Number | None] = lambda state: 0,
        *,
        max_states: int | None = None,
    ) -> None:
        super().__init__(scope)
        for name, function in (("step", step), ("end", end)):
            if not callable(function):
                raise ModelError(f"{name} must be a function, not {function!r}")
        if max_states is None:
            max_states = limits_of(self.scope).automaton
        elif not isinstance(max_states, int) or max_states < 1:
            raise ModelError(f"max_states must be a whole number, 1 or more, not {max_states!r}")
        self._start, self._step, self._end = _hashable(start), step, end
        self._positional, self._max_states = _takes_position(step), max_states

    def cost(self, values: Sequence[Value]) -> Exact:
        best: dict[State, Exact] = {self._start: 0}
        for position, value in enumerate(values):
            before, best = best, {}
            for state, paid in before.items():
                for target, cost in self._successors(state, value, position):
                    best[target] = min(paid + cost, best.get(target, math.inf))
        return min((paid + self._end_cost(state) for state, paid in best.items()), default=math.inf)

    def decompose(self) -> Iterator[CostFunction]:
        yield self._chain

    def on(self, scope: Scope) -> Self:
        """The same machine on other variables with the same domains. It is unrolled only once."""
        other = copy.copy(self)
        other._chain = self._chain.on(scope)
        other.scope = other._chain.scope
        return other

    @cached_property
    def _chain(self) -> Chain:
        unroller = Unroller(
            self._start, self._successors, self._positional, self._max_states, limits_of(self.scope)
        )
        layers, last = unroller.run([x.domain for x in self.scope])
        ends = Costs.of(np.array([self._end_cost(state) for state in last], object), "an end cost")
        return Chain(self.scope, Costs.of([0]), layers, ends)

    def _successors(self, state: State, value: Value, position: int) -> list[tuple[State, Exact]]:
        where = {"position": position} if self._positional else {}
        answer = self._step(state, value, **where)
        if answer is None:
            return []
        successors = []
        for pair in answer if isinstance(answer, list | Iterator) else [answer]:
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise ModelError(
                    f"step({state!r}, {value!r}) must give (next_state, cost), a list of such "
                    f"pairs or None, not {pair!r}"
                )
            try:
                successors.append((_hashable(pair[0]), exact(pair[1])))
            except ModelError as error:
                raise ModelError(f"step({state!r}, {value!r}): {error}") from None
        return [pair for pair in successors if pair[1] != math.inf]

    def _end_cost(self, state: State) -> Exact:
        cost = self._end(state)
        if isinstance(cost, bool | np.bool_):
            # Read as a cost, True would charge exactly the states that were meant to be accepted.
            raise ModelError(f"end({state!r}) must give a cost, or None to forbid, not {cost}")
        return math.inf if cost is None else exact(cost, "what end returns")


def _hashable(state: State) -> State:
    try:
        hash(state)
    except TypeError:
        raise ModelError(f"a state must be hashable, as a tuple is, not {state!r}") from None
    return state


def _takes_position(step: Callable[..., Any]) -> bool:
    try:
        signature = inspect.signature(step)
    except ValueError:  # some built-in functions do not say
        return False
    positional = "position" in signature.parameters
    try:
        signature.bind(None, None, **({"position": 0} if positional else {}))
    except TypeError:
        raise ModelError(
            f"step must take (state, value) or (state, value, position), not {signature}"
        ) from None
    return positional
