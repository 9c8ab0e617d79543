"""A rostering problem. Day 0 is a Monday, and nothing is known of the days before it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

OFF = "off"
WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"

Roster = Mapping[str, Sequence[str]]
"""For each employee, a shift or `OFF` on each day."""


@dataclass(frozen=True)
class Shift:
    minutes: int
    not_followed_by: frozenset[str]


@dataclass(frozen=True)
class Contract:
    most_shifts: Mapping[str, int]
    """A shift that is left out has no limit."""
    most_minutes: int
    least_minutes: int
    longest_run: int
    shortest_run: int
    shortest_rest: int
    most_weekends: int


@dataclass(frozen=True)
class Wish:
    employee: str
    day: int
    shift: str
    weight: int
    wanted: bool
    """Whether the employee asks to work the shift, or asks not to."""


@dataclass(frozen=True)
class Cover:
    day: int
    shift: str
    required: int
    under_weight: int
    over_weight: int


@dataclass(frozen=True)
class Ward:
    name: str
    days: int
    shifts: Mapping[str, Shift]
    staff: Mapping[str, Contract]
    days_off: Sequence[tuple[str, int]]
    wishes: Sequence[Wish]
    cover: Sequence[Cover]


def is_weekend(day: int) -> bool:
    return day % 7 >= 5


def day_name(day: int) -> str:
    return f"{WEEKDAYS[day % 7]} {day}"
