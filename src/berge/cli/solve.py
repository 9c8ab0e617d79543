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
    check_output,
    load,
    opened,
)
from berge.cli.clock import timed
from berge.cli.printing import print_result, print_unwritten
from berge.cli.progress import live
from berge.cli.reasons import Reasons
from berge.cli.search import Search

if TYPE_CHECKING:
    from berge.result import Result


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
    search = Search(node_limit, gap, target, memory_limit, threads, seed, cluster, checkpoint)
    techniques = [name.strip() for names in without or () for name in names.split(",")]
    methods = {"consistency": consistency.value, "globals": filtering.value, "without": techniques}
    with timed(time_limit) as clock:
        from berge.formats import read_solution

        check_output(output, file)
        search.check(output, **methods)
        model = first = known = explanation = None
        with live(clock) as line:
            with clock.abandonable():
                model = load(file, format, file_limits, clock)
            if model is not None and start is not None:
                first = read_solution(opened(start), model, partial=True)
            if model is not None and audit is not None:
                known = read_solution(opened(audit), model)
            try:
                result = search.run(model, clock, line, start=first, audit=known, **methods)
            except AssertionError as failure:
                if known is None:
                    raise
                typer.echo(f"audit failed: {failure}", err=True)
                raise typer.Exit(AUDIT_FAILED) from None
            if explain and model is not None and result.status == "infeasible":
                line.phase = "explaining"
                explanation = model.explain(clock, seed=seed)
        _report(result, output, as_json, Reasons(model, result, explanation) if explain else None)


def _report(result: "Result", output: str | None, as_json: bool, reasons: Reasons | None) -> None:
    from berge.formats import write_solution

    try:
        if output is not None and result.cost is None:
            print_unwritten(output)
        elif output is not None:
            write_solution(result, output)
    finally:
        print_result(result, as_json, reasons.for_json() if reasons else None)
        if reasons and not as_json:
            typer.echo(f"\n{reasons}")
