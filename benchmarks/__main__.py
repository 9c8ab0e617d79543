"""The command line. It exits with 1 if answers disagree or a run fails, and 2 on bad usage."""

import sys
from collections.abc import Collection, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import rich.table
import typer
from rich.console import Console

from benchmarks import ablation, files, growth, paper, pauses, running, simulation, suites
from benchmarks.checks import faults
from benchmarks.errors import BenchmarkError
from benchmarks.figures import Table
from benchmarks.generators import FORMS, large, write_instance
from benchmarks.instances import Source
from benchmarks.reports import pages, performance, reproduction
from benchmarks.reports.standing import Standing
from benchmarks.results import Results
from benchmarks.running import Job

app = typer.Typer(
    help="Times Berge beside other solvers, and repeats the paper's experiments.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)
_SUITES = {suite.name: suite for suite in suites.SUITES}
_EXPERIMENTS = {experiment.name: experiment for experiment in paper.EXPERIMENTS}

Folder = Annotated[Path, typer.Option("--results", help="The folder for results and instances.")]
Limit = Annotated[int | None, typer.Option(min=1, help="Seconds for each run.")]
Seeds = Annotated[list[int] | None, typer.Option(min=0, help="Of generated instances; repeatable.")]
Solvers = Annotated[str, typer.Option(help="Run only these, separated by commas.")]
Redo = Annotated[str, typer.Option(help="First forget these solvers' results for these runs.")]
Variables = Annotated[int, typer.Option(min=large.LEAST, help="Of the large models.")]
LimitsFolder = Annotated[Path, typer.Option(help="The folder of limits.md.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Only count the runs that are left.")]


@app.command()
def generate(
    families: Annotated[list[str], typer.Argument(help=", ".join(FORMS.values()))],
    seed: Seeds = None,
    output: Annotated[Path, typer.Option(help="The folder.")] = files.RESULTS / "instances",
) -> None:
    """Write seeded instances as .wcsp files, and print their paths."""
    for family in families:
        for each in seed or [1]:
            print(write_instance(family, each, output))


@app.command()
def compare(
    names: Annotated[list[str] | None, typer.Argument(help=", ".join(_SUITES))] = None,
    corpus: Annotated[
        Path | None,
        typer.Option(exists=True, file_okay=False, help="By default ../shared/corpus, if there."),
    ] = None,
    generated: Annotated[bool, typer.Option("--generated", help="Use no corpus.")] = False,
    seed: Seeds = None,
    first: Annotated[int | None, typer.Option(min=1, help="Instances of each family.")] = None,
    all_peers: Annotated[bool, typer.Option("--all-peers", help="Not only the targets'.")] = False,
    limit: Limit = None,
    solvers: Solvers = "",
    redo: Redo = "",
    dry_run: DryRun = False,
    folder: Folder = files.RESULTS,
) -> None:
    """Time Berge beside its peers on some suites, or the usual ones, and judge the targets."""
    usual = [suite.name for suite in suites.SUITES if not suite.on_request]
    chosen = [_SUITES[name] for name in _chosen(names or usual, _SUITES)]
    corpus = None if generated else corpus or files.CORPUS
    source = Source(folder / "instances", corpus, seed or (), first)
    jobs = [job for suite in chosen for job in suite.jobs(source, limit, all_peers)]
    results = _run(jobs, folder, solvers, redo, dry_run)
    _show(performance.verdicts(chosen, results))
    _check(results, {job.instance.name for job in jobs})


@app.command()
def ablate(
    names: Annotated[list[str] | None, typer.Argument(help=", ".join(ablation.FAMILIES))] = None,
    seed: Seeds = None,
    limit: Limit = None,
    redo: Redo = "",
    dry_run: DryRun = False,
    folder: Folder = files.RESULTS,
) -> None:
    """Switch off some techniques, or all, one at a time."""
    source = Source(folder / "instances", files.CORPUS, seed or [1])
    jobs = ablation.jobs(_chosen(names, ablation.FAMILIES), source, limit or ablation.LIMIT)
    results = _run(jobs, folder, "", redo, dry_run)
    _show(performance.contributions(results.of(ablation.SUITE)))
    _check(results, {job.instance.name for job in jobs})


@app.command("paper")
def reproduce(
    names: Annotated[list[str] | None, typer.Argument(help=", ".join(_EXPERIMENTS))] = None,
    full: Annotated[
        bool, typer.Option("--full/--quick", help="The paper's samples and limits, or minutes.")
    ] = False,
    samples: Annotated[int | None, typer.Option(min=1, help="Instances of each size.")] = None,
    limit: Limit = None,
    solvers: Solvers = "",
    redo: Redo = "",
    dry_run: DryRun = False,
    folder: Folder = files.RESULTS,
) -> None:
    """Repeat some of the paper's experiments, or all."""
    chosen, jobs = [_EXPERIMENTS[name] for name in _chosen(names, _EXPERIMENTS)], []
    for experiment in chosen:
        usual = experiment.full if full else experiment.quick
        setting = paper.Setting(samples or usual.samples, limit or usual.limit)
        jobs += experiment.jobs(setting, folder / "instances")
    results = _run(jobs, folder, solvers, redo, dry_run)
    for experiment in chosen:
        table = reproduction.TABLES[experiment.name](results.of(experiment.suite))
        _show(table, f"{experiment.name}: ours (published)")
    _check(results, {job.instance.name for job in jobs})


@app.command("growth")
def grow(variables: Variables = 1_000_000, docs: LimitsFolder = files.DOCS) -> None:
    """Time reading, building and root filtering at two sizes, and write it into limits.md."""
    _publish_limits(growth.table(variables), "growth", "Measured", docs)


@app.command("pauses")
def pause(
    variables: Variables = 100_000,
    seconds: Annotated[float, typer.Option(min=0, help="Of each search.")] = 10,
    docs: LimitsFolder = files.DOCS,
) -> None:
    """Find the longest times without a look at the clock, and write them into limits.md."""
    method = f"Measured with {variables:,} variables and searches of {seconds:g} s,"
    _publish_limits(pauses.table(variables, seconds), "pauses", method, docs)


@app.command()
def simulate(
    names: Annotated[list[str] | None, typer.Argument(help="Each FAMILY:SEED.")] = None,
    workers: Annotated[list[int] | None, typer.Option(min=1, help="Repeatable.")] = None,
    limit: Annotated[int, typer.Option(min=1, help="Processor seconds a run.")] = simulation.LIMIT,
    docs: Annotated[Path, typer.Option(help="The folder of cluster.md.")] = files.DOCS,
    folder: Folder = files.RESULTS,
) -> None:
    """Simulate the speed-up on a cluster, and write it into cluster.md."""
    paths = [simulation.instance(n, folder / "instances") for n in names or simulation.INSTANCES]
    table = simulation.speed_ups(paths, workers or simulation.WORKERS, limit)
    _show(table, "A simulation")
    section = f"{table.markdown()}\n\nSimulated from times measured on {running.this_machine()}."
    print(pages.rewrite(docs / "cluster.md", {"simulation": section}))


@app.command()
def report(
    docs: Annotated[Path, typer.Option(help="The folder of the two pages.")] = files.DOCS,
    folder: Folder = files.RESULTS,
) -> None:
    """Rewrite the tables and plots of performance.md and paper.md, each if it has results."""
    if not find_spec("matplotlib"):
        raise BenchmarkError("the plots need matplotlib, from benchmarks/requirements.txt")
    from benchmarks.reports import plots

    results = Results(folder)
    if not results.rows:
        raise BenchmarkError(f"{results.path} holds no results; run compare, ablate or paper")

    def write(name: str, sections: dict[str, str], picture: bytes | None, description: str) -> None:
        if picture:
            print(files.write(docs / "images" / f"{name}.png", picture))
            sections["plot"] = f"![{description}](images/{name}.png)"
        print(pages.rewrite(docs / f"{name}.md", sections))

    if any(map(results.of, performance.SHOWN)):
        standing = Standing((docs / "performance.md").read_text(encoding="utf-8"))
        # The picture cannot keep a panel without its results.
        whole = not any(map(plots.has_panel, performance.kept(results, standing)))
        sections, picture = performance.sections(results, standing), plots.cactus(results)
        write(
            "performance", sections, picture if whole else None, "Seconds against instances proved"
        )
    if any(map(results.of, reproduction.SHOWN)):
        sections, picture = reproduction.sections(results), plots.reproduction(results)
        write("paper", sections, picture, "Our times beside the published ones")
    _check(results, {row.instance for row in results.rows.values()})


def _publish_limits(table: Table, section: str, method: str, docs: Path) -> None:
    _show(table)
    text = f"{table.markdown()}\n\n{method} on {running.this_machine()}."
    print(pages.rewrite(docs / "limits.md", {section: text}))


def _chosen(names: Sequence[str] | None, known: Collection[str]) -> list[str]:
    for name in names or ():
        if name not in known:
            raise BenchmarkError(f"{name} is none of {', '.join(known)}")
    return list(dict.fromkeys(names or known))


def _run(jobs: list[Job], folder: Path, solvers: str, redo: str, dry_run: bool) -> Results:
    results = Results(folder)
    jobs = running.of_solvers(jobs, solvers.split(",")) if solvers else jobs
    stale = running.of_solvers(jobs, redo.split(",")) if redo else []
    left = {job.key: job.limit for job in stale + running.pending(jobs, results)}
    minutes = sum(left.values()) / 60
    typer.echo(f"{len(left)} of {len(jobs)} runs to do; limits total {minutes:,.1f} min", err=True)
    if dry_run:
        raise typer.Exit
    results.forget({job.key for job in stale})
    running.run(jobs, results)
    return results


def _show(table: Table, title: str | None = None) -> None:
    shown = rich.table.Table(*table.header, title=title, box=None)
    for line in table.lines:
        shown.add_row(*line, style="red" if "MISSED" in line else None)
    Console(markup=False, width=None if sys.stdout.isatty() else 160).print(shown, "")


def _check(results: Results, instances: Collection[str]) -> None:
    if found := faults(row for row in results.rows.values() if row.instance in instances):
        typer.secho("\n".join(f"WRONG {fault}" for fault in found), err=True, fg="red")
        raise typer.Exit(1)


if __name__ == "__main__":
    try:
        app(prog_name="python -m benchmarks")
    except (BenchmarkError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
