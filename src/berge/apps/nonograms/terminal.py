"""A solved grid as lines of styled text."""

from collections.abc import Iterator
from string import ascii_letters, digits

from rich.text import Text

from berge.apps.nonograms.pictures import BROKEN
from berge.apps.nonograms.puzzle import Clue, Grid, Place, Puzzle, clue_of

_LETTERS = ".#" + ascii_letters + digits
"""For each colour, where there are no colours to show."""


def as_text(puzzle: Puzzle, grid: Grid, columns: int, coloured: bool) -> Iterator[Text]:
    """A cell takes two columns if there is room, to be square. Broken lines get an arrow."""
    broken, palette = puzzle.broken_lines(grid), puzzle.palette
    width = 2 if 2 * len(puzzle.columns) + 2 <= columns else 1
    for position, row in enumerate(grid):
        line = Text()
        for colour in row:
            if coloured:
                line.append(" " * width, f"on {palette[colour]}")
            else:
                line.append(_LETTERS[colour] * width if colour else ".".ljust(width))
        yield line.append(" <" if Place("row", position) in broken else "", f"bold {BROKEN}")
    marks = ["^" if Place("column", x) in broken else " " for x in range(len(puzzle.columns))]
    if "^" in marks:
        yield Text("".join(mark * width for mark in marks).rstrip(), f"bold {BROKEN}")
    yield Text()

    clues = dict(puzzle.clues())
    for place in broken:
        cells = grid[place.position] if place.kind == "row" else [r[place.position] for r in grid]
        wanted, drawn = (_spelt(puzzle, c, coloured) for c in (clues[place], clue_of(cells)))
        yield Text.assemble((str(place), "bold"), " asks for ", wanted, " and has ", drawn)
    if broken:
        yield Text()


def _spelt(puzzle: Puzzle, clue: Clue, coloured: bool) -> Text:
    def block(length: int, colour: int) -> Text:
        if len(puzzle.palette) <= 2:
            return Text(str(length))
        if coloured:
            return Text.assemble(str(length), (" ", f"on {puzzle.palette[colour]}"))
        return Text(f"{length}{_LETTERS[colour]}")

    return Text(",").join(block(*each) for each in clue) if clue else Text("0")
