"""The model that users build and solve."""

import copy
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from os import PathLike
from types import GeneratorType
from typing import TYPE_CHECKING, Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from berge.answers import Answers, evaluation, signed
from berge.core.arguments import check_count
from berge.core.costs import MAX_DIGITS, Exact, Number, exact, plain
from berge.core.deadline import Deadline, TimeUp
from berge.core.errors import ModelError
from berge.core.expressions import Operand
from berge.core.limits import Limits, as_limits
from berge.core.register import Register, Values, array_hint
from berge.core.variables import Scope, Value, Variable, as_scope
from berge.functions.base import CostFunction, Factor
from berge.functions.formula import as_function
from berge.result import Cost, Evaluation, Explanation, Progress, Result, Solutions
from berge.solving import alternatives
from berge.solving.bound import root_bound
from berge.solving.compile import checked_extent
from berge.solving.network import Network
from berge.solving.options import Options
from berge.solving.run import Run
from berge.solving.snapshot import Snapshot

if TYPE_CHECKING:
    from berge.solving.splitting.connection import Cluster

F = TypeVar("F", bound=CostFunction)
Solution = Result | Mapping[Any, Value] | Sequence[Value]
"""A result; a mapping from variables or their names to values; or all the values, in order."""
_SEVERAL = (np.ndarray, list, tuple, GeneratorType)


class Model:
    """A cost function network: variables, and functions whose total is to be optimised.

    Args:
        name: what files and reports call it.
        maximize: look for the greatest total. Tables and weighted automata then hold scores, and
            the penalties of rules are subtracted. `math.inf` still forbids.
        precision: refuse any cost with more decimals than this. Costs are exact in any case.
        cutoff: a solution's total must be strictly better than this.
        limits: how large its domains, tables, patterns and automata may be.
    """

    def __init__(
        self,
        name: str = "model",
        *,
        maximize: bool = False,
        precision: int | None = None,
        cutoff: Number | None = None,
        limits: Limits | None = None,
    ) -> None:
        if precision is not None and precision not in range(MAX_DIGITS + 1):
            raise ModelError(f"precision must be from 0 to {MAX_DIGITS} digits, not {precision!r}")
        if cutoff is not None:
            exact(cutoff, "cutoff")
        self.name, self.maximize, self.precision, self.cutoff = name, maximize, precision, cutoff
        self._register = Register(as_limits(limits))
        self._functions: list[tuple[str, CostFunction]] = []
        self._snapshot: tuple[object, Network] | None = None

    @property
    def limits(self) -> Limits:
        return self._register.limits

    @property
    def scope(self) -> tuple[Variable, ...]:
        """All the variables, in the order they were made."""
        return tuple(self._register.by_name.values())

    @property
    def functions(self) -> tuple[tuple[str, CostFunction], ...]:
        """Each function after its name, in the order they were added."""
        return tuple(self._functions)

    def __getitem__(self, name: str) -> Variable:
        """The variable of this name."""
        try:
            return self._register.by_name[name]
        except KeyError:
            hint = array_hint(name, self._register.by_name)
            raise KeyError(f"the model has no variable named {name!r}{hint}") from None

    def variable(self, name: str, values: Values) -> Variable:
        """A new variable over any hashable `values`. A number n stands for 0..n-1."""
        return self._register.make(name, values)

    def variables(
        self, name: str, shape: int | tuple[int, ...], values: Values
    ) -> NDArray[np.object_]:
        """An array of new variables, named `name[i]` or `name[i,j]`."""
        return self._register.make_array(name, shape, values)

    @overload
    def add(self, function: F, name: str | None = None) -> F: ...

    @overload
    def add(
        self,
        function: Operand | Iterable[Any],
        name: str | None = None,
        *,
        weight: Number | None = None,
        penalty: str = "linear",
    ) -> Any: ...

    def add(
        self,
        function: Any,
        name: str | None = None,
        *,
        weight: Number | None = None,
        penalty: str = "linear",
    ) -> Any:
        """Adds a function to the total, and returns it.

        Args:
            function: a cost function; a comparison, which must hold; a linear expression, whose
                value is a cost; or an array, list or generator of these, which gives a list.
            name: what breakdowns and explanations call it, by default f0, f1, ...
            weight: makes a comparison soft, as it does a `Linear`. So does `penalty`.
        """
        if name is not None and not isinstance(name, str):
            raise ModelError(
                f"name must be some text, not {name!r}; put several rules in a list, and give a "
                "weight as weight=..."
            )
        functions = self._functions
        if not isinstance(function, _SEVERAL):
            function = self._admitted(function, weight, penalty)
            functions.append((f"f{len(functions)}" if name is None else name, function))
            return function
        several = function.flat if isinstance(function, np.ndarray) else function
        made = [self._admitted(each, weight, penalty) for each in several]
        for each in made:
            functions.append((f"f{len(functions)}" if name is None else name, each))
        return made

    def solve(
        self,
        time_limit: float | Deadline | None = None,
        *,
        node_limit: int | None = None,
        gap: float = 0.0,
        target: Number | None = None,
        start: Solution | None = None,
        fixed: Solution | None = None,
        on_solution: Callable[[Result], object] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
        consistency: str = "auto",
        globals: str = "decomposed",
        without: Collection[str] = (),
        seed: int = 0,
        threads: int | None = None,
        memory_limit: float | None = None,
        cluster: "Cluster | None" = None,
        checkpoint: str | PathLike[str] | None = None,
        audit: Solution | None = None,
    ) -> Result:
        """Finds a best solution and proves it, and leaves the model as it was.

        A limit, a callback or Ctrl-C ends the search early, with the best solution so far and a
        valid bound; `Result.stopped_by` says which.

        Args:
            time_limit: seconds of wall time, compiling included.
            node_limit: the most search nodes. With one thread, it repeats exactly.
            gap: stop when `Result.gap` is at most this.
            target: stop at the first solution that is at least this good.
            start: a solution to improve on. It may be partial; one that breaks a rule is ignored.
            fixed: values that some variables must take, in this solve only. The status and the
                bound are then those of the restricted model, which is not compiled again.
            on_solution: called with each better solution. Returning True stops the search.
            on_progress: called some twenty times a second. Returning True stops the search.
            consistency: nc, ac, tdac, edac or vac asks for plain branch and bound at that level.
            globals: "monolithic" filters globals whole, by flows, where there is such a filter.
            without: the names of techniques to switch off.
            seed: varies the search.
            threads: the most threads to use. By default, the cores available to the process, or
                one if there is a node limit.
            memory_limit: the megabytes that search may keep, beyond the model itself; 1600 by
                default. Search turns depth-first when they are spent.
            cluster: a Dask client or cluster to solve on, a scheduler's address, or "local".
            checkpoint: a file that keeps the search as it goes. If it exists, the search resumes.
            audit: a known solution. Raises AssertionError at the first inference that excludes it.
        """
        without = (without,) if isinstance(without, str) else tuple(without)
        options = Options(
            consistency, globals, without, seed, threads, node_limit, gap, memory_limit
        )
        run = self._run(time_limit, fixed, options)
        answers = Answers(run, self.maximize)
        if target is not None:
            run.target = self._signed(exact(target, "target"))
        if start is not None:
            run.start = self._assignment(start, "start", partial=True) | dict(run.fixed)
        if audit is not None:
            run.witness = self._assignment(audit, "audit")
        if on_solution:
            run.on_solution = lambda outcome: on_solution(answers.result(outcome))
        if on_progress:
            run.on_progress = lambda outcome: on_progress(answers.progress(outcome))
        if cluster is None and checkpoint is None:
            return answers.result(run.solve())
        from berge.solving.splitting.driver import solve_in_pieces

        return answers.result(solve_in_pieces(run, cluster, checkpoint))

    def solutions(
        self,
        *,
        up_to: Number | None = None,
        fixed: Solution | None = None,
        time_limit: float | Deadline | None = None,
        node_limit: int | None = None,
        seed: int = 0,
    ) -> Solutions:
        """Every solution that is at least as good as `up_to`, once, in no particular order.

        The other arguments are those of `solve`. The limits are for all the solutions together.
        """
        run = self._run(time_limit, fixed, Options(seed=seed, node_limit=node_limit))
        ceiling = self._ceiling(up_to)
        return Answers(run, self.maximize).solutions(run.enumerate(lambda: ceiling))

    def best(
        self,
        k: int,
        *,
        up_to: Number | None = None,
        fixed: Solution | None = None,
        time_limit: float | Deadline | None = None,
        node_limit: int | None = None,
        seed: int = 0,
    ) -> Solutions:
        """The `k` best of `solutions`, best first. One with a `stopped_by` may be out of place."""
        check_count("k", k, 0)
        run = self._run(time_limit, fixed, Options(seed=seed, node_limit=node_limit))
        return Answers(run, self.maximize).solutions(
            alternatives.best(run, k, self._ceiling(up_to))
        )

    def diverse(
        self,
        k: int,
        distance: int,
        *,
        over: Scope | None = None,
        up_to: Number | None = None,
        fixed: Solution | None = None,
        time_limit: float | Deadline | None = None,
        node_limit: int | None = None,
        seed: int = 0,
    ) -> Solutions:
        """Up to `k` solutions, each the best that is far enough from all those before it.

        Two are far enough if they differ on `distance` of the variables `over`, by default all.
        """
        check_count("k", k, 0)
        check_count("distance", distance, 1)
        scope = self.scope if over is None else tuple(dict.fromkeys(as_scope(over, "over")))
        self._register.check_own(scope, "over")
        run = self._run(time_limit, fixed, Options(seed=seed, node_limit=node_limit))
        outcomes = alternatives.apart(run, k, distance, scope, self._ceiling(up_to))
        return Answers(run, self.maximize).solutions(outcomes)

    def explain(
        self,
        time_limit: float | Deadline | None = None,
        *,
        fixed: Solution | None = None,
        seed: int = 0,
    ) -> Explanation:
        """If there is no solution, finds a minimal set of named rules that conflict.

        Functions of one name are one rule. Each `fixed` value is a rule too, named `x = value`.
        """
        run = self._run(time_limit, fixed, Options(seed=seed))
        return Answers(run, self.maximize).explanation()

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
        costs = network.costs(self._assignment(solution, "solution"))
        return evaluation(network, costs, self.maximize)

    def network(self) -> Network:
        """A snapshot of the model as a minimisation."""
        functions = [f.for_maximising() if self.maximize else f for _, f in self._functions]
        names = tuple([name for name, _ in self._functions])
        cutoff = math.inf if self.cutoff is None else self._signed(exact(self.cutoff, "cutoff"))
        return Network(self.scope, tuple(functions), names, cutoff, self.precision)

    def __repr__(self) -> str:
        sizes = f"{len(self._register.by_name)} variables, {len(self._functions)} functions"
        return f"<Model {self.name!r}: {sizes}>"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_snapshot": None}  # the kernel's objects cannot be copied

    def _with_functions(self, functions: Iterable[tuple[str, CostFunction]]) -> "Model":
        """Another model of the same variables, for reformulations."""
        other = copy.copy(self)
        other._register, other._functions = self._register.copy(), list(functions)
        return other

    def _run(
        self, time_limit: float | Deadline | None, fixed: Solution | None, options: Options
    ) -> Run:
        """A run on the last run's network if the model is the same, so that it is compiled once."""
        deadline = _deadline(time_limit)
        functions = object()  # equal to nothing, for a run that will not get as far as compiling
        with suppress(TimeUp), deadline.in_force():
            functions = Snapshot(function for _, function in self._functions)
        version = len(self._register.by_name), functions, self.maximize, self.cutoff, self.precision
        if self._snapshot is None or self._snapshot[0] != version:
            self._snapshot = version, self.network()
        given = {} if fixed is None else self._assignment(fixed, "fixed", partial=True)
        return Run(self._snapshot[1], options, deadline, fixed=given)

    def _ceiling(self, up_to: Number | None) -> Exact:
        return math.inf if up_to is None else self._signed(exact(up_to, "up_to"))

    def _admitted(self, given: object, weight: Number | None, penalty: str) -> CostFunction:
        function = as_function(given, weight, penalty)
        self._register.check_own(function.scope, function)
        if self.precision is not None and isinstance(function, Factor):
            checked_extent(function, self.precision)
        return function

    def _assignment(
        self, solution: Solution, what: str, partial: bool = False
    ) -> dict[Variable, Value]:
        if isinstance(solution, Result):
            solution = solution.solution or {}
        return self._register.assignment(solution, what, partial)

    def _signed(self, cost: Exact) -> Exact:
        return signed(cost, self.maximize)


def _deadline(time_limit: float | Deadline | None) -> Deadline:
    return time_limit if isinstance(time_limit, Deadline) else Deadline(time_limit)
