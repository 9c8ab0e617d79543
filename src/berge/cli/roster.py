"""`berge roster`"""

from dataclasses import asdict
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
    check_long_search,
    opened,
    parsed_limits,
)
from berge.cli.clock import timed
from berge.cli.printing import print_fields, print_json, print_result
from berge.cli.progress import live

if TYPE_CHECKING:
    from berge.apps.rostering.review import Review


def roster(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE", help="The ward, in the format of Curtois and Qu.", show_default=False
        ),
    ],
    as_json: Json = False,
    output: Annotated[
        str | None, typer.Option(metavar="OUT.csv|OUT.html", help="Write the roster here.")
    ] = None,
    check: Annotated[
        str | None,
        typer.Option(metavar="ROSTER.csv", help="Do not solve: price this roster, and check it."),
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
    """Find the best roster for a ward, or check an edited one."""
    with timed(time_limit) as clock:
        from berge.apps.rostering import Review, build_model, read_roster, read_ward, roster_of

        suffix = application.output_suffix(output, file, (".csv", ".html"))
        check_long_search(cluster, checkpoint, output)
        source, limits = opened(file), parsed_limits(file_limits or [])
        ward = model = result = review = None
        if check is not None:
            application.output_suffix(output, check, (".csv", ".html"))
            ward = read_ward(source, limits=limits)
            review = Review(ward, read_roster(opened(check), ward, limits))
            broken = len(review.broken_rules)
            verdict = f"hard rules broken: {broken}" if broken else "every hard rule is met"
        else:
            with live(clock) as line:
                with clock.abandonable():
                    ward = read_ward(source, clock, limits)
                    model = build_model(ward, clock.check, limits)
                stops = {"node_limit": node_limit, "gap": gap, "target": target}
                effort = {
                    "threads": threads,
                    "seed": seed,
                    "cluster": cluster,
                    "memory_limit": memory_limit,
                }
                result = application.search(
                    model, clock, line, checkpoint=checkpoint, **stops, **effort
                )
            if ward and (found := roster_of(ward, result)):
                review = Review(ward, found)
            verdict = f"no roster costs less than {result.bound or 0}"
            verdict = "proved optimal" if result.status == "optimal" else verdict

        try:
            if output is not None:
                application.save(output, _file(review, suffix, verdict) if review else None)
        finally:
            if review and not as_json:
                _draw(review)
            if result is None:
                assert review is not None
                _print_check(review, verdict, as_json)
            elif as_json:
                print_result(result, as_json, _keys(review))
            else:
                application.print_summary(result)


def _file(review: "Review", suffix: str | None, verdict: str) -> bytes:
    from berge.apps.rostering.page import as_html
    from berge.apps.rostering.sheet import as_csv

    return as_csv(review.ward, review.roster) if suffix == ".csv" else as_html(review, verdict)


def _draw(review: "Review") -> None:
    from berge.apps.rostering.terminal import as_text

    console = application.terminal()
    application.show(console, as_text(review, console.width))


def _keys(review: "Review | None") -> dict[str, object]:
    return {"roster": review and review.roster, "breakdown": review and review.breakdown}


def _print_check(review: "Review", verdict: str, as_json: bool) -> None:
    feasible = not review.broken_rules
    if as_json:
        broken = [asdict(fault) for fault in review.broken_rules]
        print_json(
            {"cost": review.cost, "feasible": feasible, "broken_rules": broken, **_keys(review)}
        )
        return
    status = typer.style(verdict, fg="green" if feasible else "red", bold=True)
    print_fields({"status": status, **review.breakdown, "cost": review.cost})
