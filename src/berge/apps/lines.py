"""The numbered lines of a text file, and the refusals that point to them."""

from collections.abc import Iterator
from dataclasses import dataclass

from berge import FormatError
from berge.formats.source import Source
from berge.formats.tokens import quoted

_MOST_DIGITS = 12


@dataclass(frozen=True)
class Line:
    file: str
    number: int
    text: str

    def error(self, cause: str) -> FormatError:
        return FormatError(self.file, self.number, cause)

    def whole(self, word: str, what: str) -> int:
        """The number, 0 or more, that a word of this line spells."""
        digits = word.strip().removeprefix("+")
        if digits == "-0":  # as in a published instance
            return 0
        if not (digits.isascii() and digits.isdecimal()):
            raise self.error(f"{what} must be a whole number, 0 or more, not {quoted(word)}")
        if len(digits) > _MOST_DIGITS:
            raise self.error(f"{what} has more than {_MOST_DIGITS} digits")
        return int(digits)


def lines_of(source: Source) -> Iterator[Line]:
    """Each line without the space round it, blank ones included."""
    for number, text in enumerate(source.text.splitlines(), 1):
        source.deadline.check()
        yield Line(source.name, number, text.decode().strip())


def printable(text: str) -> str:
    """Without the control characters by which a name could command a terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)
