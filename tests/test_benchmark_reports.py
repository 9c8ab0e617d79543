"""Checks, verdicts and pages, on invented results."""

import gc
import math
import shutil
from dataclasses import replace

import pytest

import berge
from benchmarks import ablation, files, growth, paper, pauses
from benchmarks.answer import Answer, integer_answer
from benchmarks.checks import faults
from benchmarks.errors import BenchmarkError
from benchmarks.figures import MISSING
from benchmarks.generators import large
from benchmarks.reports import pages, performance, reproduction
from benchmarks.reports.standing import Standing
from benchmarks.results import Results, Row
from benchmarks.solvers import CPSAT, HIGHS, TOULBAR2, TOULBAR2_FLAGS
from benchmarks.targets import (
    AsGoodOnMost,
    Faster,
    FasterWhereItCounts,
    Growth,
    Memory,
    NeverFarSlower,
    Proved,
    SmallerGap,
)


def row(solver, status="optimal", seconds=1, *, on="a", suite="clash", optimum=None, **fields):
    return Row(suite, on, on, solver, 60, Answer(status, seconds, **fields), optimum)


@pytest.mark.parametrize(
    ("other", "agrees"),
    [
        (row("peer", cost=5), True),
        (row("peer", "feasible", cost=9, bound=5), True),
        (row("peer", "killed", optimum=5), True),
        (row("peer", cost=5.0002), True),
        (row("peer", cost=5.002), False),
        (row("peer", cost=6), False),
        (row("peer", "feasible", cost=4), False),
        (row("peer", "filtered", bound=6), False),
        (row("peer", "infeasible"), False),
        (row("peer", "error"), False),
        (row("peer", "unknown", optimum=4), False),
        (row("peer", "unknown", optimum=math.inf), False),
    ],
)
def test_an_answer_must_fit_the_others(other, agrees):
    assert (not faults([row("berge", cost=5), other, row("peer", cost=1, on="b")])) == agrees


def test_a_peers_floats_become_whole_numbers():
    assert str(integer_answer(False, 1, 8.9999999, 4.2, 0)) == "feasible 5..9"
    assert str(integer_answer(False, 1, None, 4.0000001, 0)) == "unknown 4.."
    assert str(integer_answer(True, 1, None, math.inf, 0)) == "infeasible"


def test_speed_is_a_geometric_mean_with_time_outs_at_the_limit():
    rows = [row("berge", seconds=1), row("cpsat", seconds=4), row("berge", seconds=2.4, on="b")]
    rows.append(row("cpsat", "killed", 90, on="b"))
    assert Faster(CPSAT, 9).judge(rows) == (">10× on 2", True)
    assert Faster(CPSAT, 11).judge(rows) == (">10× on 2", False)
    assert Faster(HIGHS, 1).judge(rows) is None
    rows[2] = row("berge", "feasible", 60, on="b")
    assert Faster(CPSAT, 1).judge(rows) == ("2×, with 1 of 2 unproved", False)
    assert Proved().judge(rows) == ("1 of 2", False)


def test_trivial_files_do_not_count_and_the_peer_gets_its_best_flags():
    rows = [row("berge", seconds=1, on="b"), row("toulbar2", seconds=0.01, on="b")]
    rows += [row("berge", seconds=2), row("toulbar2", "feasible", 60)]
    assert FasterWhereItCounts(TOULBAR2, 1.5).judge(rows) == ("30× on 1", True)
    flagged = FasterWhereItCounts(TOULBAR2, 1, TOULBAR2_FLAGS)
    assert flagged.judge(rows) is None
    rows += [row("toulbar2-btd", seconds=1), row("toulbar2-vac", "feasible", 0.5)]
    assert flagged.judge(rows) == ("0.5× on 1", False)
    rows += [row("berge", seconds=6, on="c"), row("toulbar2", seconds=1, on="c")]
    assert NeverFarSlower(TOULBAR2, 5).judge(rows) == ("at worst 6× the time, on c", False)


def test_costs_and_bounds_at_the_limit_are_judged_apart():
    rows = [row("berge", "feasible", cost=9.0001, bound=3)]
    rows.append(row("toulbar2", "feasible", cost=9, bound=4))
    assert AsGoodOnMost(TOULBAR2).judge(rows) == ("1 of 1", True)
    assert AsGoodOnMost(TOULBAR2, bound=True).judge(rows) == ("0 of 1", False)


def test_a_gap_is_compared_with_the_best_peers():
    peers = [row("cpsat", "feasible", cost=30, bound=20), row("highs", "unknown", bound=21)]
    target = SmallerGap([CPSAT, HIGHS], 0.5)
    assert target.judge([*peers, row("berge", "feasible", cost=28, bound=22)]) == (
        "0.6 on 1",
        False,
    )
    assert target.judge([*peers, row("berge", cost=25)]) == ("0.1 on 1", True)
    assert target.judge([*peers, row("berge", "unknown")])[1] is False


def test_growth_leaves_out_the_idle_memory():
    rows = [row("berge", megabytes=42, idle_megabytes=40)]
    rows.append(row("berge", seconds=20, on="b", megabytes=60, idle_megabytes=40))
    assert Growth("a", "b", 12).judge(rows) == ("20×", False)
    assert Growth("a", "b", 12, memory=True).judge(rows) == ("10×", True)
    assert Memory(50, "a").judge(rows) == ("42 MB", True)
    assert Memory(50).judge(rows) == ("60 MB", False)


@pytest.fixture
def results(tmp_path):
    results = Results(tmp_path)
    automaton = {"on": "regular-50-20-80", "suite": paper.AUTOMATA.suite}
    clash = {"on": "clash-12", "suite": ablation.SUITE}
    for each in (
        row("berge", seconds=2),
        row("cpsat", seconds=4),
        row("berge", seconds=3, **clash),
        row("berge-without-smoothing", "feasible", 60, cost=9, bound=4, **clash),
        row(paper.FLOW.name, seconds=5, **automaton),
        row(paper.EDAC.name, seconds=0.5, **automaton),
    ):
        results.add(each)
    return results


@pytest.mark.parametrize(
    ("name", "module", "expected"),
    [
        ("performance", performance, "| 15× faster than cpsat | 2× on 1 | MISSED |"),
        ("performance", performance, "| smoothing | clash-12 | 3 | >60 (4..9) | >20× the time |"),
        ("paper", reproduction, "| 5 (1,339) | – (3.38) | 0.5 (3.47) | 10 (386) | – |"),
    ],
)
def test_a_page_gets_its_figures_and_keeps_its_prose(name, module, expected, results, tmp_path):
    page = tmp_path / "page.md"
    shutil.copy(files.DOCS / f"{name}.md", page)
    empty = module.sections(Results(tmp_path / "nothing"))
    before = pages.rewrite(page, empty).read_bytes()
    assert expected in pages.rewrite(page, module.sections(results)).read_text(encoding="utf-8")
    assert pages.rewrite(page, empty).read_bytes() == before
    with pytest.raises(BenchmarkError, match="lacks the markers"):
        pages.rewrite(page, {"absent": ""})


def test_a_suite_without_results_keeps_its_figures(results, tmp_path):
    page = shutil.copy(files.DOCS / "performance.md", tmp_path / "page.md")
    before = pages.rewrite(page, performance.sections(results)).read_text(encoding="utf-8")
    later = Results(tmp_path / "later")
    later.add(replace(row("berge", seconds=7, suite="proofs"), machine="another machine"))
    after = pages.rewrite(page, performance.sections(later, Standing(before))).read_text("utf-8")
    gone = set(before.splitlines()) - set(after.splitlines())
    assert sorted(line.split()[1] for line in gone) == ["on", "proofs"]
    assert "another machine" in after and "| proofs | 60 s | all proved | 1 of 1 | met |" in after


def test_plots_are_drawn_from_partial_results(results, tmp_path):
    pytest.importorskip("matplotlib")
    from benchmarks.reports import plots

    for plot in (plots.cactus, plots.reproduction):
        assert plot(results).startswith(b"\x89PNG")
        assert plot(Results(tmp_path / "nothing")) is None


@pytest.mark.parametrize("kind", large.TITLES)
def test_growth_and_pauses_take_each_large_model(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(gc, "set_threshold", lambda _: None)
    path = large.write_large(kind, large.LEAST, tmp_path) if kind in large.FILES else None
    model = berge.read(path) if path else large.MODELS[kind](large.LEAST)
    assert len(model.scope) == large.LEAST
    assert len(growth._work(kind, large.LEAST, path)) == 3
    assert (pauses._pauses(path or kind, large.LEAST, 0)[0] == MISSING) == (path is None)
