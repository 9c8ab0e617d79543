"""Decompositions as users query them, their pictures, and `berge inspect`."""

import itertools
import json
import math
import random
from pathlib import Path
from xml.etree import ElementTree

import pytest
import typer
from decompositions import tangled_scopes, tree_scopes, window_scopes, written
from hypothesis import given
from networks import seeds
from typer.testing import CliRunner

import berge
from berge.cli.inspect import inspect as command
from berge.filtering.drawing import dot, svg
from berge.filtering.incidence import Decomposition
from berge.filtering.inspection import inspect
from berge.functions.linear import Linear
from berge.structure.layout import layout

SVG = "{http://www.w3.org/2000/svg}"
RULE = "-1 wregular 2  1 0 0  2 0 0 1 0  3 0 0 0 0  0 1 1 0  1 0 0 0"
CROSSING = f"crossing 4 2 3 9\n2 2 2 2\n3 0 1 2 {RULE}\n4 0 1 2 3 {RULE}\n1 0 0 1 0 1\n"


def free(shape, size, rng=None):
    """A model of one global that costs nothing."""
    model, rng = berge.Model(), rng or random.Random(0)
    variables = list(model.variables("x", size, 2))
    return model, model.add(written(rng, lambda: 0, variables, shape(rng, variables)), "rule")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("crossing.wcsp").write_text(CROSSING)
    app = typer.Typer()
    app.command()(command)
    return lambda line: CliRunner().invoke(app, line.split(), catch_exceptions=False).stdout


@given(seeds)
def test_a_named_cycle_alternates_variables_and_their_tables(rng):
    model, function = free(tangled_scopes, 3, rng)
    for structure in Decomposition(model), Decomposition(function):
        cycle = structure.cycle or ()
        assert len(set(cycle)) == len(cycle)
        for i in range(1, len(cycle), 2):
            assert {cycle[i - 1], cycle[(i + 1) % len(cycle)]} <= set(cycle[i].scope)
        assert structure.is_suited_by(structure.order()) == structure.is_berge_acyclic


@given(seeds)
def test_a_tree_can_be_rooted_anywhere(rng):
    structure = Decomposition(free(tree_scopes, 4, rng)[1])
    assert structure.order()[-1] in structure.scope
    for root in *structure.scope, *structure.auxiliaries:
        order = structure.order(root)
        assert order[-1] is root
        assert structure.is_suited_by(order)


def test_windows_have_a_join_tree_and_compile_to_a_chain():
    model, _ = free(lambda rng, x: [x[i : i + 3] for i in range(3)], 5)
    report = inspect(model)
    (rule,) = report.globals
    assert (rule.decomposition.berge_acyclic, rule.decomposition.acyclic) == (False, True)
    assert len(rule.decomposition.cycle) == 4
    assert (rule.factors, rule.auxiliaries_left, report.berge_acyclic) == ({"Chain": 1}, 0, True)


def test_removable_auxiliaries_are_named():
    lone, shared = berge.Auxiliary(2, "lone"), berge.Auxiliary(3, "shared")
    model, _ = free(lambda rng, x: [[x[0], shared], [shared, x[1], lone]], 2)
    shape = inspect(model).globals[0].decomposition
    assert (shape.removable, shape.auxiliaries, shape.largest_auxiliary) == (["lone"], 2, 3)


def test_trees_that_no_order_suits_together():
    """Each of three variables lies inside one path, so whichever comes first tears that path."""
    model, rng = berge.Model(), random.Random(0)
    x = list(model.variables("x", 3, 2))
    for i in range(3):
        model.add(written(rng, lambda: 0, x, [[x[i - 2], x[i - 1]], [x[i - 1], x[i]]]))
    assert sum(each.decomposition.order_suits for each in inspect(model).globals) == 2


def test_a_decomposition_that_is_too_large_to_write_out():
    model = berge.Model()
    model.add(Linear(model.variables("x", 3, 300), [1, 300, 90000], "<=", 10**6))
    (rule,) = inspect(model).globals
    assert (rule.decomposition, rule.factors) == (None, {"Linear": 1})


def test_only_a_function_or_a_model_decomposes():
    with pytest.raises(berge.ModelError, match="a cost function or a model"):
        Decomposition("rule")


@given(seeds)
def test_the_layout_keeps_nodes_apart(rng):
    nodes = rng.randint(1, 16)
    links = [(rng.randrange(v), v) for v in range(1, nodes) if rng.random() < 0.9]
    points = layout(nodes, links)
    assert points.min() >= 0
    assert all(math.dist(*pair) > 0.5 for pair in itertools.combinations(points, 2))


def test_the_pictures_show_every_node_and_link():
    model, _ = free(window_scopes, 5)
    model.variable('<a & "b">\0', 2)
    structure = Decomposition(model)
    links = sum(len(table.scope) for table in structure.tables)
    picture = ElementTree.fromstring(svg(structure))
    titles = [title.text for title in picture.iter(f"{SVG}title")]
    assert titles[:6] == [*(f"x[{i}]" for i in range(5)), '<a & "b">?']
    assert len(titles) == 6 + len(structure.tables)
    assert len(picture.findall(f"{SVG}line")) == links + 1  # one is in the legend
    assert dot(structure).count(" -- ") == links
    assert dot(structure).count("penwidth") == len(structure.cycle)
    assert r'label="<a & \"b\">?"' in dot(structure)


def test_the_empty_and_the_huge_picture():
    model = berge.Model()
    assert not ElementTree.fromstring(svg(Decomposition(model))).findall(f"{SVG}g")
    model.variables("x", 1001, 2)
    with pytest.raises(berge.ModelError, match="draw one function, or write DOT"):
        svg(Decomposition(model))


def test_the_command_reports_in_json(run):
    report = json.loads(run("crossing.wcsp --json --draw whole.svg"))
    assert (report["variables"], report["arities"]) == (4, {"1": 1, "3": 1, "4": 1})
    assert report["cycle"] == ["x0", "f1", "x1", "f0"]
    shapes = [each["decomposition"] for each in report["globals"]]
    assert [(s["tables"], s["auxiliaries"], s["order_suits"]) for s in shapes] == [
        (5, 4, True),
        (6, 5, True),
    ]
    assert len(ElementTree.parse("whole.svg").findall(f"{SVG}g")) == 4 + 9 + 12


def test_the_command_reports_to_people(run):
    text = run("crossing.wcsp --draw one.dot --function f0")
    assert "no: x0 - f1 - x1 - f0 - x0" in text
    assert "2 × WeightedRegular: f0, f1" in text
    assert Path("one.dot").read_text().count(" -- ") == 11


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--draw out.png", "ends in .svg or .dot"),
        ("--function f0", "goes with it"),
        ("--draw out.svg --function f9", "'f9' names 0"),
        ("--draw missing/out.svg", "cannot be written"),
    ],
)
def test_the_command_refuses_bad_options(run, options, message):
    with pytest.raises(berge.BergeError, match=message):
        run(f"crossing.wcsp {options}")
