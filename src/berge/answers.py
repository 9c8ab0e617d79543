"""Turns what the solver found, which is always minimised, into results in the model's sense."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from berge.core.costs import Exact, plain
from berge.result import Evaluation, Explanation, Progress, Result, Solutions, Status
from berge.solving.conflicts import ConflictSearch
from berge.solving.network import Network
from berge.solving.run import Outcome, Run


def signed(cost: Exact, maximize: bool) -> Exact:
    """Between the model's own sense and minimisation, either way."""
    return -cost if maximize and abs(cost) != math.inf else cost


def evaluation(network: Network, costs: Sequence[Exact], maximize: bool) -> Evaluation:
    parts = [(name, signed(c, maximize)) for name, c in zip(network.names, costs, strict=True)]
    return Evaluation(plain(signed(network.total(costs), maximize)), parts)


@dataclass(frozen=True)
class Answers:
    run: Run
    maximize: bool

    def progress(self, outcome: Outcome) -> Progress:
        cost, bound = (
            None if abs(number) == math.inf else plain(signed(number, self.maximize))
            for number in (outcome.cost, outcome.bound)
        )
        return Progress(cost, bound, outcome.nodes, self.run.deadline.elapsed)

    def result(self, outcome: Outcome) -> Result:
        proved = outcome.bound == outcome.cost
        if outcome.assignment is None:
            status, costs = Status.INFEASIBLE if proved else Status.UNKNOWN, None
        else:
            status = Status.OPTIMAL if proved else Status.FEASIBLE
            costs = evaluation(self.run.network, outcome.costs, self.maximize)
        return Result(
            **vars(self.progress(outcome)),
            status=status,
            stopped_by=outcome.stopped_by,
            _assignment=outcome.assignment,
            _evaluation=costs,
        )

    def solutions(self, outcomes: Iterator[Outcome]) -> Solutions:
        return Solutions(map(self.result, outcomes))

    def explanation(self) -> Explanation:
        run = self.run
        search = ConflictSearch(run.network.with_fixed(run.fixed), run.options, run.deadline)
        stopped_by = search.run()
        status = {True: Status.FEASIBLE, False: Status.INFEASIBLE, None: Status.UNKNOWN}
        return Explanation(
            status=status[search.feasible],
            rules=tuple(search.rules),
            minimal=search.feasible is False and not stopped_by,
            cutoff=plain(signed(run.network.cutoff, self.maximize)) if search.uses_cutoff else None,
            stopped_by=stopped_by,
        )
