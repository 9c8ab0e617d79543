"""What `berge roster` and `berge nonogram` have in common."""

import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import typer

from berge.cli.arguments import check_output
from berge.cli.clock import Clock, settled
from berge.cli.printing import print_result
from berge.cli.progress import Line
from berge.core.errors import ModelError

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

    from berge.model import Model
    from berge.result import Progress, Result


def output_suffix(output: str | None, file: str, suffixes: Sequence[str]) -> str | None:
    """Fails now, as writing would after a long search."""
    if output is None:
        return None
    if (suffix := os.path.splitext(output)[1].lower()) not in suffixes:
        endings = " or ".join(suffixes)
        raise ModelError(f"--output takes a file name that ends in {endings}, not {output!r}")
    check_output(output, file)
    return suffix


def search(model: "Model | None", clock: Clock, line: Line, **options: Any) -> "Result":
    """`model` is None if the file was not read in time."""

    def watch(progress: "Progress") -> bool:
        line.show(progress)
        return clock.interrupted

    line.phase = "compiling"
    return settled(model.solve(clock, on_progress=watch, **options) if model else None, clock)


def save(output: str, content: bytes | None) -> None:
    from berge.core.output import write_atomically

    if content is None:
        typer.echo(f"no solution, so {output} was not written", err=True)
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
