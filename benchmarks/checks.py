"""Finds the answers that cannot all be true."""

import math
from collections.abc import Iterable, Iterator, Sequence

from benchmarks.answer import exceeds
from benchmarks.results import Row


def faults(rows: Iterable[Row]) -> list[str]:
    """Failed runs, and claims that contradict each other or the corpus."""
    instances: dict[str, list[Row]] = {}
    for row in rows:
        instances.setdefault(row.instance, []).append(row)
    found = (f"{name}: {fault}" for name, group in instances.items() for fault in _faults(group))
    return list(dict.fromkeys(found))


def _faults(rows: Sequence[Row]) -> Iterator[str]:
    # Each claim puts the optimum in an interval. Infinity stands for having no solution.
    claims = []
    for row in rows:
        answer = row.answer
        if answer.status == "error":
            yield f"{row.solver} failed: {answer.message}"
        high = math.inf if answer.cost is None else answer.cost
        low = -math.inf if answer.bound is None else answer.bound
        if answer.status in ("optimal", "infeasible"):
            low = max(low, high)
        claims.append((low, high, f"{row.solver} says {answer}"))
        if row.optimum is not None:
            expected = "infeasible" if row.optimum == math.inf else f"{row.optimum:.15g}"
            claims.append((row.optimum, row.optimum, f"the corpus says {expected}"))
    low, _, above = max(claims, key=lambda claim: claim[0])
    _, high, below = min(claims, key=lambda claim: claim[1])
    if exceeds(low, high):
        yield f"{above}, but {below}"
