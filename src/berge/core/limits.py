"""How much a file or a model may ask for."""

from dataclasses import dataclass
from numbers import Integral

from berge.core.errors import ModelError

_LARGEST_INDEX = 2**31 - 1
_CEILINGS = {"size": 2**62, "cells": 2**62, "depth": 80}
"""Each problem within a problem takes some frames of Python's stack."""


class TooLarge(ModelError):
    """Something that is beyond a limit."""


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What is beyond one of these is refused before it can exhaust the memory."""

    size: int = 500_000_000
    """Bytes in a file, once decompressed."""
    variables: int = 10_000_000
    domain: int = 10_000_000
    """Values of one variable."""
    values: int = 100_000_000
    """In all the domains together."""
    cells: int = 100_000_000
    """In one table that has a cost for every tuple."""
    tuples: int = 20_000_000
    """In the tables that one sum, overlap or difference is written out as."""
    pairs: int = 5_000_000
    """Of variables, in one rule that is written out as a function for each pair."""
    states: int = 10_000_000
    """In all the automata of a file together."""
    automaton: int = 100_000
    """States of one automaton that is built from a pattern, a rule or other automata."""
    transitions: int = 20_000_000
    """Of one such automaton."""
    repeats: int = 10_000
    """The count of one repeat in a pattern."""
    pattern: int = 20_000
    """Values and classes in a pattern, once its repeats are written out."""
    nesting: int = 200
    """Parentheses within parentheses in a pattern, and likewise in XML and JSON."""
    depth: int = 50
    """Problems within problems."""

    def __post_init__(self) -> None:
        for name, limit in vars(self).items():
            if not isinstance(limit, Integral) or int(limit) < 0:
                raise ModelError(f"the limit on {name} must be a whole number, not {limit!r}")
            if int(limit) > (ceiling := _CEILINGS.get(name, _LARGEST_INDEX)):
                raise ModelError(f"the limit on {name} can be at most {ceiling}")

    def check(self, name: str, amount: int, what: str) -> None:
        """Raises `TooLarge` if the amount that `what` needs is beyond the limit of this name."""
        if amount > getattr(self, name):
            raise TooLarge(self.refusal(name, what))

    def refusal(self, name: str, what: str = "the file") -> str:
        return (
            f"{what} is beyond the limit {name}={getattr(self, name)}; raise it with "
            "berge.Limits or --file-limit"
        )


DEFAULTS = Limits()


def as_limits(limits: Limits | None) -> Limits:
    if limits is not None and not isinstance(limits, Limits):
        raise ModelError(f"limits must be a berge.Limits, not {limits!r}")
    return limits or DEFAULTS
