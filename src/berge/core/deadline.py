"""A time limit that spans reading, compiling and solving."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real

from berge.core.errors import BergeError, OptionError


class TimeUp(BergeError):
    """The time limit passed before there was anything to report."""


class Deadline:
    """A stopwatch that starts now, and runs out after `seconds` unless that is None."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, Real) and seconds >= 0):
            raise OptionError("time_limit", f"must be seconds, 0 or more, not {seconds!r}")
        self._started = time.perf_counter()
        self._seconds = math.inf if seconds is None else float(seconds)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self._seconds - self.elapsed)

    def check(self) -> None:
        if time.perf_counter() - self._started >= self._seconds:
            raise TimeUp("the time limit was reached")

    @contextmanager
    def in_force(self) -> Iterator[None]:
        """Makes this the deadline that `check_time` looks at, in this thread and this block."""
        token = _IN_FORCE.set(self)
        try:
            yield
        finally:
            _IN_FORCE.reset(token)


# A rule builds its automaton inside its constructor or `decompose`, which users call and write too.
# Neither takes a deadline, so the call that has one lends it to everything below.
_IN_FORCE: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def check_time() -> None:
    """Raises `TimeUp` if a deadline is in force, and has passed."""
    if deadline := _IN_FORCE.get():
        deadline.check()
