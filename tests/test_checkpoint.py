"""The checkpoint's file, and the fingerprint by which it knows its model."""

import enum
import hashlib
import json
import os
import random

import networks
import numpy as np
import pytest
import samples
from hypothesis import given
from oracle import totals

import berge
from berge.core.deadline import Deadline
from berge.solving.splitting import checkpoint
from berge.solving.splitting.fingerprint import fingerprint

VERSION_1 = """
{"format":"berge-checkpoint", "version":1,
"model":"0ff0b740e8a053b89b62eee0e190c42c9142ee09a749f3e7f35a5aa372d07024",
"cost":"19",
"solution":[0,1,0,1,0,0,1,0,1],
"open":[{"bound":"10", "milliseconds":12,
 "decisions":[[2,0,0,true],[5,0,0,true],[4,0,0,true]]},
{"bound":"4.5", "milliseconds":0,
 "decisions":[[2,0,0,false],[8,0,0,false],[6,0,0,false]]},
{"bound":"7.5", "milliseconds":0,
 "decisions":[[2,0,0,false],[8,0,0,false],[6,0,0,true]]},
{"bound":"7.5", "milliseconds":0,
 "decisions":[[2,0,0,true],[5,0,0,false],[3,0,0,false]]},
{"bound":"7.5", "milliseconds":0,
 "decisions":[[2,0,0,false],[8,0,0,true],[0,0,0,false]]},
{"bound":"10", "milliseconds":0,
 "decisions":[[2,0,0,true],[5,0,0,true],[4,0,0,false]]},
{"bound":"10", "milliseconds":0,
 "decisions":[[2,0,0,true],[5,0,0,false],[3,0,0,true]]},
{"bound":"10", "milliseconds":0,
 "decisions":[[2,0,0,false],[8,0,0,true],[0,0,0,true]]}],
"checksum":"d1d71d958e0ac7ce90704460a5d2162df0655421937843d75dc25cf873a85f8e"}
"""


def digest(model):
    return fingerprint(model.network(), {}, Deadline())


def ring(weight=1, name="x", **options):
    model = berge.Model(**options)
    x = model.variables(name, 9, ["a", "b"])
    for i in range(9):
        for j in range(i):
            model.add(berge.Table(x[[i, j]], [[weight, 0], [0, 1.5]]))
    return model


@pytest.fixture
def saved(tmp_path):
    """The file of a search that has a solution, and several subproblems left."""
    path = tmp_path / "search.json"
    for _ in range(2):
        assert ring().solve(node_limit=15, consistency="nc", checkpoint=path).status == "feasible"
    assert len(json.loads(path.read_text())["open"]) > 1
    return path


def forged(content, **changes):
    fields = json.loads(content) | changes
    del fields["checksum"]
    text = json.dumps(fields, sort_keys=True, separators=(",", ":"))
    return json.dumps(fields | {"checksum": hashlib.sha256(text.encode()).hexdigest()}).encode()


def test_a_finished_search_is_answered_from_its_file(saved):
    first, again = (ring().solve(checkpoint=saved) for _ in range(2))
    assert (again.status, again.nodes, again.solution) == ("optimal", 0, first.solution)
    assert again.cost == ring().solve().cost
    assert os.listdir(saved.parent) == [saved.name]


def test_a_file_of_version_1_still_opens(tmp_path):
    path = tmp_path / "search.json"
    path.write_text(VERSION_1)
    assert ring().solve(checkpoint=path, on_progress=lambda _: True).status == "feasible"
    assert ring().solve(checkpoint=path).cost == ring().solve().cost


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_lay_it_out_anew(saved, encoding):
    text = json.dumps(json.loads(saved.read_text()), indent=2, sort_keys=True)
    saved.write_text(text, encoding, newline="\r\n")
    assert ring().solve(checkpoint=saved).status == "optimal"


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda c: c[: len(c) // 2], "is damaged: it is cut short"),
        (lambda c: c.replace(b"true", b"false", 1), "checksum does not match"),
        (lambda c: c.replace(b'"version":1', b'"version":2'), "version 2, from a newer Berge"),
        (lambda c: b"small 3 3 3 50\n", "is not a checkpoint"),
        (lambda c: b"\x80\x04\x95\xff", "is not a checkpoint"),
        (lambda c: b"[" * 100_000, "is not a checkpoint"),
        (lambda c: b'{"open": []}', "is not a checkpoint"),
        (lambda c: forged(c, cost="1"), "has another cost"),
        (lambda c: forged(c, cost=1.5), "1.5 is not a cost"),
        (lambda c: forged(c, solution=[0]), "a value for each variable"),
        (lambda c: forged(c, solution=[-1] * 9), "-1 is not an index below 2"),
        (lambda c: forged(c, open=[{}]), "it lacks 'decisions'"),
        (lambda c: forged(c, open={}), "is damaged"),
        (lambda c: forged(c, open=[{"decisions": [[9, 0, 0, True]]}]), "9 is not an index"),
    ],
)
def test_a_bad_file_is_refused_and_left_alone(saved, spoil, message):
    saved.write_bytes(content := spoil(saved.read_bytes()))
    with pytest.raises(berge.FormatError, match=f"search.json: .*{message}"):
        ring().solve(checkpoint=saved)
    assert saved.read_bytes() == content


@pytest.mark.parametrize(
    ("change", "fixed"),
    [
        ({"weight": 2}, None),
        ({"name": "y"}, None),
        ({"maximize": True}, None),
        ({"cutoff": 30}, None),
        ({}, {"x[0]": "a"}),
    ],
)
def test_another_model_is_refused(saved, change, fixed):
    content = saved.read_bytes()
    with pytest.raises(berge.FormatError, match="made for another model"):
        ring(**change).solve(checkpoint=saved, fixed=fixed)
    assert saved.read_bytes() == content


def test_a_place_that_cannot_be_written_is_refused_before_the_search(tmp_path):
    for path, message in (tmp_path, "not a plain file"), (tmp_path / "no" / "c", "cannot be writ"):
        with pytest.raises(berge.FormatError, match=message):
            ring().solve(checkpoint=path)
    with pytest.raises(berge.ModelError, match="checkpoint must be the path"):
        ring().solve(checkpoint=True)


def test_an_empty_file_starts_a_new_search(tmp_path):
    (path := tmp_path / "search.json").touch()
    assert ring().solve(checkpoint=path).status == "optimal" and path.stat().st_size


def test_a_full_disk_does_not_cost_the_answer(saved, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    content = saved.read_bytes()
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.warns(RuntimeWarning, match="No space left"):
        assert ring().solve(checkpoint=saved).status == "optimal"
    assert saved.read_bytes() == content


def test_it_is_saved_while_the_search_runs(tmp_path, monkeypatch):
    path, seen = tmp_path / "search.json", []
    monkeypatch.setattr(checkpoint.Checkpoint, "is_due", lambda _: True)

    def look(result):
        seen.append((result.cost, path.exists() and json.loads(path.read_text())["cost"]))

    ring().solve(start=["b"] * 9, consistency="nc", checkpoint=path, on_solution=look)
    assert len(seen) > 1
    assert [float(stored) for _, stored in seen[1:]] == [cost for cost, _ in seen[:-1]]


@pytest.mark.parametrize("kind", samples.SAMPLES, ids=lambda kind: kind.__name__)
def test_functions_that_cost_differently_have_different_fingerprints(kind):
    known = {}
    for seed in range(60):
        model = berge.Model()
        scope = list(model.variables("x", 2 + 2 * (seed % 3 == 0), 2))
        rng = random.Random(seed)
        model.add(samples.SAMPLES[kind](rng, scope, rng.choice([None, 1, 2])))
        costs = totals(model)
        assert known.setdefault(digest(model), costs) == costs


@given(networks.seeds)
def test_a_table_is_known_by_its_costs_however_it_is_held(rng):
    size, cost = rng.choice([3, 70]), networks.costs(rng, rng.choice(["small", "decimal"]))
    default = cost()
    listed = {(rng.randrange(size), rng.randrange(size)): cost() for _ in range(5)}
    cells = np.full((size, size), default, float)
    cells[tuple(np.array(list(listed)).T)] = list(listed.values())
    other = cells.copy()
    other[1, 2] = 17
    digests = []
    for arguments in (listed, default), (dict(reversed(listed.items())), default), [cells], [other]:
        model = berge.Model()
        model.add(berge.Table(model.variables("x", 2, size), *arguments))
        digests.append(digest(model))
    assert digests[0] == digests[1] == digests[2] != digests[3]


def test_an_automaton_is_known_whatever_its_states():
    even = [(0, "a", 1, 0), (1, "a", 0, 2)]
    unrolled = [("r", "a", "s", 0), ("s", "a", "p", 2), ("p", "a", "q", 0), ("q", "a", "p", 2)]
    automata = [
        berge.Automaton(even, 0, [0]),
        berge.Automaton([*unrolled, ("q", "b", "trap", 1)], "r", ["p", "r"]),
        berge.Automaton([*even, (1, "b", 0, 2)], 0, [0]),
    ]
    digests = []
    for automaton in automata:
        model = berge.Model()
        model.add(berge.WeightedRegular(model.variables("x", 6, ["a", "b"]), automaton))
        digests.append(digest(model))
    assert digests[0] == digests[1] != digests[2]


class Shift(enum.Enum):
    EARLY = enum.auto()
    LATE = enum.auto()


class Priced(berge.CostFunction):
    def __init__(self, scope, price):
        super().__init__(scope)
        self.price = price

    def cost(self, values):
        return sum(map(self.price, values))

    def decompose(self):
        return [berge.Table([x], self.price) for x in self.scope]


def own_model(price=1, limit=2, counted=0):
    """With lambdas, a global of the user's, sets, and values that have no lasting name."""
    model, things = berge.Model(), [object(), object()]
    day = model.variables("day", 4, ["off", "early", "late", "night"])
    model.add(Priced(day, lambda value: price * len(value)))
    model.add(
        berge.StateMachine(day, 0, lambda n, v: [(n + 1, 0)] if n < 9 else [], lambda n: limit)
    )
    for value in {"early", "late", "night"}:
        model.add(berge.Among(day, {value, "off"}, at_most=2, weight=0.5))
    model.add(berge.Regular(day, "(off | [early late]{2} night)*", weight=1))
    model.add(berge.Stretch(day, {"off": (1, 2)}))
    model.add(berge.Among(model.variables("thing", 2, things), [things[counted]], at_most=1))
    model.add(berge.AllDifferent(model.variables("shift", 2, Shift), ignoring={Shift.LATE}))
    return model


def test_the_users_own_code_counts_by_what_it_does():
    models = own_model(), own_model(), own_model(price=2), own_model(limit=3), own_model(counted=1)
    assert [digest(model) == digest(models[0]) for model in models] == [1, 1, 0, 0, 0]


def test_fingerprints_are_those_of_version_1():
    """In every process and every release. To change one is to change the format."""
    model, inner = own_model(), berge.Model()
    x = model.variables("x", 4, 4)
    inner.add(berge.Table(inner.variables("y", 2, 4), lambda a, b: a * b))
    for function in [
        berge.Contiguity(x, [1], weight=2),
        berge.Disjunctive(x, [1, 2, 1, 1], 3),
        berge.Diversity(x, [0, 1, 2, 3], at_least=2),
        berge.GlobalCardinality(x, {0: (1, 2)}, 1.5),
        berge.Grammar(x, [("S", ["S", "S"]), ("S", [0, 1]), ("S", [2])], 1),
        berge.Linear(x, [1, 2, 3, 0.5], "<=", 7, weight=2),
        berge.Maximum(x),
        berge.Motif(x, [[0, 1]], at_most=1),
        berge.Nested(x[:2], inner, at_most=3),
        berge.Overlap(x[:2], x[2:], ">=", 1),
        berge.relax(berge.Table.allowing(x[:2], [(0, 1)]), lambda table: table.softened(4)),
        berge.Same(x[:2], x[2:], 1),
        berge.SpanningTree(x),
        berge.Window(x, [3], width=2, at_most=1),
        x[0] + 2 * (x[1] != x[2]) <= 3,
    ]:
        model.add(function)
    assert digest(model) == "28ce6ce37f75b308c87644cac9f59ef5808e9d3f05190d0f4964cc6f7362c200"
