"""The tables of docs/paper.md: our figures beside the published ones."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from benchmarks import paper, published
from benchmarks.figures import MISSING, Table
from benchmarks.published import Solved
from benchmarks.reports.pages import conditions, limits
from benchmarks.reports.samples import Sample
from benchmarks.results import Results, Row

SHOWN = [experiment.suite for experiment in paper.EXPERIMENTS]


def sections(results: Results) -> dict[str, str]:
    found = {each.name: results.of(each.suite) for each in paper.EXPERIMENTS}
    tables = {name: _caption(rows) + TABLES[name](rows).markdown() for name, rows in found.items()}
    return tables | {
        "conditions": conditions([row for rows in found.values() for row in rows]),
        "speed-up": _speed_up(found[paper.AUTOMATA.name]),
    }


def _automata(rows: Sequence[Row]) -> Table:
    lines = []
    for family, (whole, split) in published.AUTOMATA.items():
        samples = [Sample.of(rows, family, solver) for solver in paper.AUTOMATA.solvers]
        *reproduced, default = samples
        cells = [
            f"{ours.time()} ({_printed(theirs)})"
            for ours, theirs in zip(reproduced, (*whole, *split), strict=True)
        ]
        then = f"{whole.solving / split.solving:,.0f}" if split.solving else MISSING
        now = Sample.of(rows, family, paper.FLOW).over(Sample.of(rows, family, paper.EDAC))
        lines.append([", ".join(family.split("-")[1:]), *cells, f"{now} ({then})", default.time()])
    steps = [f"{a}: {b}" for a in ("Monolithic", "Decomposed") for b in ("filter", "solve")]
    return Table(["n, Σ, Q", *steps, "Speed-up", "Default"], lines)


def _nonograms(
    rows: Sequence[Row],
    experiment: paper.Experiment,
    figures: Mapping[str, Sequence[Solved]],
    rival: str,
) -> Table:
    lines = []
    for family, pair in figures.items():
        *ours, default = (Sample.of(rows, family, s).solved_and_time() for s in experiment.solvers)
        cells = [
            f"{now} ({then.percent}%, {_printed(then.seconds)})"
            for now, then in zip(ours, pair, strict=True)
        ]
        lines.append(["{0}×{0}".format(family.partition("-")[2]), *cells, default])
    return Table(["Size", rival, "Decomposed", "Default"], lines)


def _market(rows: Sequence[Row]) -> Table:
    lines = []
    for family in paper.MARKET.families:
        cplex, sums, default = (Sample.of(rows, family, s) for s in paper.MARKET.solvers)
        cells = [cell for s in (cplex, sums) for cell in (s.solved_and_time(), s.mean("nodes"))]
        size = "×".join(family.split("-")[1:])
        lines.append([size, *cells, sums.over(cplex), default.solved_and_time()])
    header = "m×n", "CPLEX", "Nodes", "Partial sums", "Nodes", "Time over CPLEX's", "Default"
    return Table(header, lines)


def _virtual(rows: Sequence[Row]) -> Table:
    lines = []
    for family in paper.VIRTUAL.families:
        samples = [Sample.of(rows, family, solver) for solver in paper.VIRTUAL.solvers]
        bounds = [root.mean("bound") for root in samples[:2]]
        cells = [cell for s in samples[2:] for cell in (s.solved_and_time(), s.mean("nodes"))]
        lines.append([family, *bounds, *cells])
    header = "Family", "EDAC's bound", "VAC's bound", "EDAC", "Nodes", "VAC", "Nodes"
    return Table(header, lines)


TABLES: dict[str, Callable[[Sequence[Row]], Table]] = {
    paper.AUTOMATA.name: _automata,
    paper.SOFT.name: lambda rows: _nonograms(rows, paper.SOFT, published.SOFT, "Monolithic"),
    paper.NOISE.name: lambda rows: _nonograms(rows, paper.NOISE, published.NOISE, "Choco"),
    paper.MARKET.name: _market,
    paper.VIRTUAL.name: _virtual,
}


def _speed_up(rows: Sequence[Row]) -> str:
    pairs = [
        (Sample.of(rows, family, paper.FLOW), Sample.of(rows, family, paper.EDAC))
        for family in paper.AUTOMATA.families
    ]
    pairs = [(whole, split) for whole, split in pairs if whole.over(split) != MISSING]
    if not pairs:
        return "Our speed-up is not measured."
    pairs.sort(key=lambda pair: pair[0].seconds / pair[1].seconds)
    least, most = (whole.over(split) for whole, split in (pairs[0], pairs[-1]))
    return f"Our speed-up runs from {least} to {most} times."


def _caption(rows: Sequence[Row]) -> str:
    if not rows:
        return "Our figures are not measured.\n\n"
    sizes = Counter((row.family, row.solver) for row in rows).values()
    count = " to ".join(map(str, sorted({min(sizes), max(sizes)})))
    return f"Our sample is {count} of each size, with a limit of {limits(rows)}.\n\n"


def _printed(seconds: float) -> str:
    return f"{seconds:,g}" if seconds else "0.00"
