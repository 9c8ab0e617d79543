"""Large files of binary tables with random costs, for timing the readers."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import files

_VARIABLES, _VALUES = 2000, 20
_CELLS = _VALUES**2


def write_bulk(suffix: str, megabytes: float, folder: Path) -> Path:
    """A `wcsp` or `uai` file of about that size. It is written only once."""
    path = folder / f"bulk-{megabytes:g}-{suffix}.{suffix}"
    if path.exists():
        return path
    lines, bytes_per_cell = {"wcsp": (_wcsp, 8.9), "uai": (_uai, 9.05)}[suffix]
    count = round(megabytes * 1e6 / bytes_per_cell / _CELLS)
    scopes = [(k % _VARIABLES, (k + 1 + k // _VARIABLES) % _VARIABLES) for k in range(count)]
    return files.write(path, "\n".join(lines(scopes, np.random.default_rng(1))) + "\n")


def _wcsp(scopes: list[tuple[int, int]], random: np.random.Generator) -> Iterator[str]:
    yield f"bulk {_VARIABLES} {_VALUES} {len(scopes)} 1000000000"
    yield " ".join([str(_VALUES)] * _VARIABLES)
    tuples = "\n".join(f"{a} {b} %d" for a in range(_VALUES) for b in range(_VALUES))
    for x, y in scopes:
        yield f"2 {x} {y} 0 {_CELLS}"
        yield tuples % tuple(random.integers(1, 1000, _CELLS).tolist())


def _uai(scopes: list[tuple[int, int]], random: np.random.Generator) -> Iterator[str]:
    yield f"MARKOV\n{_VARIABLES}"
    yield " ".join([str(_VALUES)] * _VARIABLES)
    yield str(len(scopes))
    yield from (f"2 {x} {y}" for x, y in scopes)
    cells = f"{_CELLS}\n" + " ".join(["%.6f"] * _CELLS)
    for _ in scopes:
        yield cells % tuple(random.uniform(0.001, 1, _CELLS).tolist())
