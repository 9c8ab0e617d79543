"""Reads the XML of webpbn.com. It opens nothing else, and expands no declared entity."""

import html
from dataclasses import dataclass, field
from xml.parsers import expat

from berge import FormatError
from berge.apps.lines import Line
from berge.apps.nonograms.draft import Draft
from berge.apps.nonograms.puzzle import BLACK, WHITE, Block, Clue, Puzzle, clue_of
from berge.formats.source import Source
from berge.formats.tokens import quoted

_PREDEFINED = {"white": (".", WHITE), "black": ("X", BLACK)}
_CHUNK = 1 << 20


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    line: Line
    pieces: list[str] = field(default_factory=list)
    children: list["_Element"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def all(self, tag: str) -> list["_Element"]:
        return [child for child in self.children if child.tag == tag]

    def only(self, tag: str) -> list["_Element"]:
        """The children, where anything else would be a clue that is lost."""
        if self.text or len(self.all(tag)) != len(self.children):
            raise self.line.error(f"<{self.tag}> may hold only <{tag}> elements")
        return self.children


def read_webpbn(source: Source, number: int | None) -> Puzzle:
    root = _parsed(source)
    puzzles = [root] if root.tag == "puzzle" else root.all("puzzle")
    if not puzzles:
        raise root.line.error("there is no <puzzle>")
    if number not in range(1, len(puzzles) + 1) and (number, len(puzzles)) != (None, 1):
        raise root.line.error(f"choose a puzzle with --puzzle, from 1 to {len(puzzles)}")
    puzzle = puzzles[(number or 1) - 1]
    if (kind := puzzle.attributes.get("type", "grid")) != "grid":
        raise puzzle.line.error(f"only puzzles of the type grid are read, not {quoted(kind)}")

    title, author = (
        next((each.text for each in puzzle.all(tag) + root.all(tag)), "")
        for tag in ("title", "author")
    )
    draft = Draft(source, title, author)
    colours = _Colours(puzzle, draft)
    for clues in puzzle.all("clues"):
        kind = clues.attributes.get("type", "")
        if kind not in ("rows", "columns") or kind in draft.clues:
            raise clues.line.error('<clues> comes once with type="rows", once with type="columns"')
        draft.clues[kind] = [(line.line, _clue(line, colours)) for line in clues.only("line")]
    goals = [s for s in puzzle.all("solution") if s.attributes.get("type", "goal") == "goal"]
    if not draft.clues and goals and (images := goals[0].all("image")):
        grid = _picture(images[0], colours)
        for kind, lines in ("rows", grid), ("columns", list(zip(*grid, strict=True))):
            draft.clues[kind] = [(images[0].line, clue_of(cells)) for cells in lines]
    return draft.puzzle()


class _Colours:
    """The background is 0. The others count as they are declared, or else as they are used."""

    def __init__(self, puzzle: _Element, draft: Draft) -> None:
        self.default = puzzle.attributes.get("defaultcolor", "black")
        self._draft, self._numbers = draft, dict[str, int]()
        declared: dict[str, _Element] = {}
        for colour in puzzle.all("color"):
            if declared.setdefault(colour.attributes.get("name", ""), colour) is not colour:
                raise colour.line.error("each <color> needs a name of its own")
        self._known = {name: (puzzle.line, code) for name, (_, code) in _PREDEFINED.items()}
        self._known |= {name: (each.line, each.text) for name, each in declared.items()}
        self.by_letter = {letter: name for name, (letter, _) in _PREDEFINED.items()}
        self.by_letter |= {each.attributes.get("char", ""): name for name, each in declared.items()}
        for name in puzzle.attributes.get("backgroundcolor", "white"), *declared:
            self.number(puzzle.line, name)

    def number(self, line: Line, name: str) -> int:
        if name not in self._known:
            raise line.error(f"no <color> declares {quoted(name)}")
        if name not in self._numbers:
            self._numbers[name] = self._draft.add_colour(*self._known[name])
        return self._numbers[name]


def _clue(line: _Element, colours: _Colours) -> Clue:
    blocks = []
    for count in line.only("count"):
        if length := count.line.whole(count.text, "a block's length"):
            colour = colours.number(count.line, count.attributes.get("color", colours.default))
            if colour == 0:
                raise count.line.error("a block cannot have the colour of the background")
            blocks.append(Block(length, colour))
    return tuple(blocks)


def _picture(image: _Element, colours: _Colours) -> list[list[int]]:
    rows = image.text.split("|")[1::2]
    if len({len(row) for row in rows}) != 1:
        raise image.line.error("an <image> is rows of one length, each between two | signs")
    if unknown := set("".join(rows)) - set(colours.by_letter):
        raise image.line.error(f"no <color> has the char {quoted(min(unknown))}")
    return [[colours.number(image.line, colours.by_letter[c]) for c in row] for row in rows]


def _parsed(source: Source) -> _Element:
    # Expat fetches nothing unless it is given a handler for external entities.
    parser = expat.ParserCreate("utf-8")
    text = source.text.lstrip()
    skipped = len((source.text[: len(source.text) - len(text)] + b"<").splitlines()) - 1
    open_elements = [_Element("", {}, Line(source.name, 1, ""))]

    def here() -> Line:
        return Line(source.name, skipped + parser.CurrentLineNumber, "")

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(open_elements) > source.limits.nesting:
            raise here().error(source.limits.refusal("nesting", "the depth of elements"))
        element = _Element(tag, attributes, here())
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def characters(piece: str) -> None:
        open_elements[-1].pieces.append(piece)

    def doctype(name: str, system: str | None, public: str | None, internal: bool) -> None:
        if internal:
            raise here().error("a DOCTYPE may not declare entities or anything else of its own")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: open_elements.pop()
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = doctype
    # The DTD of webpbn declares HTML's characters, such as &copy;.
    parser.SkippedEntityHandler = lambda name, _: characters(html.unescape(f"&{name};"))
    try:
        for offset in range(0, len(text), _CHUNK):
            source.deadline.check()
            parser.Parse(text[offset : offset + _CHUNK], offset + _CHUNK >= len(text))
    except expat.ExpatError as error:
        cause = f"the XML is malformed: {expat.ErrorString(error.code)}"
        raise FormatError(source.name, skipped + error.lineno, cause) from None
    return open_elements[0].children[0]
