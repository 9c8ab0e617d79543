"""What Berge writes is read back, by Berge and by toulbar2, as the same problem."""

import enum
import gzip
import json
import math
import random
import subprocess
import sys
from importlib.util import find_spec

import pytest
from hypothesis import given, settings
from networks import seeds
from oracle import assert_solves, optimum, totals
from samples import SAMPLES, instance

import berge
from berge.formats import read, write

fewer = settings(max_examples=max(4, settings().max_examples // 16))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("written")


def sampled(rng, kind, suffix):
    """A model with a function of this kind. For .wcsp it minimises, and stays over 0."""
    model, function = instance(rng, kind, hard=rng.random() < 0.4)
    model.add(function, "the rule")
    model.cutoff = rng.choice([None, None, 7, 4.5])
    if suffix == "wcsp":
        model.maximize = False
        model.add(berge.Table([], 200))
        model.cutoff = model.cutoff and model.cutoff + 200
    return model


def written(model, path, decompose):
    """Whether the format holds the model's costs."""
    try:
        write(model, path, decompose=decompose)
    except berge.ModelError as error:
        if "has decimal costs, which .wcsp" not in str(error):
            raise
        return False
    return True


def strict_json(path):
    def distinct(pairs):
        assert len(dict(pairs)) == len(pairs)
        return dict(pairs)

    text = path.read_text(encoding="utf-8")
    return json.loads(text, object_pairs_hook=distinct, parse_constant=pytest.fail)


def assert_same_costs(model, again):
    assert again.maximize == model.maximize
    assert list(totals(again).values()) == list(totals(model).values())


@pytest.mark.parametrize("kind", SAMPLES, ids=lambda kind: kind.__name__)
@pytest.mark.parametrize("suffix", ["cfn", "wcsp"])
@fewer
@given(rng=seeds)
def test_every_assignment_keeps_its_cost(folder, kind, suffix, rng):
    model, path, decompose = sampled(rng, kind, suffix), folder / f"a.{suffix}", rng.random() < 0.3
    if not written(model, path, decompose):
        return
    again = read(path)
    assert_same_costs(model, again)
    if decompose:
        assert "wregular" not in path.read_text() and "knapsack" not in path.read_text()
    if suffix == "cfn":
        strict_json(path)
        assert [(x.name, x.domain) for x in again.scope] == [
            (x.name, x.domain) for x in model.scope
        ]
        assert dict(again.functions).keys() <= dict(model.functions).keys()
    assert again.solve(threads=1).cost == optimum(model)[0]


def awkward():
    model = berge.Model("a model: 1", maximize=True, cutoff=-0.5)
    day = model.variables("day", (1, 2), ["off", "9 to 5", "9_to_5", "a//b", "été"])
    for name, values in {
        "day(0_0)": [(1, "a"), None],
        "3": range(5, 7),
        '"written by berge":': [True, 2.5],
        "^aux0": ["inf"],
        "scope": ["-1"],
    }.items():
        x = model.variable(name, values)
        model.add(berge.Table([x], [0.25 * (i + 1) for i in range(len(x.domain))]), name)
    model.add(berge.Among(day, ["off"], at_least=1, weight=1.5), "twice")
    model.add(berge.Table(day, {("off", "off"): math.inf, ("été", "a//b"): 3}, -1), "twice")
    return model


def test_names_and_values_come_back_whatever_they_are(tmp_path):
    model, path = awkward(), tmp_path / "a.cfn"
    write(model, path)
    again = read(path)
    assert list(strict_json(path)) == ["problem", "variables", "functions", "written by berge"]
    assert (again.name, again.cutoff) == (model.name, model.cutoff)
    assert totals(again) == totals(model)
    best = assert_solves(again)
    assert best.breakdown() == model.evaluate(best.solution).breakdown()


def test_other_objects_come_back_as_their_text(tmp_path):
    model = berge.Model()
    model.variable("x", enum.Enum("Shift", "early late"))
    write(model, tmp_path / "a.cfn")
    assert list(read(tmp_path / "a.cfn")["x"].domain) == ["Shift.early", "Shift.late"]


def test_a_plain_model_needs_no_extension(tmp_path):
    model = berge.Model("plain")
    x = [model.variable(name, ["a", "b"]) for name in "xyz"]
    model.add(berge.Regular(x, "a* b"))
    model.add(berge.Linear(x, {"a": 3}, ">=", 4))
    write(model, tmp_path / "a.cfn")
    content = strict_json(tmp_path / "a.cfn")
    assert list(content) == ["problem", "variables", "functions"]
    assert [f["type"] for f in content["functions"].values()] == ["wregular", "knapsackv"]


@pytest.mark.parametrize("penalty", ["constant", "linear"])
def test_a_soft_sum_of_large_terms_stays_small(tmp_path, penalty):
    model, rng = berge.Model(), random.Random(0)
    x = model.variables("x", 40, 2)
    model.add(berge.Linear(x, [rng.randrange(10**6) for _ in x], "<=", 10**7, 3, penalty))
    write(model, tmp_path / "a.wcsp")
    assert (tmp_path / "a.wcsp").stat().st_size < 3000
    assert read(tmp_path / "a.wcsp").evaluate([1] * 40).cost == model.evaluate([1] * 40).cost > 0


def test_a_rule_on_long_intervals_is_no_table_of_all_pairs(tmp_path):
    model = berge.Model()
    model.add(berge.Disjunctive(model.variables("start", 2, 2000), [300, 500], 7))
    write(model, tmp_path / "a.wcsp")
    again = read(tmp_path / "a.wcsp")
    assert (tmp_path / "a.wcsp").stat().st_size < 200_000
    assert [again.evaluate([600, b]).cost for b in (100, 101, 899, 900)] == [0, 7, 7, 0]


def test_a_cut_file_is_never_another_problem(tmp_path):
    model, path = berge.Model(), tmp_path / "a.cfn"
    x = model.variables("x", 2, [3, 4])
    model.add(berge.Linear(x, 1, ">=", 8, weight=2))
    write(model, path)
    text = path.read_bytes()
    for length in range(len(text) - 3):
        path.write_bytes(text[:length])
        with pytest.raises(berge.FormatError):
            read(path)


@pytest.mark.parametrize(
    ("maximize", "costs", "cause"),
    [(True, [0, 1], "maximises"), (False, [0, 0.5], "decimal"), (False, [-1, 1], "negative")],
)
def test_wcsp_refuses_what_it_cannot_hold(tmp_path, maximize, costs, cause):
    model, path = berge.Model(maximize=maximize), tmp_path / "a.wcsp"
    model.add(berge.Table([model.variable("x", 2)], costs))
    path.write_text("as it was")
    with pytest.raises(berge.ModelError, match=f"{cause}.*write .cfn"):
        write(model, path)
    assert path.read_text() == "as it was"


@pytest.mark.parametrize("name", ["a.cfn.gz", "a.wcsp.bz2", "A.CFN.XZ"])
def test_the_suffix_compresses(tmp_path, name):
    model = berge.Model()
    model.add(berge.Table(model.variables("x", 2, 9), lambda a, b: abs(a - b)))
    write(model, tmp_path / name)
    assert (tmp_path / name).read_bytes()[:2] in (b"\x1f\x8b", b"BZ", b"\xfd7")
    assert_same_costs(model, read(tmp_path / name))


@pytest.mark.parametrize("suffix", ["cfn", "wcsp"])
def test_an_empty_model(tmp_path, suffix):
    write(berge.Model(), tmp_path / f"a.{suffix}")
    assert read(tmp_path / f"a.{suffix}").solve().cost == 0


def test_convert(tmp_path):
    def convert(*arguments):
        command = [sys.executable, "-m", "berge", "convert", "-", *arguments, "--format", "opb"]
        text = "min: 2 a +3 b;\n1 a +1 b >= 1;\n"
        return subprocess.run(command, input=text, text=True, capture_output=True, cwd=tmp_path)

    done = convert("a.wcsp.gz", "--decompose")
    assert (done.returncode, done.stdout) == (0, "") and "no names" in done.stderr
    assert b"knapsack" not in gzip.decompress((tmp_path / "a.wcsp.gz").read_bytes())
    assert read(tmp_path / "a.wcsp.gz").solve().solution == {"x0": 1, "x1": 0}
    refused = convert("a.uai")
    assert refused.returncode == 2 and "Berge writes .cfn and .wcsp" in refused.stderr


TOULBAR2 = """
import json, os, sys, pytoulbar2
for path in sys.argv[1:]:
    if not os.fork():  # toulbar2 keeps state from one problem to the next
        problem = pytoulbar2.CFN()
        try:
            problem.Read(path)
            found = problem.Solve()
        except problem.Contradiction:
            found = None
        with open(path + ".json", "w") as answer:
            json.dump(found and found[1], answer)
        os._exit(0)
    os.wait()
"""


@pytest.mark.skipif(not find_spec("pytoulbar2") or sys.platform == "win32", reason="no toulbar2")
def test_toulbar2_finds_the_same_optimum(tmp_path):
    models = {tmp_path / "awkward.cfn": awkward()}
    write(awkward(), tmp_path / "awkward.cfn")
    models[tmp_path / "one state.wcsp"] = model = berge.Model()
    model.add(berge.Regular(model.variables("x", 4, "abc"), "c*"))
    write(model, tmp_path / "one state.wcsp")
    for kind in SAMPLES:
        for seed in range(2 * max(1, settings().max_examples // 60)):
            suffix, rng = ("cfn", "wcsp")[seed % 2], random.Random(f"{kind.__name__}{seed}")
            model, path = sampled(rng, kind, suffix), tmp_path / f"{kind.__name__}{seed}.{suffix}"
            if written(model, path, rng.random() < 0.2):
                models[path] = model
    subprocess.run([sys.executable, "-c", TOULBAR2, *models], check=True)
    found = {
        path.name: json.loads(path.with_name(f"{path.name}.json").read_text()) for path in models
    }
    assert found == pytest.approx({path.name: optimum(model)[0] for path, model in models.items()})
