"""Reads .non: lines of a keyword and its value, and a line of numbers for each clue."""

import html
import re
from dataclasses import replace

from berge.apps.lines import Line, lines_of
from berge.apps.nonograms.draft import Draft
from berge.apps.nonograms.puzzle import BLACK, WHITE, Block, Clue, Puzzle
from berge.formats.source import Source
from berge.formats.tokens import quoted

_SIZES = {"rows": "height", "columns": "width"}
_KEYWORDS = {"title", "by", *_SIZES, *_SIZES.values()}


def read_non(source: Source) -> Puzzle:
    draft, colours = Draft(source, palette=[WHITE]), dict[str, int]()
    values: dict[str, Line] = {}
    sections: dict[str, list[Line]] = {}
    current = None
    for line in lines_of(source):
        if line.text.startswith("#"):
            continue
        entry = re.fullmatch(r"([A-Za-z]{2,})(?:[\s:]+(.*))?", line.text)
        if entry is None:
            if current is not None:
                current.append(line)
            elif line.text:
                raise line.error(f"expected a keyword such as rows, not {quoted(line.text)}")
            continue
        keyword, value = entry[1].lower(), entry[2] or ""
        if keyword in values:
            raise line.error(f"{keyword} is on line {values[keyword].number} already")
        if keyword in _KEYWORDS:
            values[keyword] = replace(line, text=value)
        elif keyword in ("color", "colour"):
            letter, code = value[:1], value[1:]
            if not letter.isalpha() or letter in colours:
                raise line.error("a colour needs a letter of its own, as in: color r #ff0000")
            colours[letter] = draft.add_colour(line, code)
        current = sections.setdefault(keyword, []) if keyword in _SIZES else None

    draft.title, draft.author = (
        html.unescape(values[key].text.strip('"')) if key in values else ""
        for key in ("title", "by")
    )
    doubts = []
    for kind, lines in sections.items():
        chosen = [line for line in lines if line.text]
        size = values.get(_SIZES[kind], values[kind] if values[kind].text else None)
        if size and (count := size.whole(size.text, f"the {_SIZES[kind]}")) != len(chosen):
            cause = f"the {_SIZES[kind]} is {count}, but the {kind} have {len(chosen)} clues"
            doubts.append(values[kind].error(f"{cause}; the clue of an empty line is 0"))
            if len(lines) < count or any(line.text for line in lines[count:]):
                raise doubts[-1]
            chosen = lines[:count]
        draft.clues[kind] = [(line, _clue(line, colours, draft)) for line in chosen]
    puzzle = draft.puzzle()
    # A blank line is an empty clue or hides a lost one. The cells add up only in the first case.
    cells = {f"{kind}s": _cells(puzzle, kind) for kind in ("row", "column")}
    if doubts and cells["rows"] != cells["columns"]:
        raise doubts[0]
    # Clues that contradict each other are a puzzle too, so a cut can only be suspected.
    last = next(reversed(sections))
    unsized = _SIZES[last] not in values and not values[last].text
    open_ended = current is not None and (unsized or not source.text[-1:].isspace())
    if open_ended and cells[last] < max(cells.values()):
        held = f"the rows hold {cells['rows']} cells and the columns {cells['columns']}"
        source.warn(f"{held}, as if the file were cut short")
    return puzzle


def _clue(line: Line, colours: dict[str, int], draft: Draft) -> Clue:
    blocks = []
    for word in re.findall(r"[^,;\s]+", line.text):
        digits, letter = (word[:-1], word[-1]) if word[1:] and word[-1].isalpha() else (word, "")
        if length := line.whole(digits, "a block's length"):
            if not letter and letter not in colours:
                colours[letter] = draft.add_colour(line, BLACK)
            if letter not in colours:
                raise line.error(f"no line such as 'color {letter} #ff0000' declares {letter}")
            blocks.append(Block(length, colours[letter]))
    return tuple(blocks)


def _cells(puzzle: Puzzle, kind: str) -> int:
    return sum(b.length for place, clue in puzzle.clues() if place.kind == kind for b in clue)
