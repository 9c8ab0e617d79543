"""What a Model promises its users, and what a Result tells them."""

import itertools
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from oracle import assert_solves, totals

import berge

LEVELS = ["auto", "nc", "ac", "tdac", "edac", "vac"]


@pytest.fixture
def model():
    return berge.Model()


@pytest.fixture(params=LEVELS)
def solves(request):
    """Checks a model against brute force, at each level."""
    return lambda model: assert_solves(model, consistency=request.param)


def test_variables_take_any_hashable_values(model):
    values = ["off", 3, (1, 2), None, frozenset("ab")]
    for index, wanted in enumerate(values):
        model.add(berge.Table([model.variable(f"x{index}", values)], lambda v, w=wanted: v != w))
    assert list(model.solve().solution.values()) == values


def test_arrays_have_any_shape_and_slice_like_numpy(model):
    cells = model.variables("cell", (2, 3, 2), 12)
    for index, cell in enumerate(cells.flat):
        model.add(berge.Table([cell], {index: 0}, default=1))
    result, expected = model.solve(), np.arange(12).reshape(2, 3, 2)
    assert model["cell[1,2,0]"] is cells[1, 2, 0]
    assert np.array_equal(result[cells], expected)
    assert np.array_equal(result[cells[:, 1].T], expected[:, 1].T)
    assert result[[cells[0, 0, 1], "cell[1,0,0]"]] == [1, 6]
    assert model.variables("none", (0, 3), 2).shape == (0, 3)


def test_a_table_is_an_array_a_mapping_or_a_function(solves):
    array = np.ones((2, 3, 2, 2), int)
    array[1, 2, 0, 1] = -4
    for costs in [(array,), ({(1, 2, 0, 1): -4}, 1), (lambda *values: array[values],)]:
        model = berge.Model()
        scope = [model.variable(f"x{i}", size) for i, size in enumerate(array.shape)]
        model.add(berge.Table(scope, *costs))
        assert solves(model)[scope] == [1, 2, 0, 1]


def test_a_shared_table_is_held_once(model, solves):
    x = model.variables("x", 5, 2)
    equal = berge.Table(x[:2], np.eye(2, dtype=int))
    for i in range(5):
        assert model.add(equal.on([x[i], x[i - 1]])).costs is equal.costs
    assert solves(model).cost == 1  # an odd cycle has no colouring in two colours


def test_a_table_does_not_follow_later_changes_to_its_array(model):
    costs = np.array([3, 5])
    model.add(berge.Table([model.variable("x", 2)], costs))
    costs[:] = 0
    assert model.solve().cost == 3


def test_decimals_add_up_exactly(model, solves):
    for x, cost in zip(model.variables("x", 3, 1), [0.1, Decimal("0.2"), 0], strict=True):
        model.add(berge.Table([x], [cost]))
    assert solves(model).cost == 0.3
    model.add(berge.Table([], Fraction(-1, 8)))
    assert solves(model).cost == 0.175


def test_a_cost_with_more_digits_than_a_float_is_a_decimal(model):
    cost = Decimal("1234567890.123456789")
    model.add(berge.Table([model.variable("x", 2)], [cost, math.inf]))
    assert model.solve().cost == cost


def test_a_stated_precision_refuses_finer_costs():
    model = berge.Model(precision=1)
    x = model.variable("x", 2)
    model.add(berge.Table([x], [0.5, 1]))
    with pytest.raises(berge.ModelError, match="precision is 1"):
        model.add(berge.Table([x], [0.25, 1]))
    assert model.solve().cost == 0.5


def test_maximising_seeks_scores_subtracts_penalties_and_obeys_inf(solves):
    model = berge.Model(maximize=True)
    x = model.variable("x", 3)
    model.add(berge.Table([x], [-1.5, 4, math.inf]), name="score")
    model.add(berge.Regular([x], berge.Automaton([(0, 0, 1)], 0, 1), weight=2), name="rule")
    result = solves(model)
    assert (result[x], result.cost, result.breakdown()) == (1, 2, {"score": 4, "rule": -2})
    assert model.bound("nc") >= 2


@pytest.mark.parametrize(("maximize", "reached", "beaten"), [(False, 3, 3.5), (True, 5, 4.5)])
def test_a_solution_is_strictly_better_than_the_cutoff(maximize, reached, beaten):
    for cutoff, cost in [(reached, None), (beaten, reached)]:
        model = berge.Model(maximize=maximize, cutoff=cutoff)
        model.add(berge.Table([model.variable("x", 2)], [3, 5]))
        assert model.solve().cost == cost


def test_solving_leaves_the_model_to_extend_and_solve_again(model):
    x = model.variable("x", 3)
    model.add(berge.Table([x], [2, 0, 1]))
    before, first = (model.scope, model.functions, totals(model)), model.solve()
    assert (model.scope, model.functions, totals(model)) == before
    assert model.solve().solution == first.solution

    y = model.variable("y", "ab")
    model.add(berge.Table.allowing([x, y], [(0, "a"), (2, "b")]))
    assert model.solve(start=first).solution == {"x": 2, "y": "b"}
    assert (first.solution, first.breakdown()) == ({"x": 1}, {"f0": 0})
    with pytest.raises(KeyError, match="y"):
        first[y]


def test_the_breakdown_adds_up_by_name(model):
    for x in model.variables("x", 3, 2):
        model.add(berge.Table([x], [1.5, 2]), name="wages")
    model.add(berge.Table([], 10))
    result = model.solve()
    assert (result.cost, result.breakdown()) == (14.5, {"wages": 4.5, "f3": 10})
    assert model.evaluate([1, 1, 0]).breakdown() == {"wages": 5.5, "f3": 10}
    assert (result.gap, result.stopped_by) == (0, None)


def test_a_model_without_variables_or_without_functions(model, solves):
    assert (solves(model).cost, solves(model).solution) == (0, {})
    model.variable("x", "ab")
    assert solves(model)["x"] in "ab"


def test_an_infeasible_result_has_nothing_to_read(model, solves):
    x = model.variable("x", 2)
    model.add(berge.Table.forbidding([x], [0, 1]), name="never")
    result = solves(model)
    assert (result.status, result.solution, result.gap) == ("infeasible", None, None)
    for read in result.breakdown, lambda: result[x]:
        with pytest.raises(berge.ModelError, match="the status is infeasible"):
            read()
    assert model.evaluate({x: 0}).breakdown() == {"never": math.inf}
    assert model.bound() == math.inf


@pytest.mark.parametrize("large", [2**53 + 1, 2**58 + 1, 2**62 + 1, -(2**62) - 1])
def test_large_costs_keep_their_last_digit(model, solves, large):
    x, y = model.variables("x", 2, 2)
    model.add(berge.Table([x, y], [[large + 2, math.inf], [large + 1, large + 3]]))
    model.add(berge.Table([y], [large, large]))
    assert solves(model).cost == 2 * large + 1


def test_large_costs_that_the_optimum_avoids(model, solves):
    x = model.variables("x", 4, 2)
    for pair in itertools.pairwise(x):
        model.add(berge.Table(pair, [[2**63 - 2, 1], [2, 2**63 - 2]]))
    assert solves(model).cost == 4


def test_an_optimum_beyond_64_bits_is_an_error_not_infeasibility(model):
    x = model.variable("x", 2)
    for costs in 2 * [[0, 2**63 - 2], [2**63 - 2, 0]]:
        model.add(berge.Table([x], costs))
    with pytest.raises(berge.ModelError, match="64 bits"):
        model.solve()


AUTOMATA = {
    "no states": (berge.Automaton([], [], []), [None, None, None]),
    "no transitions": (berge.Automaton([], {0: 1}, {0: 2}), [3, None, None]),
    "no end": (berge.Automaton([(0, "a", 0)], 0, []), [None, None, None]),
    "one state": (berge.Automaton([(0, "a", 0, 2), (0, "b", 0, -1)], 0, 0), [0, -1, -2]),
    "foreign symbol": (berge.Automaton([(0, "z", 0)], 0, 0), [0, None, None]),
    "nondeterministic": (
        berge.Automaton([(0, "a", 1, 1), (0, "a", 2, 5), (2, "b", 1, 0.5)], 0, {1: 1}),
        [None, 2, 6.5],
    ),
}


@pytest.mark.parametrize("name", AUTOMATA)
def test_odd_automata_on_short_sequences(solves, name):
    automaton, optima = AUTOMATA[name]
    for length, optimum in enumerate(optima):
        model = berge.Model()
        model.add(berge.WeightedRegular(model.variables("x", length, "ab"), automaton))
        assert solves(model).cost == optimum


def test_a_soft_regular_costs_the_hamming_distance(model, solves):
    x = model.variables("x", 4, "ab")
    model.add(berge.Regular(x, berge.Automaton([(0, "a", 1), (1, "b", 0)], 0, 0), weight=3))
    model.add(berge.Table([x[0]], {"a": 4}))
    assert model.evaluate(list("baba")).cost == 12
    assert solves(model)[x].tolist() == list("bbab")


def test_repeated_and_fixed_variables(model, solves):
    x, fixed = model.variable("x", "ab"), model.variable("fixed", ["b"])
    model.add(berge.Table([x, x], [[5, 0], [0, 7]]))
    changes = [(q, a, a, int(q != a)) for q in "ab" for a in "ab"]
    model.add(berge.WeightedRegular([x, fixed, x, x], berge.Automaton(changes, "b", ["a", "b"])))
    assert (solves(model).cost, model.evaluate(["a", "b"]).cost) == (7, 8)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda m, x: berge.Model(precision=-1), "precision"),
        (lambda m, x: berge.Model(cutoff="9"), "cutoff"),
        (lambda m, x: m.variable("x", 2), "named x already"),
        (lambda m, x: m.variable(3, 2), "name"),
        (lambda m, x: m.variable("y", []), "y: values is empty"),
        (lambda m, x: m.variable("y", 2.5), "y: values must be"),
        (lambda m, x: m.variable("y", [1, 1]), "1 twice"),
        (lambda m, x: m.variable("y", [[1]]), "hashable"),
        (lambda m, x: m.variables("y", (2, -1), 2), "shape of y"),
        (lambda m, x: m.add("rule"), "must be a cost function"),
        (lambda m, x: berge.Model().add(berge.Table([x], [0, 1])), "not of this model"),
        (lambda m, x: berge.Table(["x"], [0, 1]), "variables only"),
        (lambda m, x: berge.Table([x], [0, 1, 2]), "shape"),
        (lambda m, x: berge.Table([x, x], [[0, 1], [2]]), "different lengths"),
        (lambda m, x: berge.Table([x], {2: 1}), "2 is not a value of x"),
        (lambda m, x: berge.Table([x], [0, math.nan]), "NaN"),
        (lambda m, x: berge.Table([x], [0, -math.inf]), "-inf"),
        (lambda m, x: berge.Table([x], [0, "1"]), "must be a number"),
        (lambda m, x: berge.Table([x], [0, 2**63]), "64 bits"),
        (lambda m, x: berge.Table([x], [0, Fraction(1, 3)]), "decimal"),
        (lambda m, x: berge.Table([x], [0, 1], default=2), "default"),
        (lambda m, x: berge.Table([x], [0, 1]).on([m.variable("y", 3)]), "y has the values"),
        (lambda m, x: berge.Automaton([(0, 1)], 0, 0), "a transition must be"),
        (lambda m, x: berge.WeightedRegular([x], 5), "Automaton"),
        (lambda m, x: berge.Regular([x], berge.Automaton([(0, 0, 0)], 0, 0), weight=-1), "weight"),
        (lambda m, x: m.evaluate({}), "no value to x"),
        (lambda m, x: m.evaluate([0, 1]), "must give 1 values"),
        (lambda m, x: m.solve(time_limit=-1), "time_limit"),
        (lambda m, x: m.solve(time_limit=math.nan), "time_limit"),
        (lambda m, x: m.solve(node_limit=1.5), "node_limit"),
        (lambda m, x: m.solve(gap=-0.1), "gap"),
        (lambda m, x: m.solve(target="low"), "target"),
        (lambda m, x: m.solve(threads=0), "threads"),
        (lambda m, x: m.solve(seed=-1), "seed"),
        (lambda m, x: m.solve(consistency="osac"), "consistency must be one of"),
        (lambda m, x: m.solve(globals="whole"), "globals must be one of"),
        (lambda m, x: m.solve(without=["magic"]), "without must be one of"),
        (lambda m, x: m.solve(start={"y": 0}), "start names 'y'"),
        (lambda m, x: m.solve(start=[2]), "2 is not a value of x"),
        (lambda m, x: m.bound("best"), "consistency must be one of"),
        (lambda m, x: m.add(x >= 1, 5), "name must be some text, not 5"),
        (lambda m, x: m.add(x >= 1, x <= 2), "put several rules in a list"),
        (lambda m, x: [m.variables("y", 2, 2), m.solve(fixed={"y": 0})], r"such as 'y\[0\]'"),
    ],
)
def test_a_bad_argument_is_named_with_its_cause(model, mistake, cause):
    with pytest.raises(berge.ModelError, match=cause):
        mistake(model, model.variable("x", 2))


class Tariff(berge.CostFunction):
    def __init__(self, x, prices):
        super().__init__(x)
        self.prices = prices

    def cost(self, values):
        return self.prices["day"][values[0]]

    def decompose(self):
        return [berge.Table(self.scope, self.prices["day"])]


@pytest.mark.parametrize("kind", [list, np.array])
def test_a_function_that_is_changed_is_compiled_again(kind):
    model = berge.Model()
    x = model.variable("x", 3)
    tariff = model.add(Tariff(x, {"day": kind([1, 2, 3])}))
    table = model.add(berge.Table([x], [0, 0, 0]))
    assert model.solve()[x] == 0
    tariff.prices["day"][1] = 0
    assert model.solve()[x] == 1
    tariff.prices = {"day": kind([2, 2, 1])}
    assert model.solve()[x] == 2
    table.costs = berge.Table([x], [0, 5, 5]).costs
    assert model.solve()[x] == 0


def test_a_list_or_a_generator_adds_each_item_or_none(model):
    x, y = model.variables("x", 2, 4)
    assert len(model.add([x >= 1, y >= 2], name="floors")) == 2
    model.add((v <= 0 for v in (x, y)), name="ceilings", weight=10)
    with pytest.raises(berge.ModelError, match="must be a cost function"):
        model.add([x >= 3, "y >= 3"])
    assert model.solve().breakdown() == {"floors": 0, "ceilings": 30}


@pytest.mark.parametrize(
    ("written", "advice"),
    [
        (lambda x, y: (x == 1) | (y == 1), "one or the other"),
        (lambda x, y: (x == 1) & (y == 1), "each comparison by itself"),
        (lambda x, y: ~(x == y), "opposite"),
        (lambda x, y: abs(x - y), "Table"),
        (lambda x, y: x % 2, "Table"),
    ],
)
def test_an_operator_that_is_not_linear_says_what_to_write(model, written, advice):
    with pytest.raises(berge.ModelError, match=advice):
        written(*model.variables("x", 2, 4))
