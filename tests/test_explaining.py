"""Conflicts against brute force, and how answers are shown."""

import itertools
import json
import math
import sys
from pathlib import Path

import networks
import pytest
from hypothesis import given
from networks import seeds

import berge
from berge import cli
from berge.core.deadline import Deadline
from berge.solving import conflicts


def tight(rng):
    model = berge.Model(cutoff=rng.choice([None, None, 0, 4, 9]))
    variables = list(model.variables("x", 4, rng.choice([2, 3])))
    cost = networks.costs(rng, "small", forbidding=rng.choice([0.1, 0.4]))
    for _ in range(rng.randint(0, 12)):
        table = networks.table(rng, cost, rng.sample(variables, rng.choice([1, 2, 2, 3])))
        model.add(table, name=rng.choice([None, None, "a", "b"]))
    return model


def satisfiable(model, rules, cutoff):
    functions = [function for name, function in model.functions if name in rules]
    for values in itertools.product(*(x.domain for x in model.scope)):
        taken = dict(zip(model.scope, values, strict=True))
        total = sum(f.cost([taken[x] for x in f.scope]) for f in functions)
        if total < (math.inf if cutoff is None else cutoff):
            return True
    return False


def assert_true(model, found):
    if found.status == "unknown":
        assert found.stopped_by and not found.rules
        return
    assert (found.status == "feasible") == satisfiable(model, dict(model.functions), model.cutoff)
    if found.status == "infeasible":
        assert not satisfiable(model, found.rules, found.cutoff)
        assert found.minimal == (found.stopped_by is None)
    for rule in found.rules if found.minimal else ():
        assert satisfiable(model, set(found.rules) - {rule}, found.cutoff)


@given(seeds)
def test_the_conflict_is_minimal(rng):
    model = tight(rng)
    found = model.explain()
    assert found.stopped_by is None
    assert_true(model, found)


class Countdown(Deadline):
    """Runs out when it has been looked at so many times."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def check(self):
        self.looks -= 1
        if self.looks < 0:
            Deadline(0).check()


@given(seeds)
def test_what_a_time_limit_leaves_is_still_true(rng):
    model = tight(rng)
    assert_true(model, model.explain(Countdown(rng.randrange(40))))


def test_trials_that_run_out_of_nodes_are_taken_up_again(monkeypatch):
    monkeypatch.setattr(conflicts, "_FIRST_NODES", 1)
    model = berge.Model()
    x = model.variables("x", 6, 4)
    for i, j in [*itertools.combinations(range(5), 2), (0, 5), (1, 5)]:
        model.add(x[i] != x[j], name=f"{i}{j}")
    found = model.explain()
    assert found.minimal and len(found.rules) == 10 and not any("5" in r for r in found.rules)


def test_scores_that_are_left_out_count_at_their_best():
    model = berge.Model(maximize=True, cutoff=7)
    x, y = model.variables("x", 2, 5)
    model.add(x, name="first")
    model.add(y, name="second")
    model.add(y <= 4, name="idle")
    model.add(x <= 3, name="cap")
    found = model.explain()
    assert (found.rules, found.cutoff, found.minimal) == (("first", "cap"), 7, True)


def test_fixed_values_are_rules():
    model = berge.Model()
    day = model.variables("day", 4, ["off", "early", "late"])
    model.add(berge.Regular(day, "(off | early | late+ off)* late*"), name="rest")
    found = model.explain(fixed={day[0]: "off", day[1]: "late", day[2]: "early"})
    assert found.rules == ("rest", "day[1] = late", "day[2] = early")
    assert model.explain().status == "feasible"


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    def command(text, *options):
        Path(path := tmp_path / "p.wcsp").write_text(text)
        monkeypatch.setattr(sys, "argv", ["berge", "solve", str(path), "--explain", *options])
        with pytest.raises(SystemExit, match="0"):
            cli.main()
        out = capsys.readouterr().out
        return json.loads(out) if "--json" in options else out

    return command


def test_the_command_names_the_conflict(solve):
    text = "p 2 2 3 9  2 2  1 0 0 1 0 9  1 1 0 1 0 2  1 0 0 1 1 9"
    answer = solve(text, "--json")
    assert answer["conflict"] == {"rules": ["f0", "f2"], "minimal": True, "cutoff": None}
    assert answer["breakdown"] is None
    assert solve(text).endswith("each is needed\n  f0  Table(x0)\n  f2  Table(x0)\n")
    dear = "p 2 2 3 9  2 2  1 0 5 0  1 1 0 1 0 2  1 1 4 0"
    assert solve(dear, "--json")["conflict"]["cutoff"] == 9
    assert "conflict with the file's bound, 9" in solve(dear)


def test_the_command_gives_the_cost_by_rule(solve):
    text = "p 2 2 2 9  2 2  1 0 5 0  1 1 0 1 0 2"
    answer = solve(text, "--json")
    assert (answer["breakdown"], answer["conflict"]) == ({"f0": 5, "f1": 0}, None)
    assert solve(text).endswith("cost by rule\n  f0  5\n")
    assert "nothing to explain" in solve(text, "--time-limit", "0")


def test_a_result_prints_its_costs_and_grids():
    model = berge.Model()
    grid, lone = model.variables("grid", (2, 3), ["off", "on"]), model.variable("lone", [7])
    model.add(grid[1] == "on")
    model.add(2 * (grid == "on").sum(), name="power")
    model.add(lone <= 7, name="free", weight=1)
    summary, *rest = str(model.solve()).split("\n\n")
    assert summary.startswith("status   optimal\ncost     6\nbound    6\n")
    assert rest == [
        "cost by rule\n  power  6",
        "values\n  lone  7",
        "grid\n     0    1    2\n  0  off  off  off\n  1  on   on   on",
    ]
    assert "  f0     forbidden\n" in str(model.evaluate(["on"] + ["off"] * 5 + [7]))


def test_names_stay_text_and_long_answers_are_cut():
    model = berge.Model()
    x = model.variables("<i>\x1b[2J", (50, 50), ["<script>&"])
    model.add(1 * (x[0, 0] == "<script>&"), name="<b>")
    result = model.solve()
    model.add(x[0, 0] != "<script>&", name="<b>")
    for shown in (result, model.evaluate(result), model.explain(), model.solve()):
        page = shown._repr_html_()
        assert page.startswith("<table>") and not any(t in page for t in ("<i>", "<b>", "<script"))
        assert "\x1b" not in str(shown)
    assert "&lt;script&gt;&amp;" in result._repr_html_()
    assert str(result).endswith("... and 11 more") and len(str(result).splitlines()) < 60
