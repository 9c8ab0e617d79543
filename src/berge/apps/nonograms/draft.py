"""What both readers gather, and the checks that make a puzzle of it."""

import os
import re
from dataclasses import dataclass, field

from berge import FormatError
from berge.apps.lines import Line, printable
from berge.apps.nonograms.puzzle import Clue, Puzzle, room_for
from berge.formats.source import Source
from berge.formats.tokens import quoted

_MOST_COLOURS = 64
_MOST_EXCESS = 100
"""A clue that overruns its line is a contradiction; by more cells than this, a damaged file."""


@dataclass
class Draft:
    source: Source
    title: str = ""
    author: str = ""
    palette: list[str] = field(default_factory=list)
    clues: dict[str, list[tuple[Line, Clue]]] = field(default_factory=dict)
    """Under "rows" and "columns"."""

    def add_colour(self, line: Line, code: str) -> int:
        """The number of the new colour."""
        digits = code.strip().removeprefix("#").lower()
        if not re.fullmatch("([0-9a-f]{3}){1,2}", digits):
            raise line.error(f"a colour is 3 or 6 hexadecimal digits, not {quoted(code)}")
        if len(self.palette) == _MOST_COLOURS:
            raise line.error(f"a puzzle may have at most {_MOST_COLOURS} colours")
        self.palette.append("#" + (digits if len(digits) == 6 else "".join(2 * d for d in digits)))
        return len(self.palette) - 1

    def puzzle(self) -> Puzzle:
        name, limits = self.source.name, self.source.limits
        for kind in "rows", "columns":
            if not self.clues.get(kind):
                raise self.source.error_at_end(f"it has no clues for the {kind}")
        rows, columns = self.clues["rows"], self.clues["columns"]
        cells = len(rows) * len(columns)
        for limit, size in ("variables", cells), ("values", cells * len(self.palette)):
            if size > getattr(limits, limit):
                raise FormatError(name, None, limits.refusal(limit))
        states = 0
        for clues, length in (rows, len(columns)), (columns, len(rows)):
            for line, clue in clues:
                if (room := room_for(clue)) > length + _MOST_EXCESS:
                    raise line.error(f"the clue needs {room} cells, and its line has {length}")
                if (states := states + room) > limits.states:
                    raise line.error(limits.refusal("states"))
        return Puzzle(
            printable(" ".join(self.title.split()) or os.path.basename(name)),
            printable(" ".join(self.author.split())),
            [clue for _, clue in rows],
            [clue for _, clue in columns],
            self.palette,
        )
