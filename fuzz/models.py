"""Random models: a shape that suits one engine, and globals of every kind on top."""

import itertools
import math
from random import Random

import decompositions
import networks
import sums
from samples import SAMPLES

import berge
from fuzz.case import Case

WEIGHTS = [None, None, None, 0, 1, 1, 2, 7, 0.25, 1000]
SHORT_KINDS = "Table", "Nested", "Total", "Relabelled", "SpanningTree", "Relaxation"
"""Their generators, or their decompositions, are exponential in the scope."""
OWN_SHAPES = [
    decompositions.chain_scopes,
    decompositions.tree_scopes,
    decompositions.window_scopes,
    decompositions.join_tree_scopes,
    decompositions.tangled_scopes,
]


def function(rng: Random, variables: list[berge.Variable], longest: int) -> berge.CostFunction:
    """Of any kind, a user's own and sums of huge terms included."""
    kind, arity = rng.choice(list(SAMPLES)), rng.randint(rng.choice([0, 2, 2, 2]), longest)
    if rng.random() < 0.5:
        variables = variables[rng.randrange(len(variables)) :][: 2 * arity + 1]
    scope = networks.scope(rng, variables, arity)
    if rng.random() < 0.5:
        scope.sort(key=variables.index)  # rules in one order can be merged
    if rng.random() < 0.08:
        return sums.linear(rng, scope)[0]
    plain = [x for x in dict.fromkeys(scope) if list(x.domain) == [*range(len(x.domain))]][:4]
    if plain and rng.random() < 0.08:
        cost = networks.costs(rng, "signed")
        return decompositions.written(rng, cost, plain, rng.choice(OWN_SHAPES)(rng, plain))
    scope = scope[:4] if kind.__name__ in SHORT_KINDS else scope
    weight = rng.choice(WEIGHTS)
    return SAMPLES[kind](rng, scope, weight) or SAMPLES[berge.Table](rng, scope, weight)


def small(case: Case) -> berge.Model:
    """Of a few thousand assignments at most."""
    rng = case.rng
    model = berge.Model(maximize=rng.random() < 0.2)
    domains, room = rng.choice([[2], [3], [3, 2, [2, 0], 1], [[2, 1, 0]]]), 2 ** rng.randint(2, 12)
    while math.prod(len(x.domain) for x in model.scope) < room and len(model.scope) < 14:
        model.variable(f"x{len(model.scope)}", rng.choice(domains))
    cost = networks.costs(rng)
    _add_prices(rng, model, cost)
    for _ in range(rng.choice([0, 3, 20])):
        scope = networks.scope(rng, list(model.scope), rng.choice([2, 2, 3]))
        model.add(networks.table(rng, cost, scope))
    _add_globals(rng, model, rng.randint(1, 8), 5)
    return _finished(case, model)


def large(case: Case) -> berge.Model:
    rng = case.rng
    shape = rng.choice(SHAPES)
    model = berge.Model(shape.__name__, maximize=rng.random() < 0.1)
    shape(rng, model)
    if rng.random() < 0.5:
        _add_globals(rng, model, rng.choice([1, 2, 6]), 8)
    return _finished(case, model)


def mixture(rng: Random, model: berge.Model) -> None:
    size = rng.randint(10, 30)
    for i in range(size):
        model.variable(f"x{i}", rng.choice([1, 2, 2, 3, 3, 3, [2, 0]]))
    _add_prices(rng, model, _soft_costs(rng))
    _add_globals(rng, model, rng.randint(size // 2, size), 9)


def crossing(rng: Random, model: berge.Model) -> None:
    """Automata along the rows, and automata or sums down the columns."""
    values, cost = rng.randint(2, 3), _soft_costs(rng)
    cells = model.variables("x", (rng.randint(3, 6), rng.randint(4, 8)), values)
    for line in [*cells, *cells.T]:
        for _ in range(rng.choice([1, 1, 2])):
            if rng.random() < 0.3:
                model.add(networks.total(rng, line, [1, 3, 100]))
                continue
            states = rng.randint(2, 6)
            moves = itertools.product(range(states), range(values))
            arcs = [(q, a, rng.randrange(states), cost()) for q, a in moves]
            model.add(berge.WeightedRegular(line, berge.Automaton(arcs, 0, range(states))))
    _add_prices(rng, model, cost)


def roster(rng: Random, model: berge.Model) -> None:
    """Rows with rules of their own, which only sums tie together, as the descent needs."""
    days, cost = rng.choice([6, 8, 12, 70]), _soft_costs(rng)
    cells = model.variables("x", (rng.randint(2, 5), days), 3)
    for row in cells:
        longest = rng.randint(2, 4)
        model.add(berge.Regular(row, f"0* ([1 2]{{1,{longest}}} 0+)*", rng.choice([None, None, 3])))
        for _ in range(rng.randint(0, 2)):
            model.add(networks.total(rng, row[rng.randrange(3) :], [1, 3, 100]))
    for column, shift in itertools.product(cells.T, [1, 2]):
        least, weight = rng.randint(0, 2), rng.choice([1, 3, 100, 100, None if days < 9 else 7])
        model.add(berge.Among(column, shift, at_least=least, at_most=least + 1, weight=weight))
    _add_prices(rng, model, cost)


def nonogram(rng: Random, model: berge.Model) -> None:
    """Hard, or soft with the rows of one picture and the columns of another."""
    weight = rng.choice([None, None, 1, 3])
    size = rng.randint(4, 8 if weight else 16)
    cells = model.variables("x", (size, size), 2)
    picture = [[rng.random() < 0.4 for _ in range(size)] for _ in range(size)]
    other = rng.sample(picture, size) if weight or rng.random() < 0.1 else picture
    for line, filled in zip([*cells, *cells.T], [*picture, *zip(*other, strict=True)], strict=True):
        runs = [f"1{{{len(list(run))}}}" for on, run in itertools.groupby(filled) if on]
        model.add(berge.Regular(line, f"0* {' 0+ '.join(runs)} 0*", weight))
    if rng.random() < 0.6:
        _add_prices(rng, model, _soft_costs(rng))


def clauses(rng: Random, model: berge.Model) -> None:
    """Near the threshold of satisfiability if they are hard."""
    soft = rng.choice([0, 0.1, 1])
    variables = list(model.variables("x", rng.randint(15, 35 if soft == 1 else 80), 2))
    for _ in range(int(len(variables) * rng.uniform(3, 5))):
        scope = rng.sample(variables, rng.choice([2, *[3] * 12, 6]))
        cost = rng.choice([1, 1, 2, 9]) if rng.random() < soft else math.inf
        model.add(berge.Table(scope, {tuple(rng.randrange(2) for _ in scope): cost}))
    if rng.random() < 0.5:
        _add_prices(rng, model, _soft_costs(rng))


def dense(rng: Random, model: berge.Model) -> None:
    variables, cost = model.variables("x", rng.randint(8, 15), rng.randint(2, 5)), _soft_costs(rng)
    for pair in itertools.combinations(variables, 2):
        if rng.random() < 0.6:
            model.add(networks.table(rng, cost, pair))


def band(rng: Random, model: berge.Model) -> None:
    """Of small treewidth, and in several parts now and then."""
    reach, cost = rng.randint(2, 7), networks.costs(rng, forbidding=rng.choice([0, 0.01]))
    length = rng.randint(9, rng.choice([60, 60, 600]))  # long ones prune the root less eagerly
    line = [model.variable(f"x{i}", rng.choice([1, 2, 2, 3, 4])) for i in range(length)]
    for i, x in enumerate(line):
        near = line[max(0, i - reach) : i] if rng.random() < 0.95 else []
        for arity in (0, 1, 1, 1, rng.choice([1, 2, 3])):
            model.add(networks.table(rng, cost, [x, *rng.sample(near, min(arity, len(near)))]))


def image(rng: Random, model: berge.Model) -> None:
    """A grid whose neighbours pay for differing, or now and then for agreeing."""
    cells = model.variables("x", (rng.randint(4, 9), rng.randint(4, 9)), rng.randint(2, 5))
    reach, signs = rng.randint(1, 3), rng.choice([[1], [1, 1, -1]])
    for line in [*cells, *cells.T]:
        for pair in itertools.pairwise(line):
            w = rng.choice(signs) * rng.randint(1, 6)
            model.add(berge.Table(pair, lambda a, b, w=w: w * min(reach, abs(a - b))))
    _add_prices(rng, model, _soft_costs(rng))


def market(rng: Random, model: berge.Model) -> None:
    values = rng.choice([2, 2, 3])
    variables = model.variables("x", rng.randint(8, 20 if values == 2 else 13), values)
    hidden, largest = [rng.randrange(values) for _ in variables], rng.choice([3, 99, 10**6])
    for _ in range(rng.randint(1, 4)):
        terms = [rng.randint(rng.choice([0, 0, -largest]), largest) for _ in variables]
        total = sum(a * b for a, b in zip(terms, hidden, strict=True)) + (rng.random() < 0.1)
        model.add(berge.Linear(variables, terms, rng.choice(["=="] * 5 + ["<=", ">="]), total))
    _add_prices(rng, model, _soft_costs(rng))


def assignment(rng: Random, model: berge.Model) -> None:
    """Long enough for the default strategy to choose the flow."""
    size, choices = rng.randint(12, 15), rng.randint(3, 6)
    values = range(size + rng.choice([-1, 0, 0, 2]))
    variables = [model.variable(f"x{i}", rng.sample(values, choices)) for i in range(size)]
    model.add(SAMPLES[berge.AllDifferent](rng, variables, rng.choice([None, None, 1, 5])))
    cost = _soft_costs(rng)
    _add_prices(rng, model, cost)
    for _ in range(rng.choice([0, size, 2 * size])):
        model.add(networks.table(rng, cost, rng.sample(variables, 2)))


def tree(rng: Random, model: berge.Model) -> None:
    size = rng.randint(5, 9)
    parents, cost = list(model.variables("x", size, size)), _soft_costs(rng)
    model.add(berge.SpanningTree(parents))
    model.add(berge.GlobalCardinality(parents, dict.fromkeys(range(size), (0, 2)), 3))
    _add_prices(rng, model, cost)
    for _ in range(size):
        model.add(networks.table(rng, cost, rng.sample(parents, 2)))


def schedule(rng: Random, model: berge.Model) -> None:
    """Domains of more than a machine word."""
    starts = list(model.variables("x", rng.randint(3, 5), rng.choice([20, 65, 130])))
    durations = [rng.randint(1, len(x.domain) // 3) for x in starts]
    model.add(berge.Disjunctive(starts, durations, rng.choice([None, 40])))
    for x in starts:
        model.add(berge.Linear([x], 1, "==", rng.choice(x.domain), rng.randint(1, 3)))


def sentence(rng: Random, model: berge.Model) -> None:
    rules = "S -> S S | 0 S 1 [1] | 0 1 | 2 T; T -> 2 [2] | T 1 | S 2"
    rows, cost = model.variables("x", (rng.randint(1, 3), rng.randint(5, 8)), 3), _soft_costs(rng)
    for row in rows:
        model.add(berge.Grammar(row, rules, rng.choice([None, 2])))
    for column in rows.T:
        model.add(networks.table(rng, cost, column))


SHAPES = [
    *[mixture, crossing, roster, nonogram, clauses, market] * 2,
    *[dense, band, image, assignment, tree, schedule, sentence],
]


def _soft_costs(rng: Random):
    palette = rng.choice(["small", "small", "small", "signed", "decimal", "steep"])
    return networks.costs(rng, palette, forbidding=rng.choice([0, 0, 0.02]))


def _add_prices(rng: Random, model: berge.Model, cost) -> None:
    for x in model.scope:
        model.add(berge.Table([x], [cost() for _ in x.domain]))


def _add_globals(rng: Random, model: berge.Model, count: int, longest: int) -> None:
    """Nearly all allow one hidden assignment, or else few models would have a solution."""
    variables = [x for x in model.scope if max(x.domain) < 3]
    hidden = {x: rng.choice(x.domain) for x in variables}
    for _ in range(count if variables else 0):
        for _ in range(5):
            made = function(rng, variables, longest)
            if made.cost([hidden[x] for x in made.scope]) != math.inf or rng.random() < 0.02:
                model.add(made)
                break


def _finished(case: Case, model: berge.Model) -> berge.Model:
    model._functions = [named for named, _ in case.steps(model.functions)]
    case.note(model, "maximised" * model.maximize)
    for name, each in model.functions:
        case.note(" ", name, each)
    return model
