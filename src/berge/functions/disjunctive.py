"""Tasks that share one machine."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from berge.core.costs import Exact, Number, penalty
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value, limits_of
from berge.functions.base import CostFunction
from berge.functions.difference import Band, Difference, points_of
from berge.functions.occurrences import times


class Disjunctive(CostFunction):
    """The variables are the start times of tasks, no two of which overlap.

    Two tasks are apart if `x + dx <= y` or `y + dy <= x`. With a `weight` the rule is soft, and
    costs that for each pair of tasks that are not.

    Args:
        durations: a whole number for each task, or one for them all.
        absent: the value that leaves a task out, likewise. It need not be a number.
    """

    def __init__(
        self,
        scope: Scope,
        durations: int | Iterable[int],
        weight: Number | None = None,
        *,
        absent: Value | Iterable[Value] = None,
    ) -> None:
        super().__init__(scope)
        self.weight = penalty(weight)
        self.durations = self._for_each_task(durations, "durations")
        if not all(isinstance(duration, Integral) for duration in self.durations):
            raise ModelError(f"durations must be whole numbers, not {durations!r}")
        self.durations = list(map(int, self.durations))
        self.absent = self._for_each_task(absent, "absent")
        for x, value in zip(self.scope, self.absent, strict=True):
            points_of(x, value)

    def cost(self, values: Sequence[Value]) -> Exact:
        columns = zip(values, self.durations, self.absent, strict=True)
        tasks = [(start, start + length) for start, length, out in columns if start != out]
        pairs = itertools.combinations(tasks, 2)
        return times(self.weight, sum(1 for (a, b), (c, d) in pairs if b > c and d > a))

    def decompose(self) -> Iterator[CostFunction]:
        limits_of(self.scope).check("pairs", math.comb(len(self.scope), 2), str(self))
        tasks = zip(self.scope, self.durations, self.absent, strict=True)
        for (x, dx, out_x), (y, dy, out_y) in itertools.combinations(tasks, 2):
            bands = [Band(-math.inf, -dx), Band(1 - dx, dy - 1, self.weight), Band(dy, math.inf)]
            yield Difference(x, y, bands, (out_x, out_y))

    def _for_each_task(self, given: object, what: str) -> list[Any]:
        if isinstance(given, str) or not isinstance(given, Iterable):
            return [given] * len(self.scope)
        entries = list(given.flat if isinstance(given, np.ndarray) else given)
        if len(entries) != len(self.scope):
            raise ModelError(f"{what} has {len(entries)} entries for {len(self.scope)} variables")
        return entries
