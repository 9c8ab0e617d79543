"""The cells that the terminal and the page both show."""

import colorsys
from collections.abc import Sequence
from dataclasses import dataclass

from berge.apps.rostering.review import Fault, Review
from berge.apps.rostering.ward import OFF

MARKS = {"wish": "*", "rule": "!", "under": "-", "over": "+"}
MEANINGS = {
    "wish": "broken wish",
    "rule": "broken hard rule",
    "under": "too few",
    "over": "too many",
}


@dataclass(frozen=True, slots=True)
class Cell:
    text: str
    shift: str | None = None
    """The shift whose colour it has."""
    faults: Sequence[Fault] = ()

    @property
    def mark(self) -> str | None:
        """A key of `MARKS`, for the gravest fault."""
        if not self.faults:
            return None
        return "rule" if any(f.cost is None for f in self.faults) else self.faults[0].rule


def staff_rows(review: Review) -> list[list[Cell]]:
    """Each employee's name, which bears the faults of the whole row, and then the days."""
    at = _by_place([*review.broken_rules, *review.broken_wishes])

    def cell(name: str, day: int, value: str) -> Cell:
        shift = None if value == OFF else value
        return Cell(shift or "", shift, at.get((name, day), ()))

    return [
        [Cell(name, None, at.get((name, None), ())), *(cell(name, *day) for day in enumerate(row))]
        for name, row in review.roster.items()
    ]


def cover_rows(review: Review) -> list[list[Cell]]:
    """Each shift, and then how many work it on each day."""
    at, days = _by_place(review.missed_cover), range(review.ward.days)
    return [
        [Cell(shift, shift)]
        + [Cell(str(review.assigned[shift, day]), None, at.get((shift, day), ())) for day in days]
        for shift in review.ward.shifts
    ]


def marks_in(rows: Sequence[Sequence[Cell]]) -> list[str]:
    used = {cell.mark for row in rows for cell in row}
    return [mark for mark in MARKS if mark in used]


def colours(review: Review) -> dict[str, str]:
    """Pale, for black text. Steps of the golden ratio keep any number of hues apart."""
    palette = {}
    for place, shift in enumerate(review.ward.shifts):
        parts = colorsys.hls_to_rgb(0.13 + 0.382 * place, 0.78, 0.7)
        palette[shift] = "#" + bytes(round(255 * part) for part in parts).hex()
    return palette


def _by_place(faults: Sequence[Fault]) -> dict[tuple[str, int | None], list[Fault]]:
    places: dict[tuple[str, int | None], list[Fault]] = {}
    for fault in faults:
        days: Sequence[int | None] = fault.days or (None,)
        for day in days:
            places.setdefault((fault.subject, day), []).append(fault)
    return places
