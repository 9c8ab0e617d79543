"""The clock of one command, which Ctrl-C runs out."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

import typer

from berge.cli import INTERRUPTED
from berge.core.deadline import Deadline, TimeUp

_PATIENCE = 1.0
"""Seconds in which another Ctrl-C is taken for an echo of the first, as wrappers send."""


class Clock(Deadline):
    """A deadline that Ctrl-C brings forward.

    An exception could strike while a solution is being checked or printed, and lose it. This way
    the solver ends as it does at any time limit. Only a later Ctrl-C ends the process at once.
    """

    def __init__(self, seconds: float | None) -> None:
        super().__init__(seconds)
        self._interrupted_at: float | None = None
        self._abrupt = False

    def restart(self) -> None:
        self._started = time.perf_counter()

    @property
    def interrupted(self) -> bool:
        return self._interrupted_at is not None

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else super().remaining

    def check(self) -> None:
        if self.interrupted:
            raise TimeUp("interrupted")
        super().check()

    @contextmanager
    def abandonable(self) -> Iterator[None]:
        """A step that may not look at the clock. Ctrl-C raises `TimeUp` in it, which ends it."""
        with suppress(TimeUp):
            self._abrupt = True
            try:
                yield
            finally:
                self._abrupt = False

    def interrupt(self, *_: object) -> None:
        now = time.monotonic()
        if self._interrupted_at is None:
            self._interrupted_at = now
            if self._abrupt:
                self.check()
        elif now - self._interrupted_at > _PATIENCE:
            raise KeyboardInterrupt


@contextmanager
def timed(seconds: float | None) -> Iterator[Clock]:
    """Runs a command against a clock, and gives the exit status that Ctrl-C calls for."""
    clock = Clock(seconds)
    previous = signal.getsignal(signal.SIGINT)
    if previous is not signal.SIG_IGN:  # as in a script's background job
        signal.signal(signal.SIGINT, clock.interrupt)
    try:
        import_module("berge.formats")
        clock.restart()  # loading the solver is no part of the problem's time
        yield clock
    finally:
        signal.signal(signal.SIGINT, previous)
    if clock.interrupted:
        raise typer.Exit(INTERRUPTED)
