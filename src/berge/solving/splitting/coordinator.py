"""Keeps the best solution and the open subproblems of a run, whoever performs its tasks."""

import math
from collections.abc import Callable
from dataclasses import replace

from berge.core.costs import Exact
from berge.solving.compile import Compiled
from berge.solving.run import Outcome, Run, proved_bound
from berge.solving.splitting.checkpoint import Checkpoint, State
from berge.solving.splitting.planner import Planner, Policy
from berge.solving.splitting.subproblems import Frontier, Node, Subproblem
from berge.solving.splitting.tasks import Orders, Report, Solution, Task

_BETWEEN_LISTENERS = 0.04


class Coordinator:
    """Hands out tasks and takes in their reports. It never waits, and knows of no transport."""

    def __init__(
        self,
        run: Run,
        compiled: Compiled,
        checkpoint: Checkpoint | None = None,
        policy: Policy | None = None,
        clock: Callable[[], float] | None = None,
    ) -> None:
        self._run, self._compiled, self._checkpoint = run, compiled, checkpoint
        self._clock = clock or (lambda: run.deadline.elapsed)
        self._witness = run.indices(run.witness)
        self._best: Solution | None = None
        self._priced = Outcome()
        self._next_listener = 0.0
        self.stopped_by: str | None = None
        state = checkpoint.load() if checkpoint else State()
        self.frontier = Frontier(state.subproblems)
        limit = run.options.node_limit
        self._planner = Planner(self.frontier, policy or Policy(), self._clock, limit)
        first, start = state.solution, run.or_start(Outcome())
        fits = compiled.scaled(start.cost) < compiled.encoder.top
        if fits and (first is None or start.cost < first.cost):
            first = Solution(start.cost, run.indices(start.assignment))
        if first:
            self._offer(first)

    @property
    def is_over(self) -> bool:
        return not self.frontier or self.stopped_by is not None

    @property
    def orders(self) -> Orders:
        running = self._planner.running.items()
        return Orders(self._cost, frozenset(n for n, t in running if t.halted or self.is_over))

    def assign(self, workers: int) -> list[Task]:
        """Tasks for as many of the workers as are idle."""
        tasks, seconds = [], self._run.deadline.remaining
        start = self._best.values if self._best else self._run.indices(self._run.start)
        for number in self._planner.assign(workers, seconds):
            each = self._planner.running[number]
            subproblem = each.node.subproblem
            first = start if start and not each.pieces and subproblem.holds(start) else ()
            tasks.append(
                Task(number, subproblem, self._cost, each.pieces, first, seconds, each.allowance)
            )
        return tasks

    def absorb(self, report: Report) -> None:
        if report.solution and report.solution.cost < self._cost:
            self._offer(report.solution)
        if report.number not in self._planner.running:
            return
        task = self._planner.note(report)
        if not task.node.closed:
            self._narrow(task.node, report)
        limit = self._run.options.node_limit
        ran_out = report.is_last and report.pieces is None and task.allowance is not None
        if ran_out and limit is not None and self._planner.nodes >= limit:
            self.stop("nodes")
        if self._witness:
            self._audit()

    def review(self, workers: int) -> None:
        """Looks at the limits, the listener and the checkpoint. Call it often."""
        run, now = self._run, self._clock()
        self.frontier.prune(self._cost)
        standing = Outcome(self._cost, self._bound, nodes=self._planner.nodes)
        if run.on_progress and now >= self._next_listener:
            self._next_listener = now + _BETWEEN_LISTENERS
            if run.on_progress(standing) is True:
                self.stop("callback")
        if self._best and standing.bound != -math.inf:
            size = max(standing.cost, -standing.bound)  # the larger in size
            if standing.cost - standing.bound <= run.options.gap * size:
                self.stop("gap")
        if run.deadline.remaining <= 0:
            self.stop("time")
        self._planner.halt_some(workers)
        if self._checkpoint and self._checkpoint.is_due():
            self.save()

    def stop(self, reason: str) -> None:
        self.stopped_by = self.stopped_by or reason

    def save(self) -> None:
        if self._checkpoint:
            self._checkpoint.save(self._state)

    def outcome(self) -> Outcome:
        best = self._checked_best()
        if not self.frontier and best.assignment is None:
            proved_bound(self._compiled, self._compiled.encoder.top)  # it objects to a clamped top
        stopped_by = None if self._bound == best.cost else self.stopped_by
        return replace(best, bound=self._bound, nodes=self._planner.nodes, stopped_by=stopped_by)

    @property
    def _cost(self) -> Exact:
        return self._best.cost if self._best else math.inf

    @property
    def _bound(self) -> Exact:
        return min(self._cost, self.frontier.bound)

    def _state(self) -> State:
        self._checked_best()
        return State(self._best, [node.subproblem for node in self.frontier])

    def _narrow(self, node: Node, report: Report) -> None:
        self.frontier.raise_bound(node, report.bound)
        pieces = report.pieces
        if pieces is None:
            return
        if not pieces:
            self.frontier.close(node)
        elif pieces[0].decisions == node.subproblem.decisions:
            node.divisible = False
        else:
            self.frontier.split(node, pieces)

    def _offer(self, solution: Solution) -> None:
        self._best, run = solution, self._run
        if run.on_solution:
            best = self._checked_best()
            standing = replace(best, bound=self._bound, nodes=self._planner.nodes)
            if run.on_solution(standing) is True:
                self.stop("callback")
        if run.target is not None and self._cost <= run.target:
            self.stop("target")

    def _checked_best(self) -> Outcome:
        """Pricing a solution by the functions' meanings is slow, so it waits until it is needed."""
        if self._best and self._priced.cost > self._best.cost:
            self._priced = self._run.checked(self._best.values, Outcome(self._cost, self._bound))
            self._best = replace(self._best, cost=self._priced.cost)
        return self._priced

    def _audit(self) -> None:
        network, witness = self._run.network, self._run.witness
        assert witness is not None
        if any(witness[x] != value for x, value in self._run.fixed.items()):
            return
        cost = network.total(network.costs(witness))
        if self._compiled.scaled(cost) == self._compiled.encoder.top:
            return  # it is beyond 64 bits, which the outcome reports

        def keeps(subproblem: Subproblem) -> bool:
            return subproblem.bound <= cost and subproblem.holds(self._witness)

        if cost < self._cost and not any(keeps(node.subproblem) for node in self.frontier):
            raise AssertionError("splitting excluded a solution")
