"""What solving and evaluating give back."""

from __future__ import annotations

import enum
import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from berge.core.costs import Exact, plain
from berge.core.errors import ModelError
from berge.core.register import array_hint
from berge.core.variables import Value, Variable
from berge.display import Block, Displayed, charges, fields, percent, values

Cost = int | float | Decimal
"""An int if whole, else a float, or a Decimal when it has more digits than a float holds."""


class Status(enum.StrEnum):
    OPTIMAL = "optimal"
    """The solution is proved best."""
    FEASIBLE = "feasible"
    """There is a solution, and a limit came before the proof."""
    INFEASIBLE = "infeasible"
    """It is proved that there is no solution."""
    UNKNOWN = "unknown"
    """A limit came before any solution or proof."""


@dataclass(frozen=True)
class Evaluation(Displayed):
    """What an assignment costs. `math.inf` means forbidden, when maximising too."""

    cost: Cost
    _parts: Sequence[tuple[str, Exact]] = field(repr=False)

    @property
    def feasible(self) -> bool:
        return self.cost != math.inf

    def breakdown(self) -> dict[str, Cost]:
        """The cost by function name. Functions of one name add up."""
        totals: dict[str, Exact] = {}
        for name, cost in self._parts:
            totals[name] = totals.get(name, 0) + cost
        return {name: plain(cost) for name, cost in totals.items()}

    def _blocks(self) -> list[Block]:
        total = self.cost if self.feasible else "forbidden"
        return [fields("", {"cost": total}), charges(self.breakdown())]


@dataclass(frozen=True)
class Progress:
    """Where a search stands."""

    cost: Cost | None
    """Of the best solution so far."""
    bound: Cost | None
    """Proved: no solution is better."""
    nodes: int
    seconds: float

    @property
    def gap(self) -> float | None:
        """The distance from the cost to the bound, as a fraction of the larger in size."""
        if self.cost is None or self.bound is None:
            return None
        cost, bound = float(self.cost), float(self.bound)
        return abs(cost - bound) / (max(abs(cost), abs(bound)) or 1)


@dataclass(frozen=True, repr=False)
class Result(Progress, Displayed):
    """The answer. Index it with a variable, a name, or an array or list of variables."""

    status: Status
    stopped_by: str | None
    """What came before a proof: time, nodes, gap, target, callback, interrupt or cluster."""
    _assignment: Mapping[Variable, Value] | None
    _evaluation: Evaluation | None

    @property
    def assignment(self) -> dict[Variable, Value] | None:
        """The value of each variable, or None if there is no solution."""
        return None if self._assignment is None else dict(self._assignment)

    @property
    def solution(self) -> dict[str, Value] | None:
        """The same by name, in the model's order."""
        return None if self._assignment is None else dict(self._by_name)

    @cached_property
    def _by_name(self) -> dict[str, Value]:
        return {variable.name: value for variable, value in (self._assignment or {}).items()}

    def breakdown(self) -> dict[str, Cost]:
        """The solution's cost by function name. Functions of one name add up."""
        if self._evaluation is None:
            raise self._no_solution()
        return self._evaluation.breakdown()

    def __getitem__(self, key: Any) -> Any:
        if self._assignment is None:
            raise self._no_solution()
        if type(key) is Variable and key in self._assignment:
            return self._assignment[key]
        if isinstance(key, np.ndarray):
            return _array([self[variable] for variable in key.flat], key.shape)
        if isinstance(key, Iterable) and not isinstance(key, str):
            return [self[item] for item in key]
        known: Mapping[Any, Value] = self._by_name if isinstance(key, str) else self._assignment
        if not isinstance(key, Hashable) or key not in known:
            hint = array_hint(key, self._by_name)
            raise KeyError(f"{key!r} is not a variable of the model that was solved{hint}")
        return known[key]

    __iter__ = None  # or Python would iterate by asking for result[0]

    def _blocks(self) -> list[Block]:
        summary = {
            "status": self.status,
            "stopped by": self.stopped_by,
            "cost": self.cost,
            "bound": self.bound,
            "gap": percent(self.gap) if self.gap else None,
            "nodes": f"{self.nodes:,}",
            "seconds": f"{self.seconds:.3f}",
        }
        if self._evaluation is None:
            return [fields("", summary)]
        return [fields("", summary), charges(self.breakdown()), *values(self.solution or {})]

    def _no_solution(self) -> ModelError:
        return ModelError(f"there is no solution to read: the status is {self.status}")

    def __repr__(self) -> str:
        return (
            f"<Result: {self.status}, cost {self.cost}, bound {self.bound}, "
            f"{self.nodes} nodes, {self.seconds:.3f} s>"
        )


class Solutions(Iterator[Result]):
    """Results that are found as they are asked for. It can be gone through once."""

    def __init__(self, results: Iterator[Result]) -> None:
        self._results = results
        self._ended = False
        self.stopped_by: str | None = None
        """What cut them short: time, nodes or interrupt."""

    @property
    def complete(self) -> bool:
        """Whether they have ended, and it is proved that none of those asked for is missing."""
        return self._ended and self.stopped_by is None

    def __next__(self) -> Result:
        try:
            result = next(self._results, None)
        except BaseException as error:
            self.stopped_by = "interrupt" if isinstance(error, KeyboardInterrupt) else "error"
            raise
        if result is None or result.cost is None:
            self._ended = True
            self.stopped_by = self.stopped_by if result is None else result.stopped_by
            raise StopIteration
        return result

    def __repr__(self) -> str:
        ending = f"stopped by {self.stopped_by}" if self.stopped_by else "complete"
        return f"<Solutions: {ending if self._ended else 'more may follow'}>"


@dataclass(frozen=True)
class Explanation(Displayed):
    """Why a model has no solution."""

    status: Status
    """Infeasible; or feasible, with nothing to explain; or unknown, if a limit came first."""
    rules: tuple[str, ...]
    """The names of rules that are proved to have no solution together."""
    minimal: bool
    """Whether it is also proved that any one of them less has a solution."""
    cutoff: Cost | None
    """The model's cutoff if it is part of the conflict: the rules only exclude a better total."""
    stopped_by: str | None

    def _blocks(self) -> list[Block]:
        summary = {
            "status": self.status,
            "stopped by": self.stopped_by,
            "minimal": ("yes" if self.minimal else "not proved") if self.rules else None,
            "cutoff": self.cutoff,
        }
        return [fields("", summary), Block("conflict", [[str(name)] for name in self.rules])]


def _array(values: list[Value], shape: tuple[int, ...]) -> np.ndarray:
    numeric = all(type(value) is int and abs(value) < 2**63 for value in values)
    return np.fromiter(values, np.int64 if numeric else object, len(values)).reshape(shape)
