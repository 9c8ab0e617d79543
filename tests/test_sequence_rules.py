"""Regular, Among, Stretch and Contiguity: what they mean, and how compactly they decompose."""

import itertools
import math

import networks
import pytest
import samples
from hypothesis import given
from networks import seeds

import berge
from berge.core.costs import exact
from berge.structure.hypergraph import berge_cycle

INF = math.inf


def sequence(length, values="abc"):
    return berge.Model().variables("x", length, values)


def words(symbols, lengths):
    return [word for n in lengths for word in itertools.product(symbols, repeat=n)]


def edit_distance(word, goal, insert, delete, substitute):
    best = {(0, 0): 0}
    for i, j in itertools.product(range(len(word) + 1), range(len(goal) + 1)):
        if i or j:
            same = i and j and word[i - 1] == goal[j - 1]
            best[i, j] = min(
                best.get((i - 1, j), INF) + delete,
                best.get((i, j - 1), INF) + insert,
                best.get((i - 1, j - 1), INF) + (0 if same else substitute),
            )
    return best[len(word), len(goal)]


@given(seeds)
def test_soft_regular_costs_the_distance_to_the_nearest_word(rng):
    automaton = networks.automaton(rng, networks.costs(rng, "small"), range(2), states=2)
    prices = {name: rng.choice([None, 0, 1, 2, 0.5]) for name in ("insert", "delete", "substitute")}
    weight, length = rng.choice([None, 1, 3]), rng.randint(0, 2)
    exact_prices = [
        exact(next(p for p in (q, weight, INF) if p is not None)) for q in prices.values()
    ]
    scope = sequence(length, rng.choice([[0, 1], [1, 2]]))
    edit = berge.Regular(scope, automaton, weight, distance="edit", **prices)
    hamming = berge.Regular(scope, automaton, weight, substitute=prices["substitute"])
    # With two states, at most one insertion is of use in each gap.
    goals = {goal: automaton.cost(goal) for goal in words(range(2), range(2 * length + 2))}
    for word in itertools.product(*(x.domain for x in scope)):
        for rule, each in ((edit, exact_prices), (hamming, [INF, INF, exact_prices[2]])):
            nearest = min(cost + edit_distance(word, goal, *each) for goal, cost in goals.items())
            assert rule.cost(word) == nearest


def test_edits_reach_both_ends():
    rule = berge.Regular(sequence(1), "a a b c c", distance="edit", insert=2)
    assert [rule.cost(word) for word in "abc"] == [8, 8, 8]
    assert berge.Regular(sequence(3), "b", distance="edit", delete=3).cost("abc") == 6


def test_insertions_that_gain_without_end_are_refused():
    with pytest.raises(berge.ModelError, match="without end"):
        berge.Regular(sequence(2), "(a b):-3*", 1, distance="edit")


@pytest.mark.parametrize(
    ("options", "costs"),
    [
        ({}, [INF, INF, 0, 0, INF, INF]),
        ({"weight": 10}, [20, 10, 0, 0, 10, 20]),
        ({"weight": 10, "over_weight": 1}, [20, 10, 0, 0, 1, 2]),
        ({"under_weight": 3, "penalty": "quadratic"}, [12, 3, 0, 0, INF, INF]),
        ({"weight": 4, "penalty": "constant"}, [4, 4, 0, 0, 4, 4]),
    ],
)
def test_among_prices_each_count(options, costs):
    rule = berge.Among(sequence(5), ["a", "b"], at_least=2, at_most=3, **options)
    assert [rule.cost("ababa"[:count].ljust(5, "c")) for count in range(6)] == costs


@pytest.mark.parametrize(
    ("options", "word", "cost"),
    [
        ({}, "cabcc", 0),
        ({}, "accca", 20),
        ({"open_start": True}, "accab", 0),
        ({"open_start": True}, "accca", 10),
        ({"open_end": True}, "accca", 10),
        ({"open_start": True, "open_end": True}, "acaca", 10),
        ({"open_start": True, "open_end": True}, "ababa", 20),
        ({"penalty": "quadratic"}, "ababa", 40),
    ],
)
def test_stretch_prices_each_run(options, word, cost):
    rule = berge.Stretch(sequence(5), ["a", "b"], at_least=2, at_most=3, weight=10, **options)
    assert rule.cost(word) == cost


def test_stretch_keeps_kinds_of_run_apart():
    rule = berge.Stretch(sequence(4), {"a": (2, None), ("b", "c"): (None, 1)}, weight=1)
    assert [rule.cost(word) for word in ("aaab", "abaa", "aabc", "bbbb")] == [0, 1, 1, 3]


def test_contiguity_charges_for_each_further_block():
    rule = berge.Contiguity(sequence(5, 2), weight=3)
    assert [rule.cost([*map(int, w)]) for w in ("00000", "01110", "10001", "10101")] == [0, 0, 3, 6]


@given(seeds)
def test_counters_are_right_on_longer_sequences(rng):
    sample = rng.choice([samples.among, samples.stretch])
    rule = sample(rng, sequence(7, 2), rng.choice([None, 0, 2]))
    (chain,) = rule.decompose()
    for word in rng.sample(words(range(2), [7]), 20) + words([0], [7]) + words([1], [7]):
        assert chain.cost(word) == rule.cost(word)


def test_counts_are_sums_that_share_their_terms():
    columns = sequence((150, 3), 33).T
    sums = [
        next(berge.Among(x, 3, at_least=i, weight=5).decompose()) for i, x in enumerate(columns)
    ]
    assert {type(each) for each in sums} == {berge.Linear}
    assert len({id(each._terms) for each in sums}) == 1
    assert not berge_cycle([table.scope for table in sums[2].decompose()])


@pytest.mark.parametrize(
    "rule",
    [
        lambda row: berge.Stretch(row, range(1, 33), at_least=2, at_most=5, weight=2),
        lambda row: berge.Regular(row, "(0 | [^0]{2,5} 0)*", weight=1),
        lambda row: berge.Contiguity(row, 3),
    ],
)
def test_equal_rules_share_one_layer(rule):
    chains = [next(rule(row).decompose()) for row in sequence((3, 364), 33)]
    assert len({layer for chain in chains for layer in chain.layers}) == 1


def test_a_tuple_that_is_a_value_is_one_value():
    scope = sequence(2, [(0, 1), 0, 1])
    assert berge.Among(scope, (0, 1), at_most=0, weight=1).cost([(0, 1), 0]) == 1
    assert berge.Among(scope, [0, 1], at_most=0, weight=1).cost([1, 0]) == 2


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda x: berge.Among(x, "d", at_most=1), "'d' is not a value of the scope"),
        (lambda x: berge.Among(x, [["a"]], at_most=1), "hashable"),
        (lambda x: berge.Among(x, "a"), "give at_least, at_most or both"),
        (lambda x: berge.Among(x, "a", at_least=1.5), "at_least must be a whole number"),
        (lambda x: berge.Among(x, "a", at_least=2, at_most=1), "more than at_most"),
        (lambda x: berge.Among(x, "a", at_most=1, over_weight=-1), "over_weight cannot be neg"),
        (lambda x: berge.Among(x, "a", at_most=1, penalty="cubic"), "penalty must be one of"),
        (lambda x: berge.Stretch(x, {"a": 2}), r"to \(at_least, at_most\)"),
        (lambda x: berge.Stretch(x, {"a": (1, 2)}, at_most=2), "leave out"),
        (lambda x: berge.Stretch(x, {"a": (1, 2), ("a", "b"): (1, 2)}), "two kinds"),
        (lambda x: berge.Contiguity(x), "1 is not a value"),
        (lambda x: berge.Regular(x, 3), "a pattern or a berge.Automaton"),
        (lambda x: berge.Regular(x, "a*", 1, distance="taxi"), "distance must be"),
        (lambda x: berge.Regular(x, "a*", 1, insert=2), 'go with distance="edit"'),
        (lambda x: berge.Regular(x, "a*", 2**62, distance="edit"), "64 bits"),
    ],
)
def test_bad_arguments_are_named(rule, message):
    with pytest.raises(berge.ModelError, match=message):
        rule(sequence(3))
