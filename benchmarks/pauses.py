"""The longest that a time limit or Ctrl-C can go unheard, phase by phase."""

import gc
import tempfile
import time
from pathlib import Path

import berge
from benchmarks.figures import MISSING, Table, figure
from benchmarks.generators import large, write_instance
from benchmarks.measuring import in_new_process
from berge.core.deadline import Deadline

HARD = "clash-20", "noise-70", "market-9-80", "roster-60-84"
"""Each keeps another engine at work."""
PHASES = "Reading", "Compiling", "Search", "Ending"


class _Watch(Deadline):
    """Never runs out, and notes the longest time between two looks."""

    def __init__(self) -> None:
        super().__init__()
        self.phase, self.longest = "Reading", dict[str, float]()
        self._last = time.process_time()

    def check(self) -> None:
        before, self._last = self._last, time.process_time()
        self.longest[self.phase] = max(self.longest.get(self.phase, 0), self._last - before)


def table(variables: int, seconds: float) -> Table:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        models: dict[str, Path | str] = {
            title: large.write_large(kind, variables, folder) if kind in large.FILES else kind
            for kind, title in large.TITLES.items()
        }
        models |= {f"`{family}`": write_instance(family, 1, folder) for family in HARD}
        lines = [
            [title, *in_new_process(_pauses, model, variables, seconds)]
            for title, model in models.items()
        ]
    return Table(["Model", *(f"{phase}, s" for phase in PHASES)], lines)


def _pauses(source: Path | str, variables: int, seconds: float) -> list[str]:
    gc.set_threshold(100_000)  # as the command does
    if isinstance(source, Path):
        read, watch = berge.read, _Watch()
        model = read(source, watch)
        watch.check()
    else:
        model, watch = large.MODELS[source](variables), _Watch()
    watch.phase, until = "Compiling", 0.0

    def listen(_: berge.Progress) -> bool:
        nonlocal until
        watch.check()
        watch.phase, until = "Search", until or time.process_time() + seconds
        return time.process_time() > until

    model.solve(watch, on_progress=listen, threads=1)
    watch.phase = "Ending"
    watch.check()
    longest = watch.longest
    return [figure(round(longest[each], 2)) if each in longest else MISSING for each in PHASES]
