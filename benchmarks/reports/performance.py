"""The tables of docs/performance.md."""

from collections.abc import Iterable, Sequence

from benchmarks import ablation
from benchmarks.figures import MISSING, Table, figure, outcome
from benchmarks.reports.pages import conditions, limits
from benchmarks.reports.standing import Standing
from benchmarks.results import Results, Row, by_instance
from benchmarks.solvers import BERGE
from benchmarks.suites import SUITES, Suite

SHOWN = [*(suite.name for suite in SUITES), ablation.SUITE]
_NOTHING = Standing()


def sections(results: Results, standing: Standing = _NOTHING) -> dict[str, str]:
    details = [
        f"### {suite.name}\n\n{runs(rows).markdown()}"
        if (rows := results.of(suite.name))
        else standing.runs(suite.name)
        for suite in SUITES
    ]
    ablated = results.of(ablation.SUITE)
    rows = [row for suite in SHOWN for row in results.of(suite)]
    earlier = standing.conditions() if kept(results, standing) else ()
    written = {
        "conditions": conditions(rows, *earlier),
        "targets": verdicts(SUITES, results, standing).markdown(),
        "runs": "\n\n".join(filter(None, details)) or "Not measured.",
    }
    if ablated or not standing.page:
        caption = f"The limit is {limits(ablated)}.\n\n" if ablated else ""
        written["ablation"] = caption + contributions(ablated).markdown()
    return written


def kept(results: Results, standing: Standing) -> list[Suite]:
    """The suites that keep their figures."""
    return [suite for suite in SUITES if standing.runs(suite.name) and not results.of(suite.name)]


def verdicts(suites: Iterable[Suite], results: Results, standing: Standing = _NOTHING) -> Table:
    lines = []
    for suite in suites:
        rows = results.of(suite.name)
        if not rows and standing.runs(suite.name):
            lines += standing.lines("targets", suite.name)
            continue
        limit = limits([row for row in rows if row.solver == suite.ours.name] or rows) or MISSING
        for target in suite.targets:
            measured, met = target.judge(rows) or (MISSING, None)
            verdict = {True: "met", False: "MISSED", None: "not measured"}[met]
            lines.append([suite.name, limit, target.goal, measured, verdict])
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
