"""The list of commands."""

import os
from collections.abc import Sequence
from typing import Annotated

import typer

from berge import __version__
from berge.cli.bound import bound
from berge.cli.convert import convert
from berge.cli.evaluate import evaluate
from berge.cli.inspect import inspect
from berge.cli.nonogram import nonogram
from berge.cli.roster import roster
from berge.cli.solve import solve
from berge.core.errors import ModelError

_COMMANDS = solve, bound, evaluate, convert, inspect, roster, nonogram

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in _COMMANDS:
    app.command()(command)


def check_command(arguments: Sequence[str]) -> None:
    """Those who come from toulbar2 give the file alone."""
    for first in arguments[:1]:
        if os.path.isfile(first) and first not in [command.__name__ for command in _COMMANDS]:
            raise ModelError(f"a command comes first, as in: berge solve {first}")


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"berge {__version__}")
        raise typer.Exit


@app.callback()
def berge(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Finds provably best assignments for cost function networks."""
