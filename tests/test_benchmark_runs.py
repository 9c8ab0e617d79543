"""Solvers run in their own processes, agree on small instances, and runs resume."""

import json
import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec

import pytest

import berge.formats
from benchmarks import ablation, files, measuring, paper, running, solvers, suites
from benchmarks.answer import Answer
from benchmarks.errors import BenchmarkError
from benchmarks.generators import write_instance
from benchmarks.generators.bulk import write_bulk
from benchmarks.instances import Instance, Source
from benchmarks.results import Results
from berge.solving.options import TECHNIQUES


@pytest.fixture
def toy(tmp_path):
    return write_instance("noise-4", 1, tmp_path)


def command(*arguments):
    line = [sys.executable, "-m", "benchmarks", *map(str, arguments)]
    return subprocess.run(line, cwd=files.CHECKOUT, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("solver", "family"),
    [
        (solvers.TOULBAR2, "clash-5"),
        (solvers.TOULBAR2, "market-2-8"),
        (solvers.CPSAT, "roster-2-7"),
        (solvers.CPSAT_AUTOMATON, "noise-8"),
        (solvers.HIGHS, "regular-6-3-5"),
        (solvers.CHOCO, "noise-8"),
        (solvers.CPLEX, "market-1-14"),
        (solvers.CPLEX, "market-2-8"),
        (paper.PARTIAL_SUMS, "market-1-14"),
    ],
    ids=lambda value: getattr(value, "name", value),
)
def test_each_model_has_berges_optimum(solver, family, toy):
    if not find_spec(solver.package):
        pytest.skip(f"{solver.package} is not installed")
    path = write_instance(family, 1, toy.parent)
    answer, result = measuring.run_once(solver, path, 60, toy), berge.formats.read(path).solve()
    assert (answer.status, answer.cost) == (result.status, result.cost), answer.message
    assert answer.megabytes >= answer.idle_megabytes > 0


def test_a_process_that_overruns_is_killed(toy):
    assert measuring.run_once(solvers.BERGE, toy, 0, toy, grace=0).status == "killed"


def test_short_runs_are_repeated_and_must_agree(monkeypatch, toy):
    def measured(times, costs):
        answers = (Answer("optimal", *pair) for pair in zip(times, costs, strict=True))
        monkeypatch.setattr(measuring, "run_once", lambda *_: next(answers))
        return measuring.measure(solvers.BERGE, toy, 9, toy, repeat=True)

    assert measured([0.1, 0.5, 0.2, 0.4, 0.3], [1] * 5).seconds == 0.3
    assert measured([0.9, 0.5, 0.7], [1] * 3).seconds == 0.7
    assert measured([2], [1]).seconds == 2
    assert measured([0.9, 0.5, 0.7], [1, 2, 1]).status == "error"


def test_a_run_resumes_with_what_is_missing_failed_or_cut_short(monkeypatch, toy):
    statuses = ["optimal", "feasible", "error"]
    answers = (Answer(status, 1, cost=3) for status in statuses)
    monkeypatch.setattr(running, "measure", lambda *_: next(answers))
    jobs = [running.Job(suite, Instance("noise-4", toy), solvers.BERGE, 5) for suite in "abcd"]
    running.run(jobs[:3], Results(toy.parent))
    with Results(toy.parent).path.open("a") as file:
        file.write('{"suite": "d", "fam')

    results = Results(toy.parent)
    assert running.pending(jobs, results) == jobs[2:]
    longer = [replace(job, limit=6) for job in jobs]
    assert running.pending(longer, results) == longer[1:]
    results.add(replace(results.of("a")[0], suite="d"))
    assert running.pending(jobs, Results(toy.parent)) == jobs[2:3]
    results.forget({jobs[0].key})
    assert running.pending(jobs, Results(toy.parent)) == [jobs[0], jobs[2]]


def test_other_flags_run_only_as_long_as_they_could_win(monkeypatch, corpus, tmp_path):
    limits, seconds = [], {"10_1": [1, 0.01], "1aho.cfn.gz": [1, 7.5, 2.5, 1]}

    def measure(solver, path, limit, *_):
        limits.append((solver.name, limit))
        return Answer("filtered", seconds[Instance("", path).name].pop(0))

    monkeypatch.setattr(running, "measure", measure)
    monkeypatch.setattr(solvers.Solver, "version", lambda _: "")
    classic = next(suite for suite in suites.SUITES if suite.name == "classic")
    jobs, results = classic.jobs(Source(tmp_path, corpus, first=2), None, False), Results(tmp_path)
    running.run(jobs, results)
    assert limits[4:] == [("toulbar2-btd", 8), ("toulbar2-vac", 3)]
    assert not running.pending(jobs, results)


@pytest.mark.parametrize("suffix", ["wcsp", "uai"])
def test_a_bulk_file_has_one_optimum_in_the_units_of_both_solvers(suffix, toy):
    path = write_bulk(suffix, 0.05, toy.parent)
    cost = berge.formats.read(path).solve(threads=1).cost
    pytest.importorskip("pytoulbar2")
    assert measuring.run_once(solvers.TOULBAR2, path, 20, toy).cost == pytest.approx(
        float(cost), abs=1e-4
    )


def test_a_damaged_results_file_names_the_line(tmp_path):
    (tmp_path / "results.jsonl").write_text("{}\n")
    with pytest.raises(BenchmarkError, match="line 1"):
        Results(tmp_path)


def test_the_command_fails_when_a_solver_does(tmp_path):
    (tmp_path / "paper").mkdir()
    (tmp_path / "paper" / "expected.tsv").write_text("file\toptimum\nnoise-30-1.wcsp\t5\n")
    (tmp_path / "paper" / "noise-30-1.wcsp").write_text("broken")
    options = "--corpus", tmp_path, "--results", tmp_path, "--solvers", "berge"
    process = command("compare", "noise-30", *options)
    assert process.returncode == 1
    assert "WRONG noise-30-1: berge failed" in process.stderr
    assert json.loads((tmp_path / "results.jsonl").read_text())["optimum"] == 5


def test_the_command_refuses_an_unknown_solver(tmp_path):
    process = command("compare", "clash", "--results", tmp_path, "--solvers", "gurobi")
    assert process.returncode == 2
    assert "gurobi is none of these solvers: berge, cpsat" in process.stderr


def test_the_ablation_names_every_technique():
    assert set(ablation.FAMILIES) == set(TECHNIQUES)
