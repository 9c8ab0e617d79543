"""Definition 1 and Theorem 1: state machines, the checker and relaxations."""

import itertools
import math

import networks
import pytest
import samples
from hypothesis import given
from networks import seeds
from oracle import assert_solves

import berge
from berge.core.costs import exact
from berge.decomposition import minimum
from berge.solving.expand import expand_to_tables


def sequence(length, values=3):
    return berge.Model().variables("x", length, values)


def assignments(scope):
    variables = list(dict.fromkeys(scope))
    for values in itertools.product(*(x.domain for x in variables)):
        yield dict(zip(variables, values, strict=True))


def least_total(tables, given):
    """The minimum of Definition 1, by enumeration."""
    hidden = [x for table in tables for x in table.scope if x not in given]
    return min(
        sum(table.cost([(given | rest)[x] for x in table.scope]) for table in tables)
        for rest in assignments(hidden)
    )


class Sorted(berge.CostFunction):
    def cost(self, values):
        return 0 if list(values) == sorted(values) else math.inf

    def decompose(self):
        for pair in itertools.pairwise(self.scope):
            yield berge.Table(pair, lambda a, b: 0 if a <= b else math.inf)


def test_the_checker_is_exhaustive_when_it_can_be():
    assert berge.check_decomposition(Sorted(sequence(4))) == 3**4
    assert 50 < berge.check_decomposition(Sorted(sequence(30)), samples=200) <= 200


@pytest.mark.parametrize("length", [3, 30])
def test_the_checker_finds_a_missing_constraint(length):
    """On the long sequence, both sides forbid all but one uniform sample in a billion."""

    class Careless(Sorted):
        def decompose(self):
            return list(super().decompose())[:-1]

    with pytest.raises(berge.ModelError, match=r"inf by its meaning but 0 by its dec.*x\[0\]="):
        berge.check_decomposition(Careless(sequence(length)))


def test_the_checker_reads_the_monolithic_form():
    class Lax(Sorted):
        def monolithic(self):
            return berge.Table(self.scope, {})

    with pytest.raises(berge.ModelError, match=r"monolithic form, for x\[0\]=1, x\[1\]=0"):
        berge.check_decomposition(Lax(sequence(2)))


def test_the_checker_reads_the_tables_of_a_factor(monkeypatch):
    rule = berge.Among(sequence(2), 1, at_most=0, weight=1)
    monkeypatch.setattr(type(next(rule.decompose())), "decompose", lambda self: [])
    with pytest.raises(berge.ModelError, match="decomposition into tables"):
        berge.check_decomposition(rule)


@given(seeds)
def test_the_minimum_over_auxiliaries_is_exact_by_joins_and_by_search(rng):
    scope, hidden = list(sequence(2, 2)), [berge.Auxiliary(rng.randint(1, 3)) for _ in range(3)]
    cost = networks.costs(rng, rng.choice(["small", "decimal"]))
    tables = [
        networks.table(rng, cost, rng.sample(scope + hidden, rng.randint(0, 3))) for _ in range(5)
    ]
    for widest in (minimum._WIDEST, 1):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(minimum, "_WIDEST", widest)
            least = minimum.Minimum(scope, tables)
            for given_values in assignments(scope):
                assert least(list(given_values.values())) == least_total(tables, given_values)


@given(seeds)
def test_theorem_1(rng):
    """Any relaxation of the constraints gives a relaxation, with the same hypergraph."""
    kind = rng.choice([berge.Regular, berge.Among, berge.Stretch, berge.Contiguity, berge.Table])
    model, hard = samples.instance(rng, kind, hard=True, longest=2)
    constraints, images = [], []

    def mapping(constraint):
        def relaxed(*values):
            return constraint.cost(values) and rng.choice([0, 1, 2.5, 7, math.inf])

        constraints.append(constraint)
        images.append(berge.Table(constraint.scope, relaxed))
        return images[-1]

    soft = berge.relax(hard, mapping)
    for given_values in assignments(hard.scope):
        values = [given_values[x] for x in hard.scope]
        assert soft.cost(values) == least_total(images, given_values) <= exact(hard.cost(values))

    def hypergraph(tables):
        numbers = {x: x for x in hard.scope}
        return [[numbers.setdefault(x, len(numbers)) for x in table.scope] for table in tables]

    assert (
        hypergraph(soft.decompose())
        == hypergraph(constraints)
        == hypergraph(expand_to_tables(hard))
    )
    model.add(soft)
    assert_solves(model)


@given(seeds)
def test_relaxing_all_different_along_a_graph_gives_its_colourings(rng):
    nodes = sequence(4)
    edges = [pair for pair in itertools.combinations(nodes, 2) if rng.random() < 0.6]
    colouring = berge.relax(
        berge.AllDifferent(nodes), lambda c: c if c.scope in edges else berge.Table(c.scope, {})
    )
    for colours in assignments(nodes):
        proper = all(colours[x] != colours[y] for x, y in edges)
        assert colouring.cost(list(colours.values())) == (0 if proper else math.inf)


def test_relaxing_the_transitions_of_regular_gives_the_hamming_distance():
    def substituting(constraint):
        if len(constraint.scope) < 3:
            return constraint
        symbols = constraint.scope[1].domain
        return berge.Table(
            constraint.scope,
            lambda q, a, r: min(constraint.cost((q, b, r)) + 2 * (a != b) for b in symbols),
        )

    scope, pattern = sequence(4), "(0 1{1,2} | 2)*"
    relaxed = berge.relax(berge.Regular(scope, pattern), substituting)
    hamming = berge.Regular(scope, pattern, weight=2)
    assert all(relaxed.cost(w) == hamming.cost(w) for w in itertools.product(range(3), repeat=4))


def test_huge_sparse_constraints_are_compared_without_being_spread():
    rule = berge.Table.forbidding(sequence(60, 2), [[0] * 60])
    assert berge.relax(rule, lambda c: c.softened(3)).cost([0] * 60) == 3
    with pytest.raises(berge.ModelError, match="no relaxation"):
        berge.relax(rule, lambda c: berge.Table(c.scope, {}, default=1))


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        (lambda c: berge.Table(c.scope, {(1, 2): 0.5}), r"no relaxation.*\(1, 2\).*charges 0.5"),
        (lambda c: berge.Table.allowing(c.scope, []), "no relaxation"),
        (lambda c: berge.Table(c.scope, lambda a, b: a == b), r"no relaxation.*\(0, 0\)"),
        (lambda c: berge.Table(c.scope[:1], {}), "must keep the scope"),
        (lambda c: None, "must return a Table"),
        (3, "mapping must be a function"),
    ],
)
def test_a_mapping_that_is_no_relaxation_is_refused(mapping, message):
    with pytest.raises(berge.ModelError, match=message):
        berge.relax(Sorted(sequence(3)), mapping)


def test_only_a_hard_global_is_relaxed():
    with pytest.raises(berge.ModelError, match="is not hard"):
        berge.relax(berge.Among(sequence(3), 0, at_most=1, weight=1), lambda c: c)


def test_a_state_machine_is_asked_once_about_each_move_and_shares_its_layers():
    asked = []

    def step(last, value):
        asked.append((last, value))
        return value, abs(value - last)

    (chain,) = berge.StateMachine(sequence(364), 0, step).decompose()
    assert len(asked) == 9
    assert len(set(chain.layers)) == 2
    assert chain.cost([0, 2] * 182) == 2 * 363


def test_a_state_machine_moves_to_other_variables_without_unrolling_again():
    first, second = sequence((2, 3))
    rule = berge.StateMachine(first, 0, lambda last, value: (value, abs(value - last)))
    moved = rule.on(second)
    assert moved.scope == tuple(second) and berge.check_decomposition(moved)
    assert next(moved.decompose()).layers is next(rule.decompose()).layers


def test_a_state_machine_is_asked_only_about_states_that_occur():
    prices = [5, 7, 9]
    rule = berge.StateMachine(
        sequence(3), 0, lambda i, v: (i + 1, prices[i] * v), {3: 1}.__getitem__
    )
    assert berge.check_decomposition(rule) == 27
    assert rule.cost([1, 0, 2]) == 24


def test_exploding_states_are_reported_under_the_name_of_the_rule():
    model = berge.Model()
    scope = model.variables("x", 40, 2)
    model.add(berge.StateMachine(scope, (), lambda s, v: ((*s, v), 0), max_states=100), "history")
    with pytest.raises(berge.ModelError, match=r"history: the states explode.*100 .*position 6"):
        model.solve()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([], lambda s, v: (s, 0)), "hashable"),
        ((0, lambda s, v: ([s], 0)), r"step\(0, 0\): a state must be hashable"),
        ((0, lambda s, v: s + v), r"must give \(next_state, cost\)"),
        ((0, lambda s, v: (s, "dear")), "must be a number"),
        ((0, lambda s, v, i: (s, 0)), "step must take"),
        ((0, 5), "step must be a function"),
        ((0, lambda s, v: (s, 0), lambda s: s == 0), "must give a cost, or None"),
    ],
)
def test_a_faulty_state_machine_is_explained(arguments, message):
    with pytest.raises(berge.ModelError, match=message):
        berge.check_decomposition(berge.StateMachine(sequence(2), *arguments))


def test_an_auxiliary_in_thousands_of_tables_is_left_to_the_solver():
    scope, hub = berge.Model().variables("x", 3000, 2), berge.Auxiliary(2)
    least = minimum.Minimum(scope, [berge.Table([x, hub], [[0, 1], [1, 0]]) for x in scope])
    assert least([0] * 2995 + [1] * 5) == 5
