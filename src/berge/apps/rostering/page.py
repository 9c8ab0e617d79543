"""A roster as one HTML page, which loads nothing and runs nothing."""

from html import escape

from berge.apps.rostering.grid import (
    MARKS,
    MEANINGS,
    Cell,
    colours,
    cover_rows,
    marks_in,
    staff_rows,
)
from berge.apps.rostering.review import Fault, Review
from berge.apps.rostering.ward import WEEKDAYS, is_weekend

_STYLE = """
body { font: 14px/1.4 system-ui, sans-serif; color: #1c2330; background: #fff; margin: 2em;
  print-color-adjust: exact }
h1 { margin: 0 } h2 { font-size: 1.1em; margin: 1.4em 0 .4em }
table { border-collapse: collapse }
.grid td, .grid th { border: 1px solid #d5d9e0; padding: 3px 5px; min-width: 2em;
  text-align: center; white-space: nowrap }
.grid thead th { position: sticky; top: 0; z-index: 1; font-size: 12px; font-weight: normal }
.grid tbody th { position: sticky; left: 0; text-align: left }
.grid .gap { border: 0; padding-top: 1em }
.list td { padding: 1px 1em 1px 0 } .list td:first-child { text-align: right; min-width: 2em }
.key span { padding: 3px 8px; margin-right: .6em }
th { background: #fff } .weekend { background: #eceef2 }
"""
_MARKED = """
.wish { outline: 2px solid #6b3fb5; outline-offset: -3px; font-weight: bold }
.rule, .under { background: #c62828; color: #fff; font-weight: bold }
.over { background: #ffb74d; font-weight: bold }
"""


def as_html(review: Review, verdict: str) -> bytes:
    ward, palette = review.ward, colours(review)
    # Classes are numbered, so that no name reaches the style sheet.
    classes: dict[str | None, str] = {shift: f"s{place}" for place, shift in enumerate(palette)}
    shades = "".join(f".{classes[s]} {{ background: {colour} }}\n" for s, colour in palette.items())

    def drawn(cell: Cell, day: int) -> str:
        tag = "td" if day >= 0 else "th"
        shade = classes.get(cell.shift, "weekend" if day >= 0 and is_weekend(day) else "")
        names = f"{shade} {cell.mark or ''}".strip()
        title = escape("\n".join(map(_sentence, cell.faults)))
        more = (f' class="{names}"' if names else "") + (f' title="{title}"' if title else "")
        return f"<{tag}{more}>{escape(cell.text)}{MARKS.get(cell.mark or '', '')}</{tag}>"

    def table_rows(rows: list[list[Cell]]) -> list[str]:
        return [f"<tr>{''.join(map(drawn, row, range(-1, ward.days)))}</tr>" for row in rows]

    staff, cover = staff_rows(review), cover_rows(review)
    days = "".join(
        ('<th class="weekend">' if is_weekend(day) else "<th>")
        + f"{WEEKDAYS[day % 7]}<br>{day}</th>"
        for day in range(ward.days)
    )
    key = [f'<span class="{m}">{MARKS[m]} {MEANINGS[m]}</span>' for m in marks_in(staff + cover)]
    costs = ", ".join(f"{name} {cost}" for name, cost in review.breakdown.items())
    lines = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">",
        '<meta name="viewport" content="width=device-width">',
        f"<title>{escape(ward.name)}</title><style>{_STYLE}{shades}{_MARKED}</style></head><body>",
        f"<h1>{escape(ward.name)}</h1>",
        f"<p>Cost <b>{review.cost}</b> ({costs}): {escape(verdict)}.</p>",
        f'<table class="grid"><thead><tr><th></th>{days}</tr></thead><tbody>',
        *table_rows(staff),
        f'<tr><th class="gap" colspan="{ward.days + 1}">Cover</th></tr>',
        *table_rows(cover),
        f'</tbody></table><p class="key">{" ".join(key)}</p>',
    ]
    for title, faults in reversed(review.lists.items()):
        items = (
            f"<tr><td>{'!' if f.cost is None else f.cost}</td><td>{escape(_sentence(f))}</td></tr>"
            for f in faults
        )
        lines += [f'<h2>{title}</h2><table class="list">', *items, "</table>"]
    return "\n".join([*lines, "</body></html>\n"]).encode(errors="replace")


def _sentence(fault: Fault) -> str:
    return f"{fault.subject} {fault.text}"
