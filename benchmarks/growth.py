"""How the time and memory of reading, building and root filtering grow with the model."""

import gc
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import berge
from benchmarks import files
from benchmarks.errors import BenchmarkError
from benchmarks.figures import Table, figure

_PATTERN = "(0 | 1{2,4} 0 | 2{2,3} 0{2})*"
_DAYS, _STAFF = 25, 20
_LEAST = _DAYS * _STAFF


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
    for ward in model.variables("x", (n // _LEAST, _STAFF, _DAYS), 3):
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
CASES = [
    ("wcsp", "Reading `.wcsp`", 1_000_000),
    ("wcnf", "Reading `.wcnf`", 1_000_000),
    ("uai", "Reading `.uai`", 1_000_000),
    ("cfn", "Reading `.cfn`", 1_000_000),
    ("opb", "Reading `.opb`", 1_000_000),
    ("chain", "Building one `Regular` and one `Among`", 1_000_000),
    ("rosters", "Building `Regular` rows and `Among` columns", 1_000_000),
    ("comparisons", "Building `!=` on neighbours and a sum", 1_000_000),
]
"""Each with the larger of its two sizes."""


def table(divide: int) -> Table:
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        for kind, title, size in CASES:
            usual = max(_LEAST, size // divide // 10)
            small, large = (_measured(kind, n, Path(folder)) for n in (usual, 10 * usual))
            pairs = [f"{figure(a)} → {figure(b)}" for a, b in zip(small, large, strict=True)]
            growth = sum(large[:2]) / sum(small[:2])
            lines.append([title, f"{usual:,} → {10 * usual:,}", *pairs, f"{growth:.1f}×"])
    header = "Model", "Variables", "Read or build, s", "Filter, s", "Memory, MB", "Time grows"
    return Table(header, lines)


def _measured(kind: str, n: int, folder: Path) -> list[float]:
    path = folder / f"growth.{kind}"
    if kind in FILES:
        with path.open("w") as file:
            file.writelines(f"{line}\n" for line in FILES[kind](n))
    command = [sys.executable, "-m", "benchmarks.growth", kind, str(n), str(path)]
    ran = subprocess.run(command, capture_output=True, text=True, cwd=files.CHECKOUT)
    if ran.returncode:
        raise BenchmarkError(f"{kind} failed with {n} variables: {ran.stderr.strip()[-200:]}")
    return list(json.loads(ran.stdout))


def _work(kind: str, n: int, path: str) -> list[float]:
    """Seconds to make the model, seconds to filter it, and the megabytes at the peak."""
    import resource

    gc.set_threshold(100_000)  # as the command does
    read, started = berge.read, time.process_time()
    model = read(path) if kind in FILES else MODELS[kind](n)
    made = time.process_time()
    model.bound("edac")
    filtered = time.process_time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return [made - started, filtered - made, peak / (1e6 if sys.platform == "darwin" else 1e3)]


if __name__ == "__main__":
    print(json.dumps(_work(sys.argv[1], int(sys.argv[2]), sys.argv[3])))
