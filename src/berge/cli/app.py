"""The list of commands."""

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

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (solve, bound, evaluate, convert, inspect, roster, nonogram):
    app.command()(command)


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
