"""A roster as lines of styled text. Names are never parsed as markup."""

from collections.abc import Iterator

from rich.cells import cell_len
from rich.text import Text

from berge.apps.rostering.grid import (
    MARKS,
    MEANINGS,
    Cell,
    colours,
    cover_rows,
    marks_in,
    staff_rows,
)
from berge.apps.rostering.review import Review
from berge.apps.rostering.ward import WEEKDAYS, is_weekend

_STYLES = {
    "wish": "bold underline",
    "rule": "bold bright_white on red",
    "under": "bold red",
    "over": "bold yellow",
}


def as_text(review: Review, columns: int) -> Iterator[Text]:
    """The grid, in blocks of as many weeks as fit in `columns`; then each fault."""
    staff, cover, palette = staff_rows(review), cover_rows(review), colours(review)
    rows, days = staff + cover, review.ward.days
    margin = max(len("cover"), *(cell_len(row[0].text) + 1 for row in rows))
    width = 1 + max(2, len(str(days - 1)), *(cell_len(c.text) for row in rows for c in row[1:]))
    step = 7 * max(1, (columns - margin) // (7 * width + 1))

    def drawn(cell: Cell, room: int) -> tuple[str, str]:
        text, mark = cell.text or ".", cell.mark or ""
        colour = f"#000000 on {palette[cell.shift]}" if cell.shift else ""
        style = f"{colour} {_STYLES.get(mark, '')}".strip() or ("" if cell.text else "dim")
        return " " * (room - 1 - cell_len(text)) + text + MARKS.get(mark, " "), style

    def line(head: tuple[str, str], cells: list[tuple[str, str]]) -> Text:
        text = Text.assemble(head)
        for place, cell in enumerate(cells):
            text.append("" if place % 7 else " ").append(*cell)
        return text

    for first in range(0, days, step):
        block = range(first, min(first + step, days))
        for labels in [WEEKDAYS[day % 7][:2] for day in block], [str(day) for day in block]:
            styles = ["bold" if is_weekend(day) else "dim" for day in block]
            padded = [f"{label} ".rjust(width) for label in labels]
            yield line((" " * margin, ""), list(zip(padded, styles, strict=True)))
        for row in rows:
            if row is cover[0]:
                yield Text("cover", "dim")
            yield line(drawn(row[0], margin), [drawn(row[1 + day], width) for day in block])
        yield Text()

    if marks := marks_in(rows):
        yield Text("   ".join(f"{MARKS[mark]} {MEANINGS[mark]}" for mark in marks) + "\n", "dim")
    for title, faults in review.lists.items():
        yield Text(title, "bold red" if faults[0].cost is None else "bold")
        for fault in faults:
            cost = "!" if fault.cost is None else fault.cost
            yield Text(f"{cost:>{margin}}  {fault.subject} {fault.text}")
        yield Text()
