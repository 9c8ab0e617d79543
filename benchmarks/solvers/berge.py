"""Berge, timed on reading plus solving."""

import math
import time
from pathlib import Path
from typing import Any

import berge
import berge.formats
from benchmarks.answer import Answer


def solve(path: Path, limit: float, **options: Any) -> Answer:
    started = time.perf_counter()
    return _solved(berge.formats.read(path), started, limit, **options)


def root_bound(path: Path, limit: float, **options: Any) -> Answer:
    started = time.perf_counter()
    bound = berge.formats.read(path).bound(time_limit=_left(started, limit), **options)
    seconds = time.perf_counter() - started
    if bound == math.inf:
        return Answer("infeasible", seconds)
    return Answer("filtered" if seconds < limit else "unknown", seconds, bound=_number(bound))


def _solved(model: berge.Model, started: float, limit: float, **options: Any) -> Answer:
    result = model.solve(_left(started, limit), **{"threads": 1, **options})
    seconds = time.perf_counter() - started
    cost, bound = _number(result.cost), _number(result.bound)
    return Answer(result.status.value, seconds, cost, bound, result.nodes)


def _left(started: float, limit: float) -> float:
    return max(0.0, started + limit - time.perf_counter())


def _number(cost: Any) -> float | None:
    return cost if cost is None or isinstance(cost, int) else float(cost)
