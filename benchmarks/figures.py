"""Numbers and tables, as they are shown on a terminal and in the docs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from benchmarks.results import Row

MISSING = "–"


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    lines: Sequence[Sequence[str]]

    def markdown(self) -> str:
        if not self.lines:
            return "Not measured."
        lines = [self.header, ["---"] * len(self.header), *self.lines]
        return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def figure(number: float) -> str:
    """Three significant digits, or the whole number if it has more."""
    if not math.isfinite(number):
        return "∞"
    return f"{number:,.0f}" if number >= 100 else f"{float(f'{number:.3g}'):g}"


def outcome(row: Row | None) -> str:
    """The seconds of a proof; or the limit, and the interval that was left."""
    if row is None:
        return MISSING
    if row.solved:
        return figure(row.seconds)
    answer = row.answer
    if answer.status == "error":
        return "failed"
    left = "no solution"
    if answer.cost is not None:
        left = f"{round(answer.bound or 0, 3)}..{round(answer.cost, 3)}"
    return f">{row.limit:g} ({'killed' if answer.status == 'killed' else left})"
