"""`berge solve`"""

import enum
from typing import TYPE_CHECKING, Annotated

import typer

from berge.cli import AUDIT_FAILED
from berge.cli.arguments import (
    Checkpoint,
    Cluster,
    File,
    FileLimits,
    Filtering,
    Format,
    Gap,
    Globals,
    Json,
    MemoryLimit,
    NodeLimit,
    Seed,
    Target,
    Threads,
    TimeLimit,
    check_long_search,
    check_output,
    load,
)
from berge.cli.clock import settled, timed
from berge.cli.printing import print_result
from berge.cli.progress import live
from berge.cli.reasons import Reasons

if TYPE_CHECKING:
    from berge.result import Progress, Result


class Consistency(enum.StrEnum):
    auto = "auto"
    nc = "nc"
    ac = "ac"
    tdac = "tdac"
    edac = "edac"
    vac = "vac"


def solve(
    file: File,
    as_json: Json = False,
    output: Annotated[
        str | None, typer.Option(metavar="FILE.sol", help="Write the best solution here.")
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="FILE.sol", help="A solution to improve on.")
    ] = None,
    explain: Annotated[
        bool,
        typer.Option(
            "--explain", help="Give the cost by rule, or a minimal set of rules that conflict."
        ),
    ] = False,
    time_limit: TimeLimit = None,
    node_limit: NodeLimit = None,
    gap: Gap = 0.0,
    target: Target = None,
    memory_limit: MemoryLimit = None,
    threads: Threads = None,
    seed: Seed = 0,
    cluster: Cluster = None,
    checkpoint: Checkpoint = None,
    consistency: Annotated[
        Consistency, typer.Option(help="A level asks for plain branch and bound at that level.")
    ] = Consistency.auto,
    filtering: Globals = Filtering.decomposed,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME,...", help="Switch these techniques off."),
    ] = None,
    audit: Annotated[
        str | None,
        typer.Option(metavar="FILE.sol", help="Fail at any inference that excludes this solution."),
    ] = None,
    format: Format = None,
    file_limits: FileLimits = None,
) -> None:
    """Find a best solution, and prove it."""
    with timed(time_limit) as clock:
        from berge.formats import read_solution
        from berge.solving.options import Options

        techniques = [name.strip() for names in without or () for name in names.split(",")]
        # A mistake in the arguments should not wait for a long file to be read.
        Options(consistency, filtering, techniques, seed, threads, node_limit, gap, memory_limit)
        check_output(output, file)
        check_long_search(cluster, checkpoint, output)

        result = model = explanation = None
        with live(clock) as line:

            def watch(progress: "Progress") -> bool:
                line.show(progress)
                return clock.interrupted

            with clock.abandonable():
                model = load(file, format, file_limits, clock)
            if model is not None:
                line.phase = "compiling"
                first = None if start is None else read_solution(start, model, partial=True)
                known = None if audit is None else read_solution(audit, model)
                try:
                    result = model.solve(
                        clock,
                        node_limit=node_limit,
                        gap=gap,
                        target=target,
                        start=first,
                        on_progress=watch,
                        consistency=consistency.value,
                        globals=filtering.value,
                        without=techniques,
                        seed=seed,
                        threads=threads,
                        memory_limit=memory_limit,
                        cluster=cluster,
                        checkpoint=checkpoint,
                        audit=known,
                    )
                except AssertionError as failure:
                    if known is None:
                        raise
                    typer.echo(f"audit failed: {failure}", err=True)
                    raise typer.Exit(AUDIT_FAILED) from None
                if explain and result.status == "infeasible":
                    line.phase = "explaining"
                    explanation = model.explain(clock, seed=seed)
        result = settled(result, clock)
        _report(result, output, as_json, Reasons(model, result, explanation) if explain else None)


def _report(result: "Result", output: str | None, as_json: bool, reasons: Reasons | None) -> None:
    from berge.formats import write_solution

    try:
        if output is not None and result.cost is None:
            typer.echo(f"no solution, so {output} was not written", err=True)
        elif output is not None:
            write_solution(output, result)
    finally:
        print_result(result, as_json, reasons.for_json() if reasons else None)
        if reasons and not as_json:
            typer.echo(f"\n{reasons}")
