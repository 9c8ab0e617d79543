"""All solutions, the k best, diverse ones and fixed variables, against brute force."""

import copy
import functools
import itertools
import math
import pickle

import networks
import oracle
import pytest
from hypothesis import given
from networks import seeds

import berge
from berge.core.costs import exact
from berge.solving import alternatives, run


class Lenient(berge.CostFunction):
    """Many values of its auxiliaries, which form a cycle, suit one assignment."""

    def __init__(self, scope, rng):
        super().__init__(scope)
        hidden = [berge.Auxiliary(3) for _ in range(3)]
        cost = networks.costs(rng, "small")
        self.hidden, self.cost = hidden, functools.cache(self.cost)
        self.parts = [
            *(networks.table(rng, cost, pair) for pair in itertools.combinations(hidden, 2)),
            *(networks.table(rng, cost, [rng.choice(hidden), x]) for x in self.scope),
        ]

    def cost(self, values):
        def total(hidden):
            taken = dict(zip([*self.scope, *self.hidden], [*values, *hidden], strict=True))
            return sum(part.cost([taken[x] for x in part.scope]) for part in self.parts)

        return min(map(total, itertools.product(range(3), repeat=3)))

    def decompose(self):
        return self.parts


def problem(rng):
    """A model, arguments that restrict it, and the minimised total of each solution left."""
    palette = rng.choice(["small", "hard", "signed", "decimal"])
    if rng.random() < 0.3:
        model = networks.grid(rng, 2, 2, palette)
    else:
        model = networks.network(rng, palette, size=4)
    if rng.random() < 0.4:
        model = berge.Model(maximize=model.maximize)
        for x in model.variables("x", *rng.choice([(5, 2), (3, 3)])):
            model.add(networks.table(rng, networks.costs(rng, palette, 0), [x]))
        if rng.random() < 0.4:
            model.add(Lenient(model.scope[:2], rng))
    fixed = {x: rng.choice(x.domain.values) for x in model.scope if rng.random() < 0.1}
    totals = {
        values: total
        for values, total in oracle.totals(model).items()
        if total != math.inf
        and all(fixed.get(x, v) == v for x, v in zip(model.scope, values, strict=True))
    }
    arguments = {"fixed": fixed, "seed": rng.randrange(3)}
    if totals and rng.random() < 0.4:
        ceiling = rng.choice(sorted(totals.values())) - rng.choice([0, 0, 1])
        arguments["up_to"] = -ceiling if model.maximize else ceiling
        totals = {values: total for values, total in totals.items() if total <= ceiling}
    return model, arguments, totals


def listed(model, results, totals):
    """Their values, once they are known to be distinct solutions with true costs and claims."""
    results = list(results)
    words = [tuple(result.solution.values()) for result in results]
    assert len(set(words)) == len(words)
    sign = -1 if model.maximize else 1
    for word, result in zip(words, results, strict=True):
        assert sign * exact(result.cost) == totals[word]
        assert result.bound is None or sign * exact(result.bound) <= min(totals.values())
        assert result.status == "feasible" or totals[word] == min(totals.values())
    return words


@given(seeds)
def test_every_solution_comes_once(rng):
    model, arguments, totals = problem(rng)
    solutions = model.solutions(**arguments)
    assert not solutions.complete
    assert set(listed(model, solutions, totals)) == set(totals)
    assert solutions.complete


@given(seeds)
def test_the_best_come_in_order(rng):
    model, arguments, totals = problem(rng)
    k = rng.choice([0, 1, 3, 6, 10, 1000])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(alternatives, "_MOST_SOLVES", rng.choice([1, 2, 6]))
        best = model.best(k, **arguments)
        assert [totals[w] for w in listed(model, best, totals)] == sorted(totals.values())[:k]
    assert best.complete


@given(seeds)
def test_each_diverse_solution_is_the_best_that_is_far_enough(rng):
    model, arguments, totals = problem(rng)
    places = [i for i in range(len(model.scope)) if rng.random() < 0.8]
    distance = rng.randint(1, 3)
    diverse = model.diverse(4, distance, over=[model.scope[i] for i in places], **arguments)
    words, left = listed(model, diverse, totals), totals
    for word in words:
        assert left[word] == min(left.values())
        left = {w: c for w, c in left.items() if sum(w[i] != word[i] for i in places) >= distance}
    assert diverse.complete and (len(words) == 4 or not left)


@given(seeds)
def test_a_node_limit_is_owned_up_to(rng):
    model, arguments, totals = problem(rng)
    arguments["node_limit"] = rng.choice([0, 3, 20])
    solutions = model.solutions(**arguments)
    whole = len(listed(model, solutions, totals)) == len(totals)
    assert (solutions.complete and whole) or solutions.stopped_by == "nodes"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(alternatives, "_MOST_SOLVES", 2)
        best = model.best(9, **arguments)
        results = list(best)
    words, ranked = listed(model, results, totals), sorted(totals.values())[:9]
    for word, result, total in zip(words, results, ranked, strict=False):
        assert result.stopped_by == "nodes" or totals[word] == total
    assert (best.complete and len(words) == len(ranked)) or best.stopped_by == "nodes"


@given(seeds)
def test_fixing_variables_restricts_one_solve(rng):
    model, arguments, totals = problem(rng)
    start = [rng.choice(x.domain.values) for x in model.scope]
    result = model.solve(fixed=arguments["fixed"], start=rng.choice([None, start]))
    if totals:
        assert result.status == "optimal" and listed(model, [result], totals)
    elif "up_to" not in arguments:
        assert result.status == "infeasible"
    oracle.assert_solves(model)


def wide():
    model = berge.Model()
    x = model.variables("x", 60, 3)
    model.add(berge.Regular(x, "(. | . . | . . .)*"))
    model.add(x.sum())
    return model, x


def test_solutions_are_found_as_they_are_asked_for():
    model, _ = wide()
    for solutions in (model.solutions(), model.best(10**9), model.diverse(10**9, 5)):
        assert len(list(itertools.islice(solutions, 3))) == 3
        assert not solutions.complete and solutions.stopped_by is None


def test_no_time_gives_no_claim():
    model, _ = wide()
    model.solve()
    for solutions in (model.solutions(time_limit=0), model.best(3, time_limit=0)):
        assert list(solutions) == []
        assert (solutions.complete, solutions.stopped_by) == (False, "time")


def test_a_model_is_compiled_again_only_when_it_changes(monkeypatch):
    compiled, original = [], run.compile_network
    monkeypatch.setattr(run, "compile_network", lambda *a: compiled.append(a) or original(*a))
    model, x = wide()
    assert [model.solve(fixed={"x[3]": value}).cost for value in range(3)] == [0, 1, 2]
    pending = model.best(2)
    assert next(pending).cost == 0 and len(compiled) == 1
    model.add(x[0] >= 1)
    assert model.solve().cost == 1
    model.maximize = True
    assert model.solve().cost == 120
    model.cutoff = 120
    assert model.solve().status == "infeasible"
    assert next(pending).cost == 1 and len(compiled) == 4


def test_a_solved_model_can_be_copied():
    model, _ = wide()
    model.solve()
    for twin in (copy.deepcopy(model), pickle.loads(pickle.dumps(model))):
        assert twin.solve(fixed={"x[0]": 2}).cost == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: m.best(-1), "k must be a whole number"),
        (lambda m: m.diverse(2, 0), "distance must be"),
        (lambda m: m.diverse(2, 1, over=berge.Model().variable("y", 2)), "not of this model"),
        (lambda m: m.solutions(up_to="low"), "up_to must be a number"),
        (lambda m: m.solve(fixed={"y": 0}), "fixed names 'y'"),
        (lambda m: m.solutions(fixed={"x[0]": 7}), "7 is not a value"),
    ],
)
def test_bad_arguments_are_refused_at_the_call(call, message):
    with pytest.raises(berge.ModelError, match=message):
        call(wide()[0])
