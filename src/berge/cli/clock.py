"""The clock of one command, which Ctrl-C runs out."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

import typer

from berge.cli import INTERRUPTED
from berge.core.deadline import Deadline, TimeUp

_PATIENCE = 1.0
"""Seconds in which another Ctrl-C is taken for an echo of the first, as wrappers send."""
_LONGEST_ALARM = 1e8
"""Seconds. Some systems refuse more."""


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
        # The readers call this for each clause, so it does without the properties.
        if self._interrupted_at is not None or time.perf_counter() - self._started >= self._seconds:
            self._abrupt = False  # a second exception would strike while the first is handled
            raise TimeUp("the command was stopped")

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """A step in which Ctrl-C raises `TimeUp`, which ends it."""
        with suppress(TimeUp):
            self._abrupt = True
            try:
                yield
            finally:
                self._abrupt = False

    @contextmanager
    def abandonable(self) -> Iterator[None]:
        """A step that the time limit ends in the same way, even if it never looks at the clock."""
        with _alarm(self.remaining, self._strike), self.interruptible():
            yield

    def _strike(self, *_: object) -> None:
        if self._abrupt:
            self.check()

    def interrupt(self, *_: object) -> None:
        now = time.monotonic()
        if self._interrupted_at is None:
            self._interrupted_at = now
            self._strike()
        elif now - self._interrupted_at > _PATIENCE:
            raise KeyboardInterrupt


@contextmanager
def _alarm(seconds: float, ring: Callable[..., None]) -> Iterator[None]:
    if sys.platform == "win32" or seconds > _LONGEST_ALARM:
        yield
        return
    previous = signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, seconds + 0.001)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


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
