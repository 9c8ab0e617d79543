"""The command line."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from benchmarks import files
from benchmarks.errors import BenchmarkError
from benchmarks.generators import FORMS, write_instance

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


@app.callback()
def main() -> None:
    """Times Berge beside other solvers, and repeats the paper's experiments."""


@app.command()
def generate(
    families: Annotated[list[str], typer.Argument(help=", ".join(FORMS.values()))],
    seed: Annotated[list[int] | None, typer.Option(help="May be repeated. By default, 1.")] = None,
    output: Annotated[Path, typer.Option(help="The folder.")] = files.RESULTS / "instances",
) -> None:
    """Write seeded instances as .wcsp files, and print their paths."""
    for family in families:
        for each in seed or [1]:
            print(write_instance(family, each, output))


if __name__ == "__main__":
    try:
        app(prog_name="python -m benchmarks")
    except (BenchmarkError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
