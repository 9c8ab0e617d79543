"""Chooses the reader for a puzzle by its content."""

from berge import FormatError
from berge.apps.nonograms.non import read_non
from berge.apps.nonograms.puzzle import Puzzle
from berge.apps.nonograms.webpbn import read_webpbn
from berge.core.deadline import Deadline
from berge.core.limits import Limits
from berge.formats.source import Input, Source


def read_puzzle(
    path: Input,
    deadline: Deadline | None = None,
    *,
    number: int | None = None,
    limits: Limits | None = None,
) -> Puzzle:
    """The puzzle in a .non or webpbn XML file. Raises `FormatError`, with the line and the cause.

    Args:
        number: which one, from 1, if the file holds several.
    """
    source = Source.load(path, deadline, limits)
    if source.text.lstrip().startswith(b"<"):
        return read_webpbn(source, number)
    if number not in (None, 1):
        raise FormatError(source.name, None, f"it holds one puzzle, so there is no puzzle {number}")
    return read_non(source)
