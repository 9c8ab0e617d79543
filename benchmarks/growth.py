"""How the time and memory of reading, building and root filtering grow with the model."""

import gc
import sys
import tempfile
import time
from pathlib import Path

import berge
from benchmarks.figures import Table, figure
from benchmarks.generators import large
from benchmarks.measuring import in_new_process


def table(variables: int) -> Table:
    """From a tenth of so many variables to all of them."""
    usual, lines = max(large.LEAST, variables // 10), []
    for kind, title in large.TITLES.items():
        few, many = (_measured(kind, n) for n in (usual, 10 * usual))
        pairs = [f"{figure(a)} → {figure(b)}" for a, b in zip(few, many, strict=True)]
        lines.append([title, *pairs, f"{sum(many[:2]) / sum(few[:2]):.1f}×"])
    model = f"{usual:,} → {10 * usual:,} variables"
    return Table([model, "Read or build, s", "Filter, s", "Memory, MB", "Time grows"], lines)


def _measured(kind: str, n: int) -> list[float]:
    with tempfile.TemporaryDirectory() as folder:
        path = large.write_large(kind, n, Path(folder)) if kind in large.FILES else None
        return in_new_process(_work, kind, n, path)


def _work(kind: str, n: int, path: Path | None) -> list[float]:
    """Seconds to make the model, seconds to filter it, and the megabytes at the peak."""
    import resource

    gc.set_threshold(100_000)  # as the command does
    read, started = berge.read, time.process_time()
    model = read(path) if path else large.MODELS[kind](n)
    made = time.process_time()
    model.bound("edac")
    filtered = time.process_time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return [made - started, filtered - made, peak / (1e6 if sys.platform == "darwin" else 1e3)]
