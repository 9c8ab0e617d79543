"""`berge convert`"""

from typing import Annotated

import typer

from berge.cli.arguments import File, FileLimits, Format, Json, check_output, load
from berge.cli.printing import print_json


def convert(
    file: File,
    output: Annotated[
        str,
        typer.Argument(
            metavar="OUTPUT",
            help="A .cfn or .wcsp file; .gz, .bz2 or .xz after that compresses it.",
            show_default=False,
        ),
    ],
    decompose: Annotated[
        bool, typer.Option("--decompose", help="Write plain tables only, which any solver reads.")
    ] = False,
    as_json: Json = False,
    format: Format = None,
    file_limits: FileLimits = None,
) -> None:
    """Write a problem in another format."""
    from berge.formats.source import suffix_of
    from berge.formats.writing import write, writer_for

    writer_for(output)
    check_output(output, file, "OUTPUT")
    model = load(file, format, file_limits)
    write(model, output, decompose=decompose)
    if suffix_of(output) == "wcsp" and any(
        x.name != f"x{index}" or x.domain.values != range(len(x.domain))
        for index, x in enumerate(model.scope)
    ):
        typer.echo("note: .wcsp has no names, so variables and values go by index", err=True)
    if as_json:
        print_json({"output": output})
