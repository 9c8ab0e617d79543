"""How `berge roster` and `berge nonogram` save and draw what they found."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from berge.cli.printing import print_result, print_unwritten

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

    from berge.result import Result


def save(output: str, content: bytes | None) -> None:
    from berge.core.output import write_atomically

    if content is None:
        print_unwritten(output)
    else:
        write_atomically(output, content)


def terminal() -> "Console":
    from rich.console import Console

    # A pipe has no width, so nothing is folded for it.
    return Console(soft_wrap=True, width=None if sys.stdout.isatty() else 1_000_000)


def show(console: "Console", lines: Iterable["Text"]) -> None:
    for line in lines:
        console.print(line)


def print_summary(result: "Result") -> None:
    """The verdict without the solution, which has been drawn."""
    print_result(replace(result, _assignment=None), as_json=False)
