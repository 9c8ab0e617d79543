"""A long all-different rule is filtered as a matching, unless its pairs have tables already."""

import itertools

import berge
from berge.solving.matching import with_matchings


def permutation(variables, values):
    model = berge.Model()
    model.add(berge.AllDifferent(model.variables("x", variables, values)))
    return model


def test_a_shortage_of_values_needs_no_search():
    assert permutation(20, 19).solve(node_limit=1).status == "infeasible"


def test_an_assignment_problem_needs_no_search():
    model = permutation(20, 20)
    for i, x in enumerate(model.scope):
        model.add(berge.Table([x], [i * value for value in x.domain]))
    result = model.solve(node_limit=50)
    # By the rearrangement inequality, the best order is the reverse one.
    assert (result.status, result.cost) == ("optimal", sum(i * (19 - i) for i in range(20)))


def test_pairs_that_have_tables_keep_their_differences():
    model = permutation(12, 12)
    for pair in itertools.combinations(model.scope, 2):
        model.add(berge.Table(pair, {(0, 1): 1}))
    network = model.network()
    assert with_matchings(network).functions == network.functions
