"""What a solver says about an instance. Every instance is a minimisation."""

import math
from dataclasses import dataclass
from typing import Literal

Status = Literal[
    "optimal", "infeasible", "feasible", "unknown", "filtered", "read", "killed", "error"
]
"""Berge's four; a root bound or a reading that was completed; a process that overran or failed."""
ROUNDING = 1e-3
"""Two costs with decimals are the same within this: the corpus gives energies to three."""


@dataclass(frozen=True)
class Answer:
    status: Status
    seconds: float
    cost: float | None = None
    bound: float | None = None
    nodes: int | None = None
    megabytes: float | None = None
    """The peak of the whole process."""
    idle_megabytes: float | None = None
    """The same before the instance was read."""
    message: str = ""

    @property
    def finished(self) -> bool:
        return self.status in ("optimal", "infeasible", "filtered", "read")

    @property
    def gap(self) -> float:
        if self.finished:
            return 0
        return math.inf if self.cost is None else self.cost - (self.bound or 0)

    def __str__(self) -> str:
        if self.status == "optimal":
            return f"optimal {self.cost}"
        if self.cost is None and self.bound is None:
            return f"{self.status} {self.message}".strip()
        ends = ("" if end is None else end for end in (self.bound, self.cost))
        return "{} {}..{}".format(self.status, *ends)


def exceeds(cost: float, other: float) -> bool:
    """Whole numbers are compared exactly."""
    whole = all(math.isinf(each) or each == round(each) for each in (cost, other))
    return cost > other + (0 if whole else ROUNDING)


def integer_answer(
    proved: bool, seconds: float, cost: float | None, bound: float | None, nodes: int | None
) -> Answer:
    """From a peer's floats. Costs are whole numbers, so its bound is rounded up in its favour."""
    cost = None if cost is None else round(cost)
    if proved:
        return Answer("infeasible" if cost is None else "optimal", seconds, cost, cost, nodes)
    bound = math.ceil(bound - 1e-4) if bound is not None and math.isfinite(bound) else None
    return Answer("unknown" if cost is None else "feasible", seconds, cost, bound, nodes)
