"""Sparse models of any number of variables, as files and as Python builds them."""

import random
from collections.abc import Callable, Iterator
from pathlib import Path

import berge

_PATTERN = "(0 | 1{2,4} 0 | 2{2,3} 0{2})*"
_DAYS, _STAFF = 25, 20
LEAST = _DAYS * _STAFF
"""The fewest variables that every kind can have."""


def _neighbours(n: int) -> Iterator[tuple[int, int, int, int]]:
    """Each variable, two that follow it closely, and a cost."""
    rng = random.Random(1)
    for i in range(n):
        yield i, (i + rng.randint(1, 20)) % n, (i + rng.randint(21, 40)) % n, rng.randint(1, 99)


def _wcsp(n: int) -> Iterator[str]:
    yield f"growth {n} 2 {2 * n} {10**9}\n{'2 ' * n}"
    for i, j, _, cost in _neighbours(n):
        yield f"1 {i} 0 1\n1 {cost}\n2 {i} {j} 0 1\n0 0 {100 - cost}"


def _cfn(n: int) -> Iterator[str]:
    yield f"{{problem {{name growth mustbe <{10**9}}} variables {{{'2 ' * n}}} functions {{"
    for i, j, _, cost in _neighbours(n):
        yield f"{{scope [{i}] costs [0 {cost}]}} {{scope [{i} {j}] costs [{100 - cost} 0 0 0]}}"
    yield "}}"


def _uai(n: int) -> Iterator[str]:
    yield f"MARKOV {n}\n{'2 ' * n}\n{2 * n}"
    yield from (f"1 {i}\n2 {i} {j}" for i, j, _, _ in _neighbours(n))
    yield from (f"2 1 0.{cost}\n4 0.{100 - cost} 1 1 1" for *_, cost in _neighbours(n))


def _wcnf(n: int) -> Iterator[str]:
    for i, j, k, cost in _neighbours(n):
        yield f"{cost} -{i + 1} 0\nh {i + 1} {j + 1} {k + 1} 0"


def _opb(n: int) -> Iterator[str]:
    yield "min: " + " ".join(f"+{cost} x{i}" for i, _, _, cost in _neighbours(n)) + ";"
    yield from (f"+1 x{i} +2 x{j} +1 x{k} >= 2;" for i, j, k, _ in _neighbours(n))


def _chain(n: int) -> berge.Model:
    model = berge.Model()
    x = model.variables("x", n, 3)
    model.add(berge.Regular(x, _PATTERN, weight=3))
    model.add(berge.Among(x, [1], at_least=n // 2, weight=2))
    return model


def _rosters(n: int) -> berge.Model:
    model = berge.Model()
    for ward in model.variables("x", (n // LEAST, _STAFF, _DAYS), 3):
        for row in ward:
            model.add(berge.Regular(row, _PATTERN))
        for column in ward.T:
            model.add(berge.Among(column, [1], at_least=8, weight=2))
    return model


def _comparisons(n: int) -> berge.Model:
    model = berge.Model()
    x = model.variables("x", n, 3)
    model.add(x[:-1] != x[1:])
    model.add(x.sum())
    return model


FILES = {"wcsp": _wcsp, "cfn": _cfn, "uai": _uai, "wcnf": _wcnf, "opb": _opb}
MODELS: dict[str, Callable[[int], berge.Model]] = {
    "chain": _chain,
    "rosters": _rosters,
    "comparisons": _comparisons,
}
TITLES = {
    **{suffix: f"A `.{suffix}` file" for suffix in FILES},
    "chain": "One `Regular` and one `Among`",
    "rosters": "`Regular` rows and `Among` columns",
    "comparisons": "`!=` on neighbours, and a sum",
}


def write_large(suffix: str, n: int, folder: Path) -> Path:
    path = folder / f"large.{suffix}"
    with path.open("w") as file:
        file.writelines(f"{line}\n" for line in FILES[suffix](n))
    return path
