"""`berge nonogram`"""

from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated

import typer

from berge.cli import application
from berge.cli.arguments import (
    Checkpoint,
    Cluster,
    FileLimits,
    Gap,
    Json,
    MemoryLimit,
    NodeLimit,
    Seed,
    Target,
    Threads,
    TimeLimit,
    check_output,
    opened,
    output_suffix,
    parsed_limits,
)
from berge.cli.clock import timed
from berge.cli.printing import print_fields, print_result
from berge.cli.progress import live
from berge.cli.search import Search

if TYPE_CHECKING:
    from berge.apps.nonograms.puzzle import Grid, Puzzle
    from berge.result import Result

_UNIQUE = {True: "yes", False: "no", None: "not decided"}


def nonogram(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="The puzzle, as .non or webpbn XML. - is standard input.",
            show_default=False,
        ),
    ],
    as_json: Json = False,
    output: Annotated[
        str | None, typer.Option(metavar="OUT.png|OUT.svg", help="Draw the picture here.")
    ] = None,
    unique: Annotated[
        bool, typer.Option("--unique", help="Decide whether there is only one solution.")
    ] = False,
    soft: Annotated[
        bool, typer.Option("--soft", help="Find the picture closest to contradictory clues.")
    ] = False,
    number: Annotated[
        int | None, typer.Option("--puzzle", metavar="N", help="Which one of several, from 1.")
    ] = None,
    time_limit: TimeLimit = None,
    node_limit: NodeLimit = None,
    gap: Gap = 0.0,
    target: Target = None,
    memory_limit: MemoryLimit = None,
    threads: Threads = None,
    seed: Seed = 0,
    cluster: Cluster = None,
    checkpoint: Checkpoint = None,
    file_limits: FileLimits = None,
) -> None:
    """Solve a nonogram, and draw it."""
    search = Search(node_limit, gap, target, memory_limit, threads, seed, cluster, checkpoint)
    suffix, limits = output_suffix(output, (".png", ".svg")), parsed_limits(file_limits)
    with timed(time_limit) as clock:
        from berge.apps.nonograms import build_model, forbid, forced, grid_of, read_puzzle
        from berge.apps.nonograms.pictures import as_png, as_svg

        check_output(output, file)
        search.check(output)
        puzzle = model = only = rival = None
        with live(clock) as line:
            with clock.abandonable():
                puzzle = read_puzzle(opened(file), clock, number=number, limits=limits)
                model = build_model(puzzle, clock, soft=soft, limits=limits)
                if unique and not (soft or cluster or checkpoint):
                    only = forced(model, clock)
            result = only or search.run(model, clock, line)
            if unique and model and not only and result.status == "optimal":
                forbid(model, result)
                rival = _after(search, result).run(model, clock, line)
                result = replace(result, nodes=result.nodes + rival.nodes, seconds=rival.seconds)
        verdict = True if only else _is_unique(result, rival)
        grid = grid_of(puzzle, result) if puzzle else None
        other = grid_of(puzzle, rival) if puzzle and rival else None

        try:
            if output is not None:
                draw = as_png if suffix == ".png" else as_svg
                application.save(output, draw(puzzle, grid) if puzzle and grid else None)
        finally:
            if as_json:
                keys: dict[str, object] = {"grid": grid}
                if unique:
                    keys |= {"unique": verdict, "other_grid": other}
                if soft:
                    keys["broken_lines"] = _broken(puzzle, grid) if puzzle and grid else None
                print_result(result, as_json, keys)
            else:
                if puzzle:
                    _draw(puzzle, grid, other)
                application.print_summary(result)
                if result.status == "infeasible":
                    typer.echo("The clues contradict each other; --soft finds the closest picture.")
                elif unique:
                    print_fields({"unique".ljust(len("seconds")): _UNIQUE[verdict]})


def _after(search: Search, result: "Result") -> Search:
    """The search for a second solution. It is of another model, so it has its own checkpoint."""
    assert result.cost is not None
    return replace(
        search,
        node_limit=search.node_limit and max(0, search.node_limit - result.nodes),
        gap=0.0,
        target=Decimal(result.cost),
        checkpoint=search.checkpoint and f"{search.checkpoint}.unique",
    )


def _is_unique(result: "Result", rival: "Result | None") -> bool | None:
    """`rival` is the search for a second solution, if it came to that."""
    if rival is None:
        return False if result.status == "infeasible" else None
    return None if rival.status == "unknown" else rival.status == "infeasible"


def _broken(puzzle: "Puzzle", grid: "Grid") -> dict[str, list[int]]:
    places = puzzle.broken_lines(grid)
    return {
        f"{kind}s": [p.position for p in places if p.kind == kind] for kind in ("row", "column")
    }


def _draw(puzzle: "Puzzle", grid: "Grid | None", other: "Grid | None") -> None:
    from rich.text import Text

    from berge.apps.nonograms.terminal import as_text

    console = application.terminal()
    coloured = console.color_system is not None and not console.no_color
    by = f", by {puzzle.author}" if puzzle.author else ""
    size = f" ({len(puzzle.columns)} x {len(puzzle.rows)})"
    heading = Text.assemble((puzzle.title, "bold"), by, size)
    for title, picture in (heading, grid), (Text("Another solution", "bold"), other):
        if picture:
            application.show(console, [title, *as_text(puzzle, picture, console.width, coloured)])
