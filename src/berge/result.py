"""What solving and evaluating give back."""

from __future__ import annotations

import enum
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from berge.core.costs import Exact, plain
from berge.core.errors import ModelError
from berge.core.variables import Value, Variable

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
class Evaluation:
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
class Result(Progress):
    """The answer. Index it with a variable, a name, or an array or list of variables."""

    status: Status
    stopped_by: str | None
    """What came before a proof: time, nodes, gap, target, callback or interrupt."""
    _assignment: Mapping[Variable, Value] | None
    _evaluation: Evaluation | None

    @property
    def assignment(self) -> dict[Variable, Value] | None:
        """The value of each variable, or None if there is no solution."""
        return None if self._assignment is None else dict(self._assignment)

    @property
    def solution(self) -> dict[str, Value] | None:
        """The same by name, in the model's order."""
        if self._assignment is None:
            return None
        return {variable.name: value for variable, value in self._assignment.items()}

    def breakdown(self) -> dict[str, Cost]:
        """The solution's cost by function name. Functions of one name add up."""
        if self._evaluation is None:
            raise self._no_solution()
        return self._evaluation.breakdown()

    def __getitem__(self, key: Any) -> Any:
        if self._assignment is None:
            raise self._no_solution()
        if isinstance(key, np.ndarray):
            return _array([self[variable] for variable in key.flat], key.shape)
        if isinstance(key, Iterable) and not isinstance(key, str):
            return [self[item] for item in key]
        values: Mapping[Any, Value] = self._assignment
        if isinstance(key, str):
            values = self.solution or {}
        if key not in values:
            raise KeyError(f"{key!r} is not a variable of the model that was solved")
        return values[key]

    def _no_solution(self) -> ModelError:
        return ModelError(f"there is no solution to read: the status is {self.status}")

    def __repr__(self) -> str:
        return (
            f"<Result: {self.status}, cost {self.cost}, bound {self.bound}, "
            f"{self.nodes} nodes, {self.seconds:.3f} s>"
        )


def _array(values: list[Value], shape: tuple[int, ...]) -> np.ndarray:
    numeric = all(type(value) is int and abs(value) < 2**63 for value in values)
    return np.fromiter(values, np.int64 if numeric else object, len(values)).reshape(shape)
