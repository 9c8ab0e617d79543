"""AllDifferent, GlobalCardinality and Same: meanings, decompositions and flows."""

import functools
import itertools
import math
import random
from unittest import mock

import pytest
from globals_checks import (
    EXACT_LEVELS,
    LEVELS,
    WEIGHTS,
    assert_bound_is_optimum,
    assert_decomposes,
    assert_search_is_exact,
    fewer,
    priced,
    variables,
    words,
)
from hypothesis import given
from networks import seeds
from oracle import assert_solves

import berge
from berge import _kernel
from berge.core.encoding import Encoder
from berge.functions import occurrences
from berge.functions.alldifferent import AllDifferent
from berge.functions.cardinality import GlobalCardinality
from berge.functions.count_flow import CountFlow
from berge.functions.same import Same

POWERS = {"linear": 1, "quadratic": 2, "constant": 0}


def shape(rng, shapes):
    return rng.choice(["linear", *(shapes or ())])


def shaped(penalty, gaps):
    return sum(gap ** POWERS[penalty] for gap in gaps if gap > 0)


def alldifferent(rng, xs, palette, shapes=tuple(POWERS)):
    measure, ignoring = rng.choice(["pairs", "variables"]), rng.choice([[], [], [0], [1, 7]])
    weight, penalty = rng.choice(WEIGHTS[palette]), shape(rng, measure == "variables" and shapes)
    return AllDifferent(xs, weight, measure=measure, penalty=penalty, ignoring=ignoring)


def quotas(rng):
    bounds = {}
    for value in rng.sample([0, 1, 2, 3, rng.choice([3, 3, 9])], rng.randint(0, 5)):
        least = rng.choice([0, 0, 0, 1, 1, 2])
        bounds[value] = (least, least + rng.choice([0, 1, 1, 2, 9]))
    return bounds


def cardinality(rng, xs, palette, shapes=tuple(POWERS)):
    measure, bounds = rng.choice(["values", "variables"]), quotas(rng)
    for value in bounds:
        if measure == "values" and rng.random() < 0.3:
            bounds[value] += tuple(rng.choices(WEIGHTS[palette], k=2))
    weight, penalty = rng.choice(WEIGHTS[palette]), shape(rng, measure == "values" and shapes)
    return GlobalCardinality(xs, bounds, weight, measure=measure, penalty=penalty)


def same(rng, xs, palette, shapes=tuple(POWERS)):
    half = len(xs) // 2
    return Same(
        xs[:half], xs[half : 2 * half], rng.choice(WEIGHTS[palette]), penalty=shape(rng, shapes)
    )


MAKERS = [alldifferent, cardinality, same]


def fewest_changes(word, alphabet, holds):
    others = itertools.product(alphabet, repeat=len(word))
    distances = (sum(map(lambda a, b: a != b, word, other)) for other in others if holds(other))
    return min(distances, default=math.inf)


@given(seeds)
def test_meaning_of_alldifferent(rng):
    xs, weight = variables(rng, berge.Model(), rng.randint(0, 4)), rng.choice([None, 0, 3, 0.5])
    ignoring = rng.choice([[], [0]])
    pairs = AllDifferent(xs, weight, ignoring=ignoring)
    repeats = AllDifferent(xs, weight, measure="variables", ignoring=ignoring)
    for word in words(pairs):
        kept = [value for value in word if value not in ignoring]
        equal = sum(a == b for a, b in itertools.combinations(kept, 2))
        assert pairs.cost(word) == priced(weight, equal)
        assert repeats.cost(word) == priced(weight, len(kept) - len(set(kept)))


@given(seeds)
def test_meaning_of_cardinality(rng):
    xs, weight = variables(rng, berge.Model(), rng.randint(0, 3)), rng.choice([None, 0, 3, 0.5])
    bounds = quotas(rng)
    alphabet = {*bounds, *(value for x in xs for value in x.domain)}

    def misses(word):
        return sum(
            min(abs(word.count(value) - count) for count in range(least, most + 1))
            for value, (least, most) in bounds.items()
        )

    by_values = GlobalCardinality(xs, bounds, weight)
    by_variables = GlobalCardinality(xs, bounds, weight, measure="variables")
    for word in words(by_values):
        assert by_values.cost(word) == priced(weight, misses(word))
        changes = fewest_changes(word, alphabet, lambda other: misses(other) == 0)
        expected = math.inf if changes == math.inf else priced(weight, changes)
        assert by_variables.cost(word) == expected


def test_the_forms_of_a_bound():
    xs = berge.Model().variables("x", 4, "abc")
    rule = GlobalCardinality(xs, {"a": 1, "b": (2, None, 10, 100), "c": (0, 1, None, 0.5)}, 3)
    assert [rule.cost(word) for word in ("abbb", "aabb", "accc", "bbbb")] == [0, 3, 21, 3]


@given(seeds)
def test_meaning_of_same(rng):
    half, weight = rng.randint(0, 3), rng.choice([None, 0, 3, 0.5])
    xs = variables(rng, berge.Model(), 2 * half)
    rule = Same(xs[:half], xs[half:], weight)
    for word in words(rule):
        unmatched = min(
            sum(a != b for a, b in zip(word[:half], partners, strict=True))
            for partners in itertools.permutations(word[half:])
        )
        assert rule.cost(word) == priced(weight, unmatched)


@pytest.mark.parametrize("make", MAKERS)
@given(seeds)
def test_decompositions(make, rng):
    rule = make(rng, variables(rng, berge.Model(), rng.randint(0, 4)), rng.choice(list(WEIGHTS)))
    assert_decomposes(rng, (rng.random() < 0.3 and rule.monolithic()) or rule, arity=3)


def test_hard_alldifferent_is_the_clique_of_differences():
    xs = berge.Model().variables("x", 4, 3)
    parts = list(AllDifferent(xs, measure="variables").decompose())
    assert [part.scope for part in parts] == list(itertools.combinations(xs, 2))
    for part in parts:
        assert all(part.cost((a, b)) == (math.inf if a == b else 0) for a, b in words(part))


@pytest.mark.parametrize("make", MAKERS)
@given(seeds)
def test_a_flow_bounds_its_rule_exactly(make, rng):
    convex = functools.partial(make, shapes=["quadratic"])
    assert_bound_is_optimum(rng, convex, rng.choice(EXACT_LEVELS), globals="monolithic")


@pytest.mark.parametrize("globals", ["decomposed", "monolithic"])
@pytest.mark.parametrize("level", LEVELS)
@fewer
@given(seeds)
def test_search(level, globals, rng):
    assert_search_is_exact(rng, MAKERS, level, globals=globals)


@given(seeds)
def test_a_small_flow_is_also_a_chain(rng):
    native = CountFlow.native
    make = functools.partial(rng.choice(MAKERS), shapes=["quadratic"])

    def unrolled(flow, encoder):
        return _kernel.as_chain(native(flow, encoder), 10**6)

    with mock.patch.object(CountFlow, "native", unrolled):
        assert_bound_is_optimum(rng, make, "tdac", globals="monolithic")


def test_a_large_flow_is_no_chain():
    xs = berge.Model().variables("x", 40, 40)
    encoder = Encoder({x: i for i, x in enumerate(xs)}, digits=0, unit=1, top=1)
    assert _kernel.as_chain(AllDifferent(xs).monolithic().native(encoder), 10**9) is None


def test_a_flow_counts_the_pigeons_and_the_clique_does_not():
    model = berge.Model()
    model.add(AllDifferent(model.variables("pigeon", 41, 40)))
    assert model.bound("edac") == 0
    assert model.bound("ac", globals="monolithic") == math.inf


def test_a_large_assignment_needs_no_search():
    """By the rearrangement inequality, the best is to pair the two lists in opposite orders."""
    rng, n = random.Random(1), 60
    sizes, distances = (rng.sample(range(1, 1000), n) for _ in range(2))
    model = berge.Model()
    places = model.variables("place", n, n)
    model.add(AllDifferent(places))
    for place, size in zip(places, sizes, strict=True):
        model.add(berge.Table([place], [size * distance for distance in distances]))
    result = model.solve(consistency="tdac", globals="monolithic")
    best = sum(a * b for a, b in zip(sorted(sizes), sorted(distances)[::-1], strict=True))
    assert (result.cost, result.nodes) == (best, 0)


@pytest.mark.parametrize("penalty", POWERS)
def test_penalties_price_each_value_apart(penalty):
    xs = berge.Model().variables("x", 6, 3)
    distinct = AllDifferent(xs, 2, measure="variables", penalty=penalty)
    counted = GlobalCardinality(xs, {0: (2, 3), 1: (None, 1)}, 2, penalty=penalty)
    matched = Same(xs[:3], xs[3:], 2, penalty=penalty)
    for word in words(distinct):
        n = [word.count(value) for value in range(3)]
        surplus = [word[:3].count(value) - word[3:].count(value) for value in range(3)]
        assert distinct.cost(word) == 2 * shaped(penalty, [count - 1 for count in n])
        assert counted.cost(word) == 2 * shaped(penalty, [2 - n[0], n[0] - 3, n[1] - 1])
        assert matched.cost(word) == 2 * shaped(penalty, surplus)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda xs: AllDifferent(xs, -1), "weight cannot be negative"),
        (lambda xs: AllDifferent(xs, "high"), "weight must be a number"),
        (lambda xs: AllDifferent(xs, 1, measure="var"), "one of pairs, variables"),
        (lambda xs: AllDifferent(xs, 1, penalty="quadratic"), 'needs measure="variables"'),
        (lambda xs: GlobalCardinality(xs, {0: 1}, 1, penalty="cubic"), "penalty must be one of"),
        (lambda xs: AllDifferent(xs, ignoring=0), "ignoring must be a list"),
        (lambda xs: AllDifferent(xs, ignoring="off"), "ignoring must be a list"),
        (lambda xs: AllDifferent([1, 2]), "variables only"),
        (lambda xs: GlobalCardinality(xs, [(0, 1, 2)]), "bounds must map"),
        (lambda xs: GlobalCardinality(xs, {0: (1, 2, 3)}), r"bounds\[0\]: give a count"),
        (lambda xs: GlobalCardinality(xs, {0: (2, 1)}), "more than at_most"),
        (lambda xs: GlobalCardinality(xs, {0: (-1, 1)}), "whole number"),
        (lambda xs: GlobalCardinality(xs, {0: 1.5}), "whole number"),
        (lambda xs: GlobalCardinality(xs, {0: (0, "")}), "whole number"),
        (lambda xs: GlobalCardinality(xs, {0: (0, 1, -1, 1)}), "cannot be negative"),
        (lambda xs: GlobalCardinality(xs, {0: (0, 1, 1, 1)}, measure="variables"), "its own"),
        (lambda xs: GlobalCardinality(xs, {}, measure="pairs"), "one of values, variables"),
        (lambda xs: Same(xs[:1], xs[1:]), "first has 1 variables, but second has 2"),
        (lambda xs: Same(xs, 3), "second must be a sequence"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(berge.ModelError, match=message):
        make(berge.Model().variables("x", 3, 3))


@pytest.mark.parametrize("make", MAKERS)
@given(rng=seeds)
def test_the_sums_that_stand_for_long_counters(make, rng):
    model = berge.Model()
    rule = model.add(make(rng, variables(rng, model, rng.randint(0, 4)), rng.choice(list(WEIGHTS))))
    with mock.patch.multiple(occurrences, _FEW_STATES=1, _MOST_STATES=0):
        assert_decomposes(rng, rule, arity=3)
        assert_solves(model)


def test_a_long_rule_has_no_counter():
    x = berge.Model().variables("x", 2000, 3)
    for rule in GlobalCardinality(x, {0: (500, 900)}, 1), Same(x[:1000], x[1000:]):
        assert {type(part) for part in rule.decompose()} == {berge.Linear}
