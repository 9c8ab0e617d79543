"""A roster as CSV: a header, then each employee with a shift or nothing for each day."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping

from berge import FormatError, Limits
from berge.apps.lines import Line
from berge.apps.rostering.ward import OFF, Roster, Ward, day_name
from berge.formats.source import Input, Source
from berge.formats.tokens import quoted

# Where a cell would start as a formula. In many locales a semicolon starts a cell too.
_FORMULA = re.compile(r"""(?:^|(?<=;))(?=\s*[-=+@'"＝＋－＠])""")
_CORNER = "Employee"
Row = tuple[Line, list[str]]


def as_csv(ward: Ward, roster: Roster) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([_CORNER, *map(day_name, range(ward.days))])
    for employee, row in roster.items():
        writer.writerow([_inert(employee), *("" if v == OFF else _inert(v) for v in row)])
    # Without the mark, spreadsheets take UTF-8 for the local code page.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def read_roster(path: Input, ward: Ward, *, limits: Limits | None = None) -> Roster:
    """A roster as `as_csv` wrote it, or as a spreadsheet saved it. Raises `FormatError`."""
    source = Source.load(path, limits=limits)
    staff = _spellings(ward.staff)
    values = dict.fromkeys(("", "-", ".", OFF), OFF) | _spellings(ward.shifts)
    rows, columns, labelled = _body(_rows(source, staff), ward, staff)
    roster: dict[str, list[str]] = {}
    for line, cells in rows:
        if len(cells) <= max(columns):
            raise line.error(f"the row has {len(cells)} cells, and needs {max(columns) + 1}")
        name, *days = (cells[column] for column in columns)
        if (employee := _meaning(name, staff)) is None:
            raise line.error(f"{quoted(name)} is not an employee of {ward.name}")
        if employee in roster:
            raise line.error(f"{quoted(name)} has a row already")
        if any(cells[max(labelled, *columns) + 1 :]):
            raise line.error(f"the row goes on after the last day, {day_name(ward.days - 1)}")
        roster[employee] = []
        for day, cell in enumerate(days):
            if (value := _meaning(cell, values)) is None:
                choices = f"write one of {', '.join(ward.shifts)}, or nothing for a day off"
                raise line.error(f"{quoted(cell)} on {day_name(day)} is no shift; {choices}")
            roster[employee].append(value)
    if missing := [employee for employee in ward.staff if employee not in roster]:
        raise source.error_at_end(f"no row starts with {quoted(missing[0])}")
    return {employee: roster[employee] for employee in ward.staff}


def _inert(name: str) -> str:
    return _FORMULA.sub("'", name)


def _spellings(names: Iterable[str]) -> dict[str, str]:
    """Each name as it is written, and as a spreadsheet or a typist may alter it unambiguously."""
    loose: dict[str, list[str]] = {}
    for name in names:
        loose.setdefault(_loosely(name), []).append(name)
    spellings = {key: alike[0] for key, alike in loose.items() if len(alike) == 1}
    spellings |= {name: name for name in names}
    return spellings | {_inert(name): name for name in names}


def _loosely(name: str) -> str:
    name = unicodedata.normalize("NFC", name)
    return (name.lstrip("0") or "0") if name.isdecimal() else " ".join(name.casefold().split())


def _meaning(cell: str, spellings: Mapping[str, str]) -> str | None:
    return spellings.get(cell) or spellings.get(_loosely(cell))


def _rows(source: Source, staff: Mapping[str, str]) -> list[Row]:
    """The rows that are not blank, split at the separator that sets the most employees apart."""

    def split(separator: str) -> list[Row]:
        text = io.StringIO(source.text.decode(), newline="")
        reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise FormatError(source.name, reader.line_num, f"it is not CSV: {error}") from None
        return [(Line(source.name, number, ""), cells) for number, cells in rows if any(cells)]

    def named(rows: list[Row]) -> int:
        return sum(any(_meaning(cell, staff) for cell in cells) for _, cells in rows)

    return max(map(split, ",;\t|"), key=named)


def _body(
    rows: list[Row], ward: Ward, staff: Mapping[str, str]
) -> tuple[list[Row], list[int], int]:
    """The rows under the header, the columns of the name and the days, and the last labelled one.

    Under our own header, columns may be moved or added. Under any other, they count in order.
    """
    wanted = [_loosely(label) for label in (_CORNER, *map(day_name, range(ward.days)))]
    for place, (line, cells) in enumerate(rows):
        labels = [_loosely(cell) for cell in cells]
        if len(labels) >= len(wanted) and set(wanted) <= set(labels):
            if _loosely(day_name(ward.days)) in labels:
                raise line.error(f"the roster has more than the {ward.days} days of {ward.name}")
            last = max(column for column, label in enumerate(labels) if label)
            columns = {label: column for column, label in reversed(list(enumerate(labels)))}
            return rows[place + 1 :], [columns[label] for label in wanted], last
        margin = next(column for column, cell in enumerate(cells) if cell)
        # A header with an empty corner starts with a day, which may look like an employee's number.
        if _meaning(cells[margin], staff) and len(cells) > margin + ward.days:
            return rows[place:], list(range(margin, margin + ward.days + 1)), 0
    # No row is long enough. The first that names an employee is the one to complain of.
    short = [row for row in rows if _meaning(row[1][0], staff)]
    return short, list(range(ward.days + 1)), 0
