"""Berge, timed on reading plus solving."""

import math
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import berge
import berge.formats
from benchmarks.answer import Answer
from benchmarks.network import read_network
from benchmarks.puzzles import uniqueness
from benchmarks.wards import checked_cost
from berge.apps import nonograms, rostering
from berge.apps.rostering.ward import OFF
from berge.functions.linear import Linear


def solve(path: Path, limit: float, **options: Any) -> Answer:
    if path.suffix == ".txt":
        return solve_roster(path, limit, **options)
    started = time.perf_counter()
    return _solved(berge.formats.read(path), started, limit, **options)


def read(path: Path, limit: float) -> Answer:
    started = time.perf_counter()
    _model = berge.formats.read(path)  # freeing it is not timed
    return Answer("read", time.perf_counter() - started)


def root_bound(path: Path, limit: float, **options: Any) -> Answer:
    started = time.perf_counter()
    bound = berge.formats.read(path).bound(time_limit=_left(started, limit), **options)
    seconds = time.perf_counter() - started
    if bound == math.inf:
        return Answer("infeasible", seconds)
    return Answer("filtered" if seconds < limit else "unknown", seconds, bound=_number(bound))


def solve_partial_sums(path: Path, limit: float, **options: Any) -> Answer:
    """Market split as the paper models it: unary costs, and each equality as ternary sums."""
    started = time.perf_counter()
    network, model = read_network(path), berge.Model()
    variables = model.variables("x", len(network.unary), 2)
    for variable, costs in zip(variables, network.unary, strict=True):
        model.add(berge.Table([variable], costs))
    for equality in network.equalities:
        scope = [variables[x] for x in equality.scope]
        model.add(_Decomposed(Linear(scope, equality.weights, "==", equality.total)))
    return _solved(model, started, limit, **options)


def solve_roster(path: Path, limit: float, threads: int = 1) -> Answer:
    started, ward = time.perf_counter(), rostering.read_ward(path)
    result = rostering.build_model(ward).solve(_left(started, limit), threads=threads)
    answer = _answer(result, started)
    if roster := rostering.roster_of(ward, result):
        rows = {name: ["" if v == OFF else v for v in row] for name, row in roster.items()}
        if (cost := checked_cost(path, rows)) != answer.cost:
            raise ValueError(f"the roster costs {cost}, not {answer.cost}")
    return answer


def solve_nonogram(path: Path, limit: float) -> Answer:
    """As `berge nonogram --unique` does."""
    started, puzzle = time.perf_counter(), nonograms.read_puzzle(path)
    model = nonograms.build_model(puzzle)
    only = nonograms.forced(model, _left(started, limit))
    results = [only or model.solve(_left(started, limit), threads=1)]
    if not only and results[0].status == "optimal":
        nonograms.forbid(model, results[0])
        results.append(model.solve(_left(started, limit), threads=1))
    seconds = time.perf_counter() - started
    grids = [grid for result in results if (grid := nonograms.grid_of(puzzle, result))]
    return uniqueness(puzzle, grids, results[-1].status != "unknown", seconds)


class _Decomposed(berge.CostFunction):
    """Hides a function's own filter, so that only its decomposition is left."""

    def __init__(self, function: Linear) -> None:
        super().__init__(function.scope)
        self._function = function

    def cost(self, values: Sequence[Any]) -> Any:
        return self._function.cost(values)

    def decompose(self) -> Iterator[berge.CostFunction]:
        return self._function.decompose()


def _solved(model: berge.Model, started: float, limit: float, **options: Any) -> Answer:
    return _answer(model.solve(_left(started, limit), **{"threads": 1, **options}), started)


def _answer(result: berge.Result, started: float) -> Answer:
    seconds = time.perf_counter() - started
    cost, bound = _number(result.cost), _number(result.bound)
    return Answer(result.status.value, seconds, cost, bound, result.nodes)


def _left(started: float, limit: float) -> float:
    return max(0.0, started + limit - time.perf_counter())


def _number(cost: Any) -> float | None:
    return cost if cost is None or isinstance(cost, int) else float(cost)
