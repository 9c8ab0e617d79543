"""Runs the kernel on a network, and checks its answer against the functions' own meanings."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from berge import _kernel
from berge.core.costs import Exact, plain
from berge.core.deadline import Deadline, TimeUp
from berge.core.errors import ModelError
from berge.core.variables import Value, Variable
from berge.functions.base import Factor
from berge.solving.compile import Compiled, compile_network
from berge.solving.matching import with_matchings
from berge.solving.network import Network
from berge.solving.options import Options

Assignment = Mapping[Variable, Value]


@dataclass(frozen=True)
class Outcome:
    """Where a run stands, in minimised terms. It is proved when the bound meets the cost."""

    cost: Exact = math.inf
    bound: Exact = -math.inf
    assignment: Assignment | None = None
    costs: Sequence[Exact] = ()
    """Of each function."""
    nodes: int = 0
    stopped_by: str | None = None


Listener = Callable[[Outcome], object]
"""Returns True to stop the run."""


@dataclass
class Run:
    network: Network
    options: Options
    deadline: Deadline
    target: Exact | None = None
    start: Assignment | None = None
    witness: Assignment | None = None
    on_solution: Listener | None = None
    on_progress: Listener | None = None
    fixed: Assignment = field(default_factory=dict)
    extra: Sequence[Factor] = ()
    """Hard rules on the network's variables, for this run only."""

    def solve(self) -> Outcome:
        try:
            compiled = self.compiled()
        except TimeUp:
            return self.or_start(Outcome(stopped_by="time"))
        except KeyboardInterrupt:
            return self.or_start(Outcome(stopped_by="interrupt"))
        options = self.options.native()
        options.start, options.witness = self.indices(self.start), self.indices(self.witness)

        # Being Python code, the observer is also where Ctrl-C surfaces.
        def observe(improved: bool) -> bool:
            if self.on_progress and self.on_progress(_standing(compiled, watched[0])) is True:
                return False
            listener = self.on_solution if improved else None
            return not listener or listener(self._outcome(compiled, watched[0])) is not True

        watched = [_kernel.Progress(compiled.problem, self._limits(compiled), observe)]
        try:
            reason = _kernel.solve(compiled.problem, options, watched[0]).name
        except KeyboardInterrupt:
            reason = "interrupt"
        finally:
            progress = watched.pop()  # the collector cannot see a cycle through the kernel
        outcome = self.or_start(self._outcome(compiled, progress))
        return outcome if outcome.bound == outcome.cost else replace(outcome, stopped_by=reason)

    def enumerate(self, ceiling: Callable[[], Exact]) -> Iterator[Outcome]:
        """Each solution that costs at most `ceiling()`, which may fall as they come.

        If a limit cuts them short, the last outcome has no assignment and names it.
        """
        try:
            compiled = self.compiled()
            progress = _kernel.Progress(compiled.problem, self._limits(compiled), lambda _: True)
            search = _kernel.Enumeration(compiled.problem, progress, self.options.native())
            while (solution := search.next(compiled.scaled(ceiling()))) is not None:
                claimed = Outcome(ceiling(), nodes=progress.nodes)
                yield self.checked(solution, claimed)
                self.deadline.check()
        except TimeUp:
            yield Outcome(stopped_by="time")
        except KeyboardInterrupt:
            yield Outcome(stopped_by="interrupt")
        else:
            if search.reason != _kernel.StopReason.proof:
                yield Outcome(stopped_by=search.reason.name)
            elif compiled.clamped and compiled.scaled(ceiling()) == compiled.encoder.top:
                raise ModelError(
                    "more solutions may have totals that do not fit in 64 bits; give up_to, or "
                    "use smaller costs or fewer decimals"
                )

    def compiled(self) -> Compiled:
        """The network is compiled once. A run that restricts it works on a shallow copy."""
        monolithic, automatic = self.options.monolithic, self.options.consistency == "auto"
        key, known = (monolithic, automatic), self.network.compiled
        if key not in known:
            network = with_matchings(self.network) if automatic else self.network
            known[key] = compile_network(network, self.deadline, monolithic)
        self.deadline.check()
        compiled = known[key]
        if not self.fixed and not self.extra:
            return compiled
        problem = _kernel.copy(compiled.problem)
        for x, value in self.fixed.items():
            costs = np.full(len(x.domain), _kernel.FORBIDDEN, np.int64)
            costs[x.index(value)] = 0
            problem.add_unary(compiled.encoder.indices[x], costs)
        for rule in self.extra:
            rule.post(problem, compiled.encoder)
        return replace(compiled, problem=problem)

    def indices(self, assignment: Assignment | None) -> list[int]:
        if assignment is None:
            return []
        return [x.index(assignment[x]) if x in assignment else -1 for x in self.network.variables]

    def _limits(self, compiled: Compiled) -> _kernel.Limits:
        limits = _kernel.Limits()
        limits.seconds = self.deadline.remaining
        limits.gap = float(self.options.gap)
        limits.offset = float(compiled.offset * compiled.encoder.unit)
        if self.options.node_limit is not None:
            limits.nodes = min(int(self.options.node_limit), limits.nodes)
        if self.target is not None:
            limits.target = compiled.scaled(self.target)
        return limits

    def _outcome(self, compiled: Compiled, progress: _kernel.Progress) -> Outcome:
        claimed, solution = _standing(compiled, progress), progress.solution
        return claimed if solution is None else self.checked(solution, claimed)

    def checked(self, solution: Sequence[int], claimed: Outcome) -> Outcome:
        variables = self.network.variables
        assignment = {x: x.domain.values[a] for x, a in zip(variables, solution, strict=False)}
        costs = self.network.costs(assignment)
        cost = self.network.total(costs)
        # It can be below the kernel's cost, whose auxiliaries need not be at their best.
        if cost == math.inf or not claimed.bound <= cost <= claimed.cost:
            raise ModelError(
                f"a solution costs {plain(cost)} by the functions' meanings, but "
                f"{'less' if claimed.bound == -math.inf else plain(claimed.cost)} by their "
                "decompositions; berge.check_decomposition finds which function is at fault"
            )
        return replace(claimed, cost=cost, assignment=assignment, costs=costs)

    def or_start(self, outcome: Outcome) -> Outcome:
        """The starting solution stands in when time ran out before the kernel had priced it."""
        start = self.start
        if outcome.assignment is not None or not start or len(start) < len(self.network.variables):
            return outcome
        costs = self.network.costs(start)
        cost = self.network.total(costs)
        if cost == math.inf:
            return outcome
        return replace(outcome, cost=cost, assignment=start, costs=costs)


def _standing(compiled: Compiled, progress: _kernel.Progress) -> Outcome:
    top = compiled.encoder.top
    cost = compiled.cost(progress.upper) if progress.upper < top else math.inf
    return Outcome(cost, proved_bound(compiled, progress.lower), nodes=progress.nodes)


def proved_bound(compiled: Compiled, lower: int) -> Exact:
    if lower < compiled.encoder.top:
        return compiled.cost(lower)
    if compiled.clamped:
        raise ModelError(
            f"no solution costs less than {plain(compiled.cost(lower))}, and greater totals do not "
            "fit in 64 bits; use smaller costs or fewer decimals, and math.inf to forbid"
        )
    return math.inf
