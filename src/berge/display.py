"""Answers as plain text and as HTML, from one description."""

from __future__ import annotations

import html
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

_MOST_ROWS = 40
_MOST_COLUMNS = 32
_ELEMENT = re.compile(r"(.+)\[((?:\d+,)*)(\d+)\]", re.S)


@dataclass(frozen=True)
class Block:
    """A table whose first column holds labels."""

    title: str
    rows: list[list[str]]


class Displayed:
    """Gives `print`, IPython and notebooks what `_blocks` describes."""

    def _blocks(self) -> list[Block]:
        raise NotImplementedError

    def __str__(self) -> str:
        return as_text(self._blocks())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return "\n".join(_html(block) for block in self._blocks() if block.rows)


def as_text(blocks: Iterable[Block], whole: bool = False) -> str:
    """Long tables are cut short unless they are wanted `whole`."""
    return "\n\n".join(_text(block, whole) for block in blocks if block.rows)


def fields(title: str, values: Mapping[str, object]) -> Block:
    """A row for each value that is not None."""
    return Block(title, [[str(k), str(v)] for k, v in values.items() if v is not None])


def charges(breakdown: Mapping[str, object]) -> Block:
    """The rules that cost something, with those that are broken outright first."""
    broken = {name: "forbidden" for name, cost in breakdown.items() if cost == math.inf}
    charged = {name: cost for name, cost in breakdown.items() if cost and name not in broken}
    return fields("cost by rule", broken | charged)


def values(solution: Mapping[str, object]) -> list[Block]:
    """The lone variables, and then each array as a grid along its last index."""
    lone: list[list[str]] = []
    arrays: dict[str, dict[str, dict[str, str]]] = {}
    for name, value in solution.items():
        if element := _ELEMENT.fullmatch(name):
            array, row, column = element.groups()
            arrays.setdefault(array, {}).setdefault(row.rstrip(","), {})[column] = str(value)
        else:
            lone.append([name, str(value)])
    blocks = [Block("values", lone)]
    for array, rows in arrays.items():
        columns = list(dict.fromkeys(column for row in rows.values() for column in row))
        body = [[label, *(row.get(c, "") for c in columns)] for label, row in rows.items()]
        blocks.append(Block(array, [["", *columns], *body]))
    return blocks


def percent(gap: float) -> str:
    """Never 0 for a gap that is still open."""
    return "<0.01%" if 0 < gap < 1e-4 else f"{gap:.2%}"


def _printable(text: str) -> str:
    """Names come from files, and must not drive the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def _shortened(block: Block) -> Iterable[list[str]]:
    for row in block.rows[:_MOST_ROWS]:
        yield row if len(row) <= _MOST_COLUMNS else [*row[: _MOST_COLUMNS - 1], "...", row[-1]]


def _remainder(block: Block) -> list[str]:
    hidden = len(block.rows) - _MOST_ROWS
    return [f"... and {hidden:,} more"] if hidden > 0 else []


def _text(block: Block, whole: bool) -> str:
    rows = [list(map(_printable, row)) for row in (block.rows if whole else _shortened(block))]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True) if width)
        for row in rows
    ]
    lines = [line.rstrip() for line in lines] + ([] if whole else _remainder(block))
    return "\n  ".join([_printable(block.title), *lines]) if block.title else "\n".join(lines)


def _html(block: Block) -> str:
    def tagged(tag: str, text: str) -> str:
        return f'<{tag} style="text-align:left">{html.escape(text)}</{tag}>'

    rows = [
        tagged("th", label) + "".join(tagged("td", cell) for cell in cells)
        for label, *cells in _shortened(block)
    ]
    rows += [tagged("td", note) for note in _remainder(block)]
    caption = tagged("caption", block.title) if block.title else ""
    return f"<table>{caption}{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"
