"""The simulation of a cluster."""

import shutil

from typer.testing import CliRunner

import berge
from benchmarks import files, simulation
from benchmarks.__main__ import app
from berge.solving.splitting.planner import Policy


def test_simulated_workers_prove_the_optimum_side_by_side(tmp_path):
    model = berge.read(simulation.instance("clash-12:1", tmp_path))
    run = simulation.simulate(model, 5, 60, Policy(patience=0))
    assert run.outcome.cost == run.outcome.bound == model.solve().cost
    assert run.tasks > 1 and run.seconds >= run.work / 10


def test_the_command_fills_the_page_and_calls_it_a_simulation(tmp_path):
    page = shutil.copy(files.DOCS / "cluster.md", tmp_path / "cluster.md")
    options = ["--workers", "3", "--docs", str(tmp_path), "--results", str(tmp_path)]
    assert CliRunner().invoke(app, ["simulate", "clash-8:2", *options]).exit_code == 0
    section = page.read_text().partition("<!-- begin simulation -->")[2]
    assert "| clash-8-s2 |" in section and "Simulated speed-up" in section
