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
    check_output,
    opened,
    output_suffix,
    parsed_limits,
)
from berge.cli.clock import timed
from berge.cli.printing import print_fields, print_json, print_result
from berge.cli.progress import live
from berge.cli.search import Search
from berge.core.limits import Limits

if TYPE_CHECKING:
    from berge.apps.rostering.review import Review

_SUFFIXES = ".csv", ".html"


def roster(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="The ward, in the format of Curtois and Qu. - is standard input.",
            show_default=False,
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
    search = Search(node_limit, gap, target, memory_limit, threads, seed, cluster, checkpoint)
    limits = parsed_limits(file_limits)
    output_suffix(output, _SUFFIXES)
    check_output(output, file)
    if check is not None:
        _check(file, check, limits, output, as_json)
        return
    with timed(time_limit) as clock:
        from berge.apps.rostering import Review, build_model, read_ward, roster_of

        search.check(output)
        ward = model = review = None
        with live(clock) as line:
            with clock.abandonable():
                ward = read_ward(opened(file), clock, limits=limits)
                model = build_model(ward, clock, limits=limits)
            result = search.run(model, clock, line)
        if ward and (found := roster_of(ward, result)):
            review = Review(ward, found)
        verdict = f"no roster costs less than {result.bound or 0}"
        try:
            _save(output, review, "proved optimal" if result.status == "optimal" else verdict)
        finally:
            if as_json:
                print_result(result, as_json, _keys(review))
            else:
                if review:
                    _draw(review)
                application.print_summary(result)


def _check(file: str, sheet: str, limits: Limits, output: str | None, as_json: bool) -> None:
    from berge.apps.rostering import Review, read_roster, read_ward

    check_output(output, sheet)
    ward = read_ward(opened(file), limits=limits)
    review = Review(ward, read_roster(opened(sheet), ward, limits=limits))
    broken = review.broken_rules
    verdict = f"hard rules broken: {len(broken)}" if broken else "every hard rule is met"
    try:
        _save(output, review, verdict)
    finally:
        if as_json:
            keys = {"cost": review.cost, "feasible": not broken}
            print_json({**keys, "broken_rules": list(map(asdict, broken)), **_keys(review)})
        else:
            _draw(review)
            status = typer.style(verdict, fg="red" if broken else "green", bold=True)
            print_fields({"status": status, **review.breakdown, "cost": review.cost})


def _save(output: str | None, review: "Review | None", verdict: str) -> None:
    if output is None:
        return
    from berge.apps.rostering.page import as_html
    from berge.apps.rostering.sheet import as_csv

    if review is None:
        application.save(output, None)
    elif output_suffix(output, _SUFFIXES) == ".csv":
        application.save(output, as_csv(review.ward, review.roster))
    else:
        application.save(output, as_html(review, verdict))


def _draw(review: "Review") -> None:
    from berge.apps.rostering.terminal import as_text

    console = application.terminal()
    application.show(console, as_text(review, console.width))


def _keys(review: "Review | None") -> dict[str, object]:
    return {"roster": review and review.roster, "breakdown": review and review.breakdown}
