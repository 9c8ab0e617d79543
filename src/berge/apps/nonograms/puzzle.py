"""A nonogram. Colours are numbered, and 0 is the background."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

Grid = Sequence[Sequence[int]]
WHITE, BLACK = "#ffffff", "#000000"


class Block(NamedTuple):
    length: int
    colour: int


Clue = tuple[Block, ...]


class Place(NamedTuple):
    """A row or a column."""

    kind: str
    position: int
    """From 0."""

    def __str__(self) -> str:
        return f"{self.kind} {self.position + 1}"


@dataclass(frozen=True)
class Puzzle:
    title: str
    author: str
    rows: Sequence[Clue]
    columns: Sequence[Clue]
    palette: Sequence[str]
    """Each colour as #rrggbb."""

    def clues(self) -> Iterator[tuple[Place, Clue]]:
        for kind, clues in ("row", self.rows), ("column", self.columns):
            yield from ((Place(kind, position), clue) for position, clue in enumerate(clues))

    def broken_lines(self, grid: Grid) -> list[Place]:
        lines = zip(self.clues(), [*grid, *zip(*grid, strict=True)], strict=True)
        return [place for (place, clue), cells in lines if clue_of(cells) != clue]


def clue_of(cells: Iterable[int]) -> Clue:
    return tuple(Block(len(list(run)), colour) for colour, run in groupby(cells) if colour)


def room_for(clue: Clue) -> int:
    """The fewest cells that hold it. Only blocks of one colour need a gap between them."""
    gaps = sum(left.colour == right.colour for left, right in pairwise(clue))
    return sum(block.length for block in clue) + gaps
