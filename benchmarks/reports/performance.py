"""The tables of docs/performance.md."""

from collections.abc import Iterable, Sequence

from benchmarks import ablation
from benchmarks.figures import MISSING, Table, figure, outcome
from benchmarks.reports.pages import conditions, limits
from benchmarks.results import Results, Row, by_instance
from benchmarks.solvers import BERGE
from benchmarks.suites import SUITES, Suite

SHOWN = [*(suite.name for suite in SUITES), ablation.SUITE]


def sections(results: Results) -> dict[str, str]:
    suites = [(suite.name, rows) for suite in SUITES if (rows := results.of(suite.name))]
    details = [f"### {name}\n\n{runs(rows).markdown()}" for name, rows in suites]
    ablated = results.of(ablation.SUITE)
    caption = f"The limit is {limits(ablated)}.\n\n" if ablated else ""
    return {
        "conditions": conditions([row for suite in SHOWN for row in results.of(suite)]),
        "targets": verdicts(SUITES, results).markdown(),
        "ablation": caption + contributions(ablated).markdown(),
        "runs": "\n\n".join(details) or "Not measured.",
    }


def verdicts(suites: Iterable[Suite], results: Results) -> Table:
    lines = []
    for suite in suites:
        rows = results.of(suite.name)
        for target in suite.targets:
            measured, met = target.judge(rows) or (MISSING, None)
            verdict = {True: "met", False: "MISSED", None: "not measured"}[met]
            lines.append([suite.name, limits(rows) or MISSING, target.goal, measured, verdict])
    return Table(["Suite", "Limit", "Target", "Measured", "Verdict"], lines)


def runs(rows: Sequence[Row]) -> Table:
    solvers = sorted({row.solver for row in rows})
    lines = [
        [instance, *(outcome(ran.get(name)) for name in solvers), _peak(ran.get(BERGE.name))]
        for instance, ran in sorted(by_instance(rows).items())
    ]
    return Table(["Instance", *solvers, "Berge's MB"], lines)


def contributions(rows: Sequence[Row]) -> Table:
    lines = []
    for technique, families in ablation.FAMILIES.items():
        for instance, ran in by_instance(row for row in rows if row.family in families).items():
            full, less = ran.get(BERGE.name), ran.get(ablation.without(technique).name)
            if full and less:
                lines.append([technique, instance, outcome(full), outcome(less), _loss(full, less)])
    return Table(["Technique", "Instance", "With", "Without", "Without, over with"], lines)


def _loss(full: Row, less: Row) -> str:
    if full.solved or less.solved:
        sign = ">" if not less.solved else "<" if not full.solved else ""
        return f"{sign}{figure(less.seconds / full.seconds)}× the time"
    if full.answer.cost is None or less.answer.cost is None:
        return MISSING
    return f"{figure(less.answer.gap / max(1, full.answer.gap))}× the gap"


def _peak(row: Row | None) -> str:
    return f"{row.answer.megabytes:.0f}" if row and row.answer.megabytes else MISSING
