"""Reads the text format of Curtois and Qu."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from berge.apps.lines import Line, lines_of
from berge.apps.rostering.ward import OFF, Contract, Cover, Shift, Ward, Wish
from berge.core.deadline import Deadline
from berge.core.limits import Limits
from berge.formats.source import Input, Source
from berge.formats.tokens import quoted

_FIELDS = {
    "HORIZON": ("the number of days",),
    "SHIFTS": ("the shift", "its minutes", "the shifts that may not follow"),
    "STAFF": (
        "the employee",
        "MaxShifts",
        "MaxTotalMinutes",
        "MinTotalMinutes",
        "MaxConsecutiveShifts",
        "MinConsecutiveShifts",
        "MinConsecutiveDaysOff",
        "MaxWeekends",
    ),
    "DAYS_OFF": ("the employee", "the days"),
    "SHIFT_ON_REQUESTS": ("the employee", "the day", "the shift", "the weight"),
    "SHIFT_OFF_REQUESTS": ("the employee", "the day", "the shift", "the weight"),
    "COVER": ("the day", "the shift", "the requirement", "the under weight", "the over weight"),
}
# A file that was cut short must not pass for an easier ward, so the last section is needed too.
_REQUIRED = "HORIZON", "SHIFTS", "STAFF", "COVER"
_TELLING_DAYS = 7
"""A cover that is complete for so long, and then stops, was not written that way."""


def read_ward(
    path: Input, deadline: Deadline | None = None, *, limits: Limits | None = None
) -> Ward:
    """The ward in a file. Raises `FormatError`, with the line and the cause."""
    return _Reader(Source.load(path, deadline, limits)).ward()


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._sections = _sections(source)
        self._days = self._horizon()
        self._shifts = self._names("SHIFTS", "shift")
        self._staff = self._names("STAFF", "employee")

    def ward(self) -> Ward:
        cells, limits = len(self._staff) * self._days, self._source.limits
        for name, size in ("variables", cells), ("values", cells * (len(self._shifts) + 1)):
            if size > getattr(limits, name):
                raise self._sections["HORIZON"][0].error(limits.refusal(name))
        ward = Ward(
            os.path.basename(self._source.name).partition(".")[0],
            self._days,
            {row[0]: self._shift_type(line, row) for line, row in self._rows("SHIFTS", least=2)},
            {row[0]: self._contract(line, row) for line, row in self._rows("STAFF")},
            list(dict.fromkeys(self._days_off())),
            [*self._wishes("SHIFT_ON_REQUESTS", True), *self._wishes("SHIFT_OFF_REQUESTS", False)],
            list(self._cover()),
        )
        self._check_complete(ward.cover)
        return ward

    def _check_complete(self, cover: Sequence[Cover]) -> None:
        """Nothing marks the end of the file, so the cover's own regularity must betray a cut."""
        every = ((day, shift) for day in range(self._days) for shift in self._shifts)
        regular = all((each.day, each.shift) == next(every) for each in cover)
        if not regular or (lost := next(every, None)) is None:
            return
        day, shift = lost
        doubt = (
            f"the cover stops before the shift {quoted(shift)} of day {day}, as if the file were "
            f"cut short; if it is whole, add the line {self._days - 1},{[*self._shifts][-1]},0,0,0"
        )
        if day >= _TELLING_DAYS:
            raise self._sections["COVER"][-1].error(doubt)
        self._source.warn(doubt)

    def _rows(self, section: str, least: int | None = None) -> Iterator[tuple[Line, list[str]]]:
        fields = _FIELDS[section]
        for line in self._sections.get(section, []):
            row = _split(line)
            if not (least or len(fields)) <= len(row) <= len(fields):
                raise line.error(
                    f"a line of SECTION_{section} gives {', '.join(fields)}, separated by commas: "
                    f"{len(fields)} in all, and this one has {len(row)}"
                )
            yield line, row

    def _horizon(self) -> int:
        (line, row), *others = self._rows("HORIZON")
        if others:
            raise others[0][0].error("SECTION_HORIZON holds one number only")
        if not (days := line.whole(row[0], "the number of days")):
            raise line.error("the horizon must be at least one day")
        return days

    def _names(self, section: str, kind: str) -> Collection[str]:
        seen: dict[str, int] = {}
        for line in self._sections[section]:
            name = _split(line)[0]
            if not name or not name.replace("\N{NO-BREAK SPACE}", " ").isprintable():
                raise line.error(f"the {kind}'s ID must be printable text, not {quoted(name)}")
            if section == "SHIFTS" and name == OFF:
                raise line.error(f"a shift cannot be called {OFF}, which stands for a day off")
            if seen.setdefault(name, line.number) != line.number:
                raise line.error(f"the {kind} {quoted(name)} is on line {seen[name]} already")
        return seen

    def _shift_type(self, line: Line, row: list[str]) -> Shift:
        banned = [self._shift(line, word) for word in _listed("".join(row[2:]))]
        return Shift(line.whole(row[1], "the shift's length"), frozenset(banned))

    def _contract(self, line: Line, row: list[str]) -> Contract:
        most: dict[str, int] = {}
        for entry in _listed(row[1]):
            word, equals, number = entry.rpartition("=")
            if not equals:
                raise line.error(f"MaxShifts lists SHIFT=NUMBER, not {quoted(entry)}")
            if (shift := self._shift(line, word.strip())) in most:
                raise line.error(f"MaxShifts gives {quoted(shift)} twice")
            most[shift] = line.whole(number, f"MaxShifts of {shift}")
        return Contract(most, *map(line.whole, row[2:], _FIELDS["STAFF"][2:]))

    def _days_off(self) -> Iterator[tuple[str, int]]:
        for line in self._sections.get("DAYS_OFF", []):
            name, *days = _split(line)
            employee = self._employee(line, name)
            yield from ((employee, self._day(line, day)) for day in days)

    def _wishes(self, section: str, wanted: bool) -> Iterator[Wish]:
        for line, (employee, day, shift, weight) in self._rows(section):
            when = self._day(line, day), self._shift(line, shift)
            price = line.whole(weight, "the weight")
            yield Wish(self._employee(line, employee), *when, price, wanted)

    def _cover(self) -> Iterator[Cover]:
        seen: dict[tuple[int, str], int] = {}
        for line, (day, shift, *numbers) in self._rows("COVER"):
            when = self._day(line, day), self._shift(line, shift)
            if seen.setdefault(when, line.number) != line.number:
                raise line.error(f"this day and shift have their cover on line {seen[when]}")
            yield Cover(*when, *map(line.whole, numbers, _FIELDS["COVER"][2:]))

    def _day(self, line: Line, word: str) -> int:
        if (day := line.whole(word, "a day")) >= self._days:
            raise line.error(f"there is no day {day}: the days are 0 to {self._days - 1}")
        return day

    def _shift(self, line: Line, word: str) -> str:
        if word not in self._shifts:
            raise line.error(f"the shift {quoted(word)} is not in SECTION_SHIFTS")
        return word

    def _employee(self, line: Line, word: str) -> str:
        if word not in self._staff:
            raise line.error(f"the employee {quoted(word)} is not in SECTION_STAFF")
        return word


def _sections(source: Source) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = {}
    current = None
    for line in _with_commas(source):
        if not line.text.strip(", \t"):
            continue
        if heading := re.fullmatch(r"SECTION_(\w*)[,\s]*", line.text, re.IGNORECASE):
            name = heading[1].upper()
            if name not in _FIELDS:
                known = ", ".join(_FIELDS)
                raise line.error(f"there is no section {quoted(name)}; the sections are {known}")
            if name in sections:
                raise line.error(f"SECTION_{name} comes twice")
            current = sections[name] = []
        elif current is None:
            raise line.error(f"expected SECTION_HORIZON, not {quoted(line.text)}")
        else:
            current.append(line)
    for name in _REQUIRED:
        if name not in sections or not (sections[name] or name == "COVER"):
            fault = "empty" if name in sections else "missing"
            raise source.error_at_end(f"SECTION_{name} is {fault}")
    return sections


def _with_commas(source: Source) -> list[Line]:
    """The lines that are no comments. A spreadsheet may have put semicolons or tabs for commas."""
    lines = [line for line in lines_of(source) if not line.text.startswith(("#", '"#'))]
    if any("," in line.text for line in lines):
        return lines
    separator = ";" if any(";" in line.text for line in lines) else "\t"
    return [replace(line, text=line.text.replace(separator, ",")) for line in lines]


def _split(line: Line) -> list[str]:
    """Without the empty fields at the end, with which spreadsheets pad their rows."""
    return [word.strip() for word in line.text.rstrip(", \t").split(",")]


def _listed(field: str) -> list[str]:
    return [word.strip() for word in field.split("|") if word.strip()]
