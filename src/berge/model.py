"""The model that users build and solve."""

import math
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import MAX_DIGITS, Exact, Number, exact, plain
from berge.core.deadline import Deadline
from berge.core.errors import ModelError
from berge.core.variables import Domain, Value, Variable
from berge.functions.base import CostFunction, Factor
from berge.result import Cost, Evaluation, Progress, Result, Status
from berge.solving.bound import root_bound
from berge.solving.compile import checked_extent
from berge.solving.network import Network
from berge.solving.options import Options
from berge.solving.run import Outcome, Run

F = TypeVar("F", bound=CostFunction)
Values = int | Iterable[Hashable] | Domain
Solution = Result | Mapping[Any, Value] | Sequence[Value]
"""A result; a mapping from variables or their names to values; or all the values, in order."""


class Model:
    """A cost function network: variables, and functions whose total is to be optimised.

    Args:
        name: what files and reports call it.
        maximize: look for the greatest total. Tables and weighted automata then hold scores, and
            the penalties of rules are subtracted. `math.inf` still forbids.
        precision: refuse any cost with more decimals than this. Costs are exact in any case.
        cutoff: a solution's total must be strictly better than this.
    """

    def __init__(
        self,
        name: str = "model",
        *,
        maximize: bool = False,
        precision: int | None = None,
        cutoff: Number | None = None,
    ) -> None:
        if precision is not None and precision not in range(MAX_DIGITS + 1):
            raise ModelError(f"precision must be from 0 to {MAX_DIGITS} digits, not {precision!r}")
        if cutoff is not None:
            exact(cutoff, "cutoff")
        self.name, self.maximize, self.precision, self.cutoff = name, maximize, precision, cutoff
        self._variables: dict[str, Variable] = {}
        self._functions: list[tuple[str, CostFunction]] = []

    @property
    def scope(self) -> tuple[Variable, ...]:
        """All the variables, in the order they were made."""
        return tuple(self._variables.values())

    @property
    def functions(self) -> tuple[tuple[str, CostFunction], ...]:
        """Each function after its name, in the order they were added."""
        return tuple(self._functions)

    def __getitem__(self, name: str) -> Variable:
        """The variable of this name."""
        return self._variables[name]

    def variable(self, name: str, values: Values) -> Variable:
        """A new variable over any hashable `values`. A number n stands for 0..n-1."""
        self._check_unused([name])
        self._variables[name] = Variable(name, _domain(name, values))
        return self._variables[name]

    def variables(
        self, name: str, shape: int | tuple[int, ...], values: Values
    ) -> NDArray[np.object_]:
        """An array of new variables, named `name[i]` or `name[i,j]`."""
        sizes = tuple(shape) if isinstance(shape, Iterable) else (shape,)
        if not all(isinstance(size, Integral) and size >= 0 for size in sizes):
            raise ModelError(f"the shape of {name} must be whole numbers, not {shape!r}")
        domain = _domain(name, values)
        names = [f"{name}[{','.join(map(str, index))}]" for index in np.ndindex(*sizes)]
        self._check_unused(names)
        made = [Variable(each, domain) for each in names]
        self._variables.update(zip(names, made, strict=True))
        return np.fromiter(made, object, len(made)).reshape(sizes)

    def add(self, function: F, name: str | None = None) -> F:
        """Adds a function to the total. Breakdowns show it under `name`, by default f0, f1, ..."""
        if not isinstance(function, CostFunction):
            raise ModelError(f"function must be a cost function, such as a Table, not {function!r}")
        for variable in function.scope:
            if self._variables.get(variable.name) is not variable:
                raise ModelError(f"{function} uses {variable}, which is not of this model")
        if self.precision is not None and isinstance(function, Factor):
            checked_extent(function, self.precision)
        self._functions.append((f"f{len(self._functions)}" if name is None else name, function))
        return function

    def solve(
        self,
        time_limit: float | Deadline | None = None,
        *,
        node_limit: int | None = None,
        gap: float = 0.0,
        target: Number | None = None,
        start: Solution | None = None,
        on_solution: Callable[[Result], object] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
        consistency: str = "auto",
        globals: str = "decomposed",
        without: Collection[str] = (),
        seed: int = 0,
        threads: int | None = None,
        audit: Solution | None = None,
    ) -> Result:
        """Finds a best solution and proves it, and leaves the model as it was.

        A limit, a callback or Ctrl-C ends the search early, with the best solution so far and a
        valid bound; `Result.stopped_by` says which.

        Args:
            time_limit: seconds of wall time, compiling included.
            node_limit: the most search nodes. Unlike a time limit, it repeats exactly.
            gap: stop when `Result.gap` is at most this.
            target: stop at the first solution that is at least this good.
            start: a solution to improve on. It may be partial; one that breaks a rule is ignored.
            on_solution: called with each better solution. Returning True stops the search.
            on_progress: called some twenty times a second. Returning True stops the search.
            consistency: nc, ac, tdac, edac or vac asks for plain branch and bound at that level.
            globals: "monolithic" filters globals whole, by flows, where there is such a filter.
            without: the names of techniques to switch off.
            seed: varies the search.
            threads: the most threads to use.
            audit: a known solution. Raises AssertionError at the first inference that excludes it.
        """
        deadline = _deadline(time_limit)
        without = (without,) if isinstance(without, str) else tuple(without)
        network = self.network()
        options = Options(consistency, globals, without, seed, threads, node_limit, gap)
        run = Run(network, options, deadline)
        if target is not None:
            run.target = self._signed(exact(target, "target"))
        if start is not None:
            run.start = self._assignment(start, "start", partial=True)
        if audit is not None:
            run.witness = self._assignment(audit, "audit")
        if on_solution:
            run.on_solution = lambda outcome: on_solution(self._result(network, outcome, deadline))
        if on_progress:
            run.on_progress = lambda outcome: on_progress(self._progress(outcome, deadline))
        return self._result(network, run.solve(), deadline)

    def bound(
        self,
        consistency: str = "edac",
        *,
        globals: str = "decomposed",
        time_limit: float | Deadline | None = None,
    ) -> Cost | None:
        """The bound that a consistency level proves without search or preprocessing.

        It is `math.inf` if the level proves that there is no solution, and None if time ran out
        before anything was proved.
        """
        bound = root_bound(self.network(), consistency, globals, _deadline(time_limit))
        return None if bound == -math.inf else plain(self._signed(bound))

    def evaluate(self, solution: Solution) -> Evaluation:
        """What an assignment of all the variables costs, function by function."""
        network = self.network()
        return self._evaluation(network, network.costs(self._assignment(solution, "solution")))

    def network(self) -> Network:
        """A snapshot of the model as a minimisation."""
        functions = [f.for_maximising() if self.maximize else f for _, f in self._functions]
        names = tuple([name for name, _ in self._functions])
        cutoff = math.inf if self.cutoff is None else self._signed(exact(self.cutoff, "cutoff"))
        return Network(self.scope, tuple(functions), names, cutoff, self.precision)

    def __repr__(self) -> str:
        sizes = f"{len(self._variables)} variables, {len(self._functions)} functions"
        return f"<Model {self.name!r}: {sizes}>"

    def _check_unused(self, names: Iterable[str]) -> None:
        for name in names:
            if not isinstance(name, str) or not name:
                raise ModelError(f"a variable's name must be some text, not {name!r}")
            if name in self._variables:
                raise ModelError(f"the model has a variable named {name} already")

    def _assignment(
        self, solution: Solution, what: str, partial: bool = False
    ) -> dict[Variable, Value]:
        if isinstance(solution, Result):
            solution = solution.solution or {}
        if not isinstance(solution, Mapping):
            if not isinstance(solution, Collection) or len(solution) != len(self._variables):
                raise ModelError(f"{what} must give {len(self._variables)} values, or a mapping")
            solution = dict(zip(self._variables, solution, strict=True))
        given = {}
        for key, value in solution.items():
            variable = self._variables.get(key.name if isinstance(key, Variable) else key)
            if variable is None:
                raise ModelError(f"{what} names {key!r}, which is not a variable of this model")
            given[variable] = variable.domain[variable.index(value)]
        missing = [] if partial else [x for x in self._variables.values() if x not in given]
        if missing:
            raise ModelError(f"{what} gives no value to {missing[0]}")
        return {x: given[x] for x in self._variables.values() if x in given}

    def _signed(self, cost: Exact) -> Exact:
        """Between the model's own sense and minimisation, either way."""
        return -cost if self.maximize and abs(cost) != math.inf else cost

    def _evaluation(self, network: Network, costs: Sequence[Exact]) -> Evaluation:
        parts = list(zip(network.names, map(self._signed, costs), strict=True))
        return Evaluation(plain(self._signed(network.total(costs))), parts)

    def _progress(self, outcome: Outcome, deadline: Deadline) -> Progress:
        cost, bound = (
            None if abs(number) == math.inf else plain(self._signed(number))
            for number in (outcome.cost, outcome.bound)
        )
        return Progress(cost, bound, outcome.nodes, deadline.elapsed)

    def _result(self, network: Network, outcome: Outcome, deadline: Deadline) -> Result:
        proved = outcome.bound == outcome.cost
        if outcome.assignment is None:
            status, evaluation = Status.INFEASIBLE if proved else Status.UNKNOWN, None
        else:
            status = Status.OPTIMAL if proved else Status.FEASIBLE
            evaluation = self._evaluation(network, outcome.costs)
        return Result(
            **vars(self._progress(outcome, deadline)),
            status=status,
            stopped_by=outcome.stopped_by,
            _assignment=outcome.assignment,
            _evaluation=evaluation,
        )


def _domain(name: str, values: Values) -> Domain:
    try:
        return values if isinstance(values, Domain) else Domain(values)
    except ModelError as error:
        raise ModelError(f"{name}: {error}") from None


def _deadline(time_limit: float | Deadline | None) -> Deadline:
    return time_limit if isinstance(time_limit, Deadline) else Deadline(time_limit)
