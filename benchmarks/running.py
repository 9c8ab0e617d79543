"""Works through a list of jobs, one at a time, skipping those that have a result already."""

import math
import os
import platform
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

from benchmarks.checks import faults
from benchmarks.errors import BenchmarkError
from benchmarks.generators import write_instance
from benchmarks.instances import Instance
from benchmarks.measuring import measure
from benchmarks.results import TRIVIAL, Key, Results, Row
from benchmarks.solvers import Solver


@dataclass(frozen=True)
class Job:
    suite: str
    instance: Instance
    solver: Solver
    limit: float
    repeat: bool = True
    rivals: Sequence[Solver] = ()
    """If there are any, the run only matters if it beats them all."""

    @property
    def key(self) -> Key:
        return self.suite, self.instance.name, self.solver.name

    def useful_limit(self, results: Results) -> float:
        """No longer than the best rival took, and 0 if the first of them was too quick to count."""
        rows = [results.rows.get((self.suite, self.instance.name, s.name)) for s in self.rivals]
        if rows and rows[0] and rows[0].seconds <= TRIVIAL:
            return 0
        return min([self.limit, *(math.ceil(row.seconds) for row in rows if row and row.solved)])

    def is_pending(self, results: Results) -> bool:
        limit, row = self.useful_limit(results), results.rows.get(self.key)
        return limit > 0 and not (row and row.stands_for(limit))


def of_solvers(jobs: Sequence[Job], names: Collection[str]) -> list[Job]:
    """`berge` names all of Berge's variants too."""
    known = {job.solver.name for job in jobs} | {"berge"}
    if unknown := set(names) - known:
        raise BenchmarkError(f"{min(unknown)} is none of these solvers: {', '.join(sorted(known))}")
    return [job for job in jobs if job.solver.name in names or job.solver.package in names]


def pending(jobs: Sequence[Job], results: Results) -> list[Job]:
    return [job for job in jobs if job.is_pending(results)]


def run(jobs: Sequence[Job], results: Results) -> None:
    to_do = pending(jobs, results)
    versions = {job.solver.name: job.solver.version() for job in to_do}
    toy, machine = write_instance("noise-4", 1, results.path.parent / "instances"), this_machine()
    console = Console(stderr=True, highlight=False, markup=False, soft_wrap=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "{task.description}"
    # Redrawn seldom, to leave the processor to the solver.
    with Progress(*columns, console=console, refresh_per_second=1, transient=True) as progress:
        bar = progress.add_task("", total=len(jobs), completed=len(jobs) - len(to_do))
        for job in to_do:
            instance, name, limit = job.instance, job.solver.name, job.useful_limit(results)
            if not limit:
                progress.advance(bar)
                continue
            progress.update(bar, description=f"{instance.name} {name}")
            answer = measure(job.solver, instance.path, limit, toy, job.repeat)
            about = instance.optimum, versions[name], machine
            results.add(Row(job.suite, instance.family, instance.name, name, limit, answer, *about))
            console.print(f"{instance.name:22} {name:28} {answer.seconds:8.3f} s  {answer}")
            for fault in faults(r for r in results.rows.values() if r.instance == instance.name):
                console.print(f"WRONG {fault}", style="bold red")
            progress.advance(bar)


def this_machine() -> str:
    processor, listing = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else []:
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    software = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {software}"
