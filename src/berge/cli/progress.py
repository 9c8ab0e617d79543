"""One live line on standard error, when that is a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from berge.core.deadline import Deadline
from berge.display import percent

if TYPE_CHECKING:
    from berge.result import Progress


class Line:
    """What the line says. Rich draws it from a thread of its own."""

    def __init__(self, clock: Deadline) -> None:
        self.phase = "reading"
        self._clock = clock
        self._progress: Progress | None = None

    def show(self, progress: "Progress") -> None:
        self.phase, self._progress = "searching", progress

    def __str__(self) -> str:
        parts = [f"{self.phase} {self._clock.elapsed:.1f} s"]
        if (progress := self._progress) is not None:
            figures = {
                "best": progress.cost,
                "bound": progress.bound,
                "gap": None if progress.gap is None else percent(progress.gap),
                "nodes": f"{progress.nodes:,}",
            }
            parts += [f"[dim]{k}[/] {'-' if v is None else v}" for k, v in figures.items()]
        return "   ".join(parts)


@contextmanager
def live(clock: Deadline) -> Iterator[Line]:
    """Draws the line until the block ends, then wipes it."""
    line = Line(clock)
    if not (sys.stderr and sys.stderr.isatty()):
        yield line
        return

    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner

    spinner = Spinner("dots", style="green")

    def drawing() -> Spinner:
        spinner.update(text=str(line))
        return spinner

    with Live(
        console=Console(stderr=True),
        get_renderable=drawing,
        refresh_per_second=10,
        transient=True,
        redirect_stdout=False,
    ):
        yield line
