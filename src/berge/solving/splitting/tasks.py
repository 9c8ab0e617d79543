"""What a worker does with one subproblem: searches it or splits it, and reports as it goes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from berge import _kernel
from berge.core.costs import Exact
from berge.solving.compile import Compiled
from berge.solving.options import Options
from berge.solving.run import Run
from berge.solving.splitting.subproblems import Decision, Subproblem


@dataclass(frozen=True)
class Task:
    number: int
    subproblem: Subproblem
    best: Exact
    """The cost to beat."""
    pieces: int = 0
    """How many to split it into; 0 to search it."""
    start: Sequence[int] = ()
    seconds: float = math.inf
    nodes: int | None = None


@dataclass(frozen=True)
class Solution:
    cost: Exact
    values: Sequence[int]


@dataclass(frozen=True)
class Report:
    """Where a task stands. Any but the last may be lost, late or repeated without harm."""

    number: int
    bound: Exact = -math.inf
    nodes: int = 0
    solution: Solution | None = None
    is_last: bool = False
    pieces: Sequence[Subproblem] | None = None
    """What is left of the subproblem, if not all of it: nothing, when it is solved."""


@dataclass(frozen=True)
class Orders:
    best: Exact = math.inf
    halted: frozenset[int] = frozenset()
    """The numbers of the tasks that should end now."""


Exchange = Callable[[Report], Orders]


@dataclass
class Solver:
    """Performs any number of one run's tasks, also at once."""

    compiled: Compiled
    options: Options
    variables: int
    """How many are the model's own."""
    witness: Sequence[int] = ()
    _step: int | None = field(default=None, init=False)

    @staticmethod
    def of(run: Run) -> "Solver":
        witness = run.indices(run.witness)
        return Solver(run.compiled(), run.options, len(run.network.variables), witness)

    def perform(self, task: Task, exchange: Exchange) -> Report:
        """Calls `exchange` at each better solution, and some twenty times a second."""
        problem, options = self._restricted(task.subproblem), self._options(task)
        limits = _kernel.Limits()
        limits.seconds = task.seconds
        limits.nodes = min(limits.nodes, limits.nodes if task.nodes is None else task.nodes)
        if task.subproblem.decisions:
            self._find_step(
                limits, lambda _: task.number not in exchange(Report(task.number)).halted
            )

        def observe(improved: bool) -> bool:
            orders = exchange(self._report(task, watched[0], improved))
            self._hear_of(orders.best, watched[0])
            return task.number not in orders.halted

        watched = [_kernel.Progress(problem, limits, observe)]
        try:
            # A search that starts from the best solution can improve on it by small changes.
            if not task.start:
                self._hear_of(task.best, watched[0])
            pieces = self._run(task, problem, options, watched[0])
            return replace(self._report(task, watched[0], True), is_last=True, pieces=pieces)
        finally:
            watched.pop()  # the collector cannot see a cycle through the kernel

    def _run(
        self,
        task: Task,
        problem: _kernel.Problem,
        options: _kernel.Options,
        progress: _kernel.Progress,
    ) -> list[Subproblem] | None:
        decisions, bound = task.subproblem.decisions, task.subproblem.bound
        if bound != -math.inf and not _kernel.assume_bound(progress, self.compiled.scaled(bound)):
            return []
        if not task.pieces:
            reason = _kernel.solve(problem, options, progress)
            return [] if reason == _kernel.StopReason.proof else None
        pieces = _kernel.split(problem, options, progress, task.pieces)
        if pieces is None:
            return None
        return [
            Subproblem((*decisions, *map(Decision._make, more)), self._bound(task, lower))
            for more, lower in pieces
        ]

    def _restricted(self, subproblem: Subproblem) -> _kernel.Problem:
        problem = _kernel.copy(self.compiled.problem)
        variables = list(self.compiled.encoder.indices) if subproblem.decisions else []
        for x, first, last, inside in subproblem.decisions:
            values = np.arange(len(variables[x].domain))
            kept = ((first <= values) & (values <= last)) == inside
            problem.add_unary(x, np.where(kept, np.int64(0), np.int64(_kernel.FORBIDDEN)))
        return problem

    def _options(self, task: Task) -> _kernel.Options:
        options = self.options.native()
        options.start, options.witness = list(task.start), list(self.witness)
        return options

    def _find_step(self, limits: _kernel.Limits, observe: Callable[[bool], bool]) -> None:
        """The step must be the whole problem's, as the best solution may lie anywhere in it."""
        if self._step is None and "granularity" not in self.options.without:
            whole = self.compiled.problem
            self._step = _kernel.cost_step(whole, _kernel.Progress(whole, limits, observe))

    def _hear_of(self, best: Exact, progress: _kernel.Progress) -> None:
        cost, encoder = self.compiled.scaled(best), self.compiled.encoder
        if cost < min(progress.solution_cost, encoder.top):
            progress.hear_of(cost - (self._step or encoder.unit) + encoder.unit)

    def _bound(self, task: Task, lower: int) -> Exact:
        """Rounded up to a total that can occur."""
        if self._step and task.best != math.inf:
            lower += (self.compiled.scaled(task.best) - lower) % self._step
        return self.compiled.cost(lower)

    def _report(self, task: Task, progress: _kernel.Progress, with_solution: bool) -> Report:
        values = progress.solution if with_solution else None
        solution = None
        if values is not None:
            solution = Solution(
                self.compiled.cost(progress.solution_cost), values[: self.variables]
            )
        return Report(task.number, self._bound(task, progress.lower), progress.nodes, solution)
