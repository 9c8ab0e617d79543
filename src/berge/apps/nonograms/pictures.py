"""A solved grid as PNG or SVG. Both paint the same rectangles."""

import struct
import zlib
from collections.abc import Iterator
from html import escape
from itertools import groupby

import numpy as np

from berge.apps.nonograms.puzzle import Grid, Puzzle

BROKEN = "#e6194b"
_THIN, _THICK, _PAPER = "#c4c8ce", "#7d848f", "#ffffff"
Rectangle = tuple[int, int, int, int, str]
"""Left, top, width, height and colour."""


def as_svg(puzzle: Puzzle, grid: Grid) -> bytes:
    page, *_ = rectangles = list(_rectangles(puzzle, grid))
    width, height = page[2:4]
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" shape-rendering="crispEdges">',
        f"<title>{escape(puzzle.title)}</title>",
        *('<rect x="{}" y="{}" width="{}" height="{}" fill="{}"/>'.format(*r) for r in rectangles),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def as_png(puzzle: Puzzle, grid: Grid) -> bytes:
    page, *_ = rectangles = list(_rectangles(puzzle, grid))
    width, height = page[2:4]
    colours = list(dict.fromkeys(rectangle[4] for rectangle in rectangles))
    scanlines = np.zeros((height, 1 + width), np.uint8)  # each starts with its filter: none
    for x, y, across, down, colour in rectangles:
        scanlines[y : y + down, 1 + x : 1 + x + across] = colours.index(colour)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 3, 0, 0, 0),  # 8 bits, a palette
        b"PLTE" + bytes.fromhex("".join(colour[1:] for colour in colours)),
        b"IDAT" + zlib.compress(scanlines.tobytes()),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def _rectangles(puzzle: Puzzle, grid: Grid) -> Iterator[Rectangle]:
    """From the back to the front. The first is the page, with a margin of one cell."""
    rows, columns = len(puzzle.rows), len(puzzle.columns)
    size = min(24, max(6, 960 // max(rows, columns)))
    width, height = columns * size + 1, rows * size + 1
    yield 0, 0, width + 2 * size, height + 2 * size, _PAPER
    for y, row in enumerate(grid, 1):
        x = 1
        for colour, run in groupby(row):
            length = len(list(run))
            yield x * size, y * size, length * size, size, puzzle.palette[colour]
            x += length
    for step, shade in (1, _THIN), (5, _THICK):
        for x in *range(0, columns, step), columns:
            yield (1 + x) * size, size, 1, height, shade
        for y in *range(0, rows, step), rows:
            yield size, (1 + y) * size, width, 1, shade
    # A broken line has a tab in the margin at both of its ends.
    inset = size // 4
    side = size - 2 * inset + 1
    for kind, position in puzzle.broken_lines(grid):
        along = (1 + position) * size + inset
        for end in inset, (1 + (columns if kind == "row" else rows)) * size + inset:
            x, y = (end, along) if kind == "row" else (along, end)
            yield x, y, side, side, BROKEN
