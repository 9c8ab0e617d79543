"""A minimal set of named rules that have no solution together.

Rules are left out by halves for as long as the rest is proved infeasible. So whenever time runs
out, those that remain still conflict.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from berge.core.costs import Exact, Extent, from_units
from berge.core.deadline import Deadline, TimeUp
from berge.solving.compile import factors_of
from berge.solving.network import Network
from berge.solving.options import Options
from berge.solving.run import Outcome, Run

_FIRST_NODES = 2000
"""A trial that needs more waits for a later round, so that it does not starve the easy ones."""
_GROWTH = 8


class _Stopped(Exception):
    """Its argument names the limit."""


@dataclass
class ConflictSearch:
    network: Network
    options: Options
    deadline: Deadline
    feasible: bool | None = field(default=None, init=False)
    rules: list[str] = field(default_factory=list, init=False)
    uses_cutoff: bool = field(default=False, init=False)
    _rewards: dict[str, Exact] = field(default_factory=dict, init=False)

    def run(self) -> str | None:
        """Returns the limit that came before the end, if any."""
        try:
            self._start()
            doubtful, nodes = list(self.rules), _FIRST_NODES
            while doubtful:
                doubtful, nodes = self._shrink(doubtful, nodes), nodes * _GROWTH
        except _Stopped as stop:
            return str(stop)
        except TimeUp:
            return "time"
        except KeyboardInterrupt:
            return "interrupt"
        return None

    def _start(self) -> None:
        self.feasible = self._has_solution(self.network, None)
        if self.feasible:
            return
        self.rules = list(dict.fromkeys(self.network.names))
        self.uses_cutoff = self.network.cutoff != math.inf
        # Hard rules alone are the plainer explanation.
        if self.uses_cutoff and not self._has_solution(self._with(self.rules, math.inf), None):
            self.uses_cutoff = False
        if self.uses_cutoff:
            # Leaving a rule out must never make a total worse, so its negative costs stay.
            for name, function in zip(self.network.names, self.network.functions, strict=True):
                with self.deadline.in_force():
                    factors = factors_of(function)
                low, _, digits = Extent.of_sum(factor.extent for factor in factors)
                self._rewards[name] = self._rewards.get(name, 0) + from_units(min(low, 0), digits)

    def _shrink(self, candidates: list[str], nodes: int) -> list[str]:
        """Leaves out those that can go, and returns those whose trial did not end."""
        doubtful = []
        pending = [candidates]
        while pending:
            group = pending.pop()
            leaving = set(group)
            rest = [name for name in self.rules if name not in leaving]
            cutoff = self.network.cutoff if self.uses_cutoff else math.inf
            feasible = self._has_solution(self._with(rest, cutoff), nodes)
            if feasible is False:
                self.rules = rest
            elif len(group) > 1:
                pending += [group[: len(group) // 2], group[len(group) // 2 :]]
            elif feasible is None:
                doubtful += group
        return doubtful

    def _with(self, rules: Collection[str], cutoff: Exact) -> Network:
        kept, whole = set(rules), self.network
        places = [i for i, name in enumerate(whole.names) if name in kept]
        functions = tuple([whole.functions[i] for i in places])
        used = {x for function in functions for x in function.scope}
        cutoff -= sum(reward for name, reward in self._rewards.items() if name not in kept)
        variables = tuple([x for x in whole.variables if x in used])
        names = tuple([whole.names[i] for i in places])
        return Network(variables, functions, names, cutoff, whole.precision)

    def _has_solution(self, network: Network, nodes: int | None) -> bool | None:
        """None if the nodes did not suffice."""

        def out_of_time(_: Outcome) -> bool:
            return not self.deadline.remaining  # a deadline may be brought forward

        run = Run(network, replace(self.options, node_limit=nodes), self.deadline, target=math.inf)
        run.on_progress = out_of_time
        outcome = run.solve()
        if outcome.assignment is not None or outcome.bound == math.inf:
            return outcome.assignment is not None
        if outcome.stopped_by == "nodes":
            return None
        raise _Stopped("interrupt" if outcome.stopped_by == "interrupt" else "time")
