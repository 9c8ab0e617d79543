"""Means over the instances of a family, taken as the paper takes them."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from benchmarks.figures import MISSING, figure
from benchmarks.results import Row
from benchmarks.solvers import Solver


@dataclass(frozen=True)
class Sample:
    rows: list[Row]

    @classmethod
    def of(cls, rows: Iterable[Row], family: str, solver: Solver) -> "Sample":
        ran = (row for row in rows if row.answer.status != "error")
        return cls([row for row in ran if (row.family, row.solver) == (family, solver.name)])

    @property
    def seconds(self) -> float:
        return fmean(row.seconds for row in self.rows)

    @property
    def complete(self) -> bool:
        """Otherwise the mean time is only a lower bound."""
        return all(row.solved for row in self.rows)

    def time(self) -> str:
        if not self.rows:
            return MISSING
        return ("" if self.complete else ">") + figure(self.seconds)

    def solved_and_time(self) -> str:
        if not self.rows:
            return MISSING
        return f"{fmean(row.solved for row in self.rows):.0%}, {self.time()}"

    def mean(self, field: str) -> str:
        """Of the answers' `nodes`, `bound` or `cost`, if they all have one."""
        values = [getattr(row.answer, field) for row in self.rows]
        return figure(fmean(values)) if values and None not in values else MISSING

    def over(self, other: "Sample") -> str:
        """The ratio of the mean times, as far as the limit lets it be known."""
        if not (self.rows and other.rows and (self.complete or other.complete)):
            return MISSING
        sign = ">" if not self.complete else "<" if not other.complete else ""
        return sign + figure(self.seconds / other.seconds)
