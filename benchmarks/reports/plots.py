"""The pictures of both pages. Each function gives a PNG file's bytes, or None without results."""

import io
import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from benchmarks import paper, published
from benchmarks.reports.samples import Sample
from benchmarks.results import Results, Row
from benchmarks.suites import SUITES, Suite

# Okabe and Ito's colours, which most colour-blind readers tell apart.
_BLUE, _RED, _GREEN = "#0072B2", "#D55E00", "#009E73"
_STYLES = {
    "berge": (_BLUE, "o"),
    "toulbar2": (_RED, "s"),
    "cpsat": (_GREEN, "^"),
    "cpsat-automaton": (_GREEN, "v"),
    "highs": ("#CC79A7", "D"),
    "choco": ("#E69F00", "P"),
    "cplex": ("#000000", "X"),
}


def has_panel(suite: Suite) -> bool:
    return bool(suite.peers) and not suite.on_request


def cactus(results: Results) -> bytes | None:
    """A panel for each of the usual suites, since each has its own peers."""
    suites = [(s.name, rows) for s in SUITES if has_panel(s) and (rows := results.of(s.name))]
    suites = [(name, rows) for name, rows in suites if any(row.solved for row in rows)]
    if not suites:
        return None
    columns = min(3, len(suites))
    lines = math.ceil(len(suites) / columns)
    figure = Figure(figsize=(3.4 * columns, 3 * lines + 0.4), layout="constrained")
    for index, (name, rows) in enumerate(suites, 1):
        _cactus_panel(figure.add_subplot(lines, columns, index), name, rows)
    keys = {line.get_label(): line for axes in figure.axes for line in axes.lines}
    figure.legend(handles=list(keys.values()), loc="outside upper center", ncols=2 * columns)
    return _png(figure)


def reproduction(results: Results) -> bytes | None:
    if not any(results.of(experiment.suite) for experiment in paper.EXPERIMENTS):
        return None
    figure = Figure(figsize=(10, 8), layout="constrained")
    automata, soft, noise, market = figure.subplots(2, 2).flat
    # By the published time, so that the lines rise.
    ordered = sorted(published.AUTOMATA.items(), key=lambda item: item[1][0].solving)
    then = {family: [times.solving for times in pair] for family, pair in ordered}
    _experiment_panel(automata, results, paper.AUTOMATA, then)
    automata.set(title="Random automata: monolithic", xlabel="length-symbols-states")
    automata.tick_params(axis="x", labelrotation=90)
    for axes, experiment, figures, title in (
        (soft, paper.SOFT, published.SOFT, "Soft nonograms: monolithic"),
        (noise, paper.NOISE, published.NOISE, "White-noise nonograms: Choco"),
    ):
        then = {family: [solved.seconds for solved in pair] for family, pair in figures.items()}
        _experiment_panel(axes, results, experiment, then)
        axes.set(title=title, xlabel="side")
    _experiment_panel(market, results, paper.MARKET, dict.fromkeys(paper.MARKET.families, ()))
    market.set(title="Market split: CPLEX", xlabel="equalities-variables")
    keys = [
        Line2D([], [], color=_RED, marker="s", label="the rival in the title"),
        Line2D([], [], color=_GREEN, marker="^", label="decomposed, EDAC"),
        Line2D([], [], color=_BLUE, marker="o", label="Berge's default"),
        Line2D([], [], color="grey", linestyle="--", label="published"),
        Line2D([], [], color="grey", marker="o", mfc="white", ls="", label="some timed out"),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys))
    return _png(figure)


def _cactus_panel(axes: Axes, name: str, rows: Sequence[Row]) -> None:
    for solver in sorted({row.solver for row in rows}):
        times = sorted(row.seconds for row in rows if row.solver == solver and row.solved)
        colour, marker = _STYLES.get(solver, ("grey", "."))
        axes.plot(range(1, len(times) + 1), times, color=colour, marker=marker, label=solver)
    count = len({row.instance for row in rows})
    axes.set(title=name, xlabel=f"instances proved, of {count}", xlim=(0.5, count + 0.5))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _log_seconds(axes, "seconds")


def _experiment_panel(
    axes: Axes, results: Results, experiment: paper.Experiment, then: Mapping[str, Sequence[float]]
) -> None:
    """`then` has each family's published times, in the order of the experiment's solvers."""
    rows, places = results.of(experiment.suite), range(len(then))
    searching = [solver for solver in experiment.solvers if solver.entry != "root_bound"]
    styles = [(_RED, "s"), (_GREEN, "^"), (_BLUE, "o")]
    for solver, (colour, marker) in zip(searching, styles, strict=True):
        samples = [Sample.of(rows, family, solver) for family in then]
        means = [sample.seconds if sample.rows else math.nan for sample in samples]
        axes.plot(places, means, color=colour, marker=marker)
        cut = [place for place in places if not samples[place].complete]
        axes.plot(cut, [means[i] for i in cut], color=colour, marker=marker, mfc="white", ls="")
    for times, (colour, _) in zip(zip(*then.values(), strict=True), styles, strict=False):
        axes.plot(places, [time or math.nan for time in times], color=colour, ls="--", marker=".")
    axes.set_xticks(places, [family.partition("-")[2] for family in then])
    axes.set_xlim(-0.5, len(then) - 0.5)
    _log_seconds(axes, "mean seconds to solve")


def _log_seconds(axes: Axes, label: str) -> None:
    drawn = [y for line in axes.lines for y in np.asarray(line.get_ydata()) if y > 0] or [1]
    # Whole decades, so that at least two are labelled.
    low, high = math.floor(math.log10(min(drawn) / 1.2)), math.ceil(math.log10(max(drawn) * 1.2))
    axes.set_ylim(10.0**low, 10.0**high)
    axes.set(yscale="log", ylabel=label)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:,g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.3)


def _png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=110)
    return buffer.getvalue()
