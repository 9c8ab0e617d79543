"""The arguments that several commands take, and the reading of the problem that they name."""

import enum
import os
import re
import sys
from collections.abc import Sequence
from dataclasses import fields
from decimal import Decimal, InvalidOperation
from typing import TYPE_CHECKING, Annotated

import typer

from berge.core.deadline import Deadline
from berge.core.errors import FormatError, ModelError
from berge.core.limits import Limits

if TYPE_CHECKING:
    from berge.formats.source import Input
    from berge.model import Model


class Filtering(enum.StrEnum):
    decomposed = "decomposed"
    monolithic = "monolithic"


def _number(text: str) -> Decimal:
    try:
        if Decimal(text).is_finite():
            return Decimal(text)
    except InvalidOperation:
        pass
    raise typer.BadParameter(f"{text!r} is not a number")


_APPLICATIONS = {
    "txt": "berge roster reads a ward",
    "non": "berge nonogram reads a puzzle",
    "xml": "berge nonogram reads a puzzle",
}

READING = "Reading"
LIMITS = "When to stop"
LONG = "Long searches"

File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="The problem, plain or compressed. With --format, - is standard input.",
        show_default=False,
    ),
]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="SUFFIX",
        help="The file's format, if its name does not tell.",
        rich_help_panel=READING,
    ),
]
FileLimits = Annotated[
    list[str] | None,
    typer.Option(
        "--file-limit",
        metavar="NAME=N",
        help="Change a limit on the input, such as size or variables. A wrong name lists them.",
        rich_help_panel=READING,
    ),
]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit",
        metavar="SECONDS",
        help="Stop after this long, reading included.",
        rich_help_panel=LIMITS,
    ),
]
Globals = Annotated[
    Filtering,
    typer.Option("--globals", help="Filter globals by their decompositions, or whole."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]

NodeLimit = Annotated[
    int | None,
    typer.Option(metavar="N", help="Stop after this many nodes.", rich_help_panel=LIMITS),
]
Gap = Annotated[
    float,
    typer.Option(
        metavar="FRACTION",
        help="Stop when the bound is this close to the cost: 0.01 is 1%.",
        rich_help_panel=LIMITS,
    ),
]
Target = Annotated[
    Decimal | None,
    typer.Option(
        metavar="COST",
        parser=_number,
        help="Stop at a solution at least this good.",
        rich_help_panel=LIMITS,
    ),
]
MemoryLimit = Annotated[
    float | None,
    typer.Option(
        metavar="MB",
        help="Search turns depth-first once it keeps this much.",
        rich_help_panel=LIMITS,
    ),
]
Threads = Annotated[
    int | None, typer.Option(metavar="N", help="The most threads to use; by default, one a core.")
]
Seed = Annotated[int, typer.Option(metavar="N", help="Varies the search.")]
Cluster = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS",
        help="Solve on Dask: a scheduler's address or .json file, or local.",
        rich_help_panel=LONG,
    ),
]
Checkpoint = Annotated[
    str | None,
    typer.Option(
        metavar="FILE",
        help="Save the search here as it goes. If the file exists, resume from it.",
        rich_help_panel=LONG,
    ),
]


def opened(file: str) -> "Input":
    if file == "-" and sys.stdin is None:
        raise ModelError("- stands for standard input, which is closed")
    return sys.stdin.buffer if file == "-" else file


def check_output(output: str | None, file: str, option: str = "--output") -> None:
    """Fails now, as writing would after a long search."""
    from berge.core.output import check_writable

    if output is None:
        return
    if output in ("", "-"):
        raise ModelError(f"{option} takes the name of a file, not {output!r}")
    if os.path.realpath(output) == os.path.realpath(file):
        raise ModelError(f"{option} would overwrite the input, {file}")
    check_writable(output)


def output_suffix(
    output: str | None, suffixes: Sequence[str], option: str = "--output"
) -> str | None:
    if output is None:
        return None
    if (suffix := os.path.splitext(output)[1].lower()) not in suffixes:
        endings = " or ".join(suffixes)
        raise ModelError(f"{option} takes a file name that ends in {endings}, not {output!r}")
    return suffix


def load(
    file: str, format: str | None, limits: list[str] | None, deadline: Deadline | None = None
) -> "Model":
    from berge.formats import read
    from berge.formats.source import suffix_of

    if format is None and (hint := _APPLICATIONS.get(suffix := suffix_of(file))):
        cause = f".{suffix} is no format of cost function networks; {hint}, or --format names one"
        raise FormatError(file, None, cause)
    return read(opened(file), deadline, format=format, limits=parsed_limits(limits))


def parsed_limits(settings: list[str] | None) -> Limits:
    names = [field.name for field in fields(Limits)]
    chosen = {}
    for setting in settings or ():
        name, _, number = setting.partition("=")
        if name not in names or not re.fullmatch(
            "[0-9]{1,30}", number := re.sub("[_,]", "", number)
        ):
            raise ModelError(
                f"--file-limit takes NAME=N, where N is a whole number and NAME is one of "
                f"{', '.join(names)}; not {setting!r}"
            )
        chosen[name] = int(number)
    return Limits(**chosen)
