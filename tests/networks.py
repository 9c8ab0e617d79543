"""Random small models. Hypothesis picks the seed, which keeps each example cheap to draw."""

import itertools
import math
import random

import numpy as np
from hypothesis import strategies as st

import berge

seeds = st.integers(0, 2**32).map(random.Random)

PALETTES = {
    "small": [0, 0, 1, 2, 3, 5, 9],
    "hard": [0],
    "signed": [-7, -2, 0, 1, 4],
    "decimal": [-1.25, 0, 0.1, 0.2, 0.3, 2.5],
    "steep": [0, 1, 2, 1000, 10**6, 10**9],
    "huge": [0, 1, 2**51 + 1, 2**53 + 3],
}


def costs(rng, palette=None, forbidding=None):
    """A function that draws costs of one kind."""
    choices = PALETTES[palette or rng.choice([*PALETTES, "small", "small"])]
    rate = rng.choice([0, 0.05, 0.2]) if forbidding is None else forbidding
    return lambda: math.inf if rng.random() < rate else rng.choice(choices)


def automaton(rng, cost, symbols=range(3), states=None):
    """Possibly nondeterministic, partial, of one state, or empty."""
    states = range(rng.choice([0, 1, 1, 2, 2, 3, 3, 3, 4, 4]) if states is None else states)
    density = rng.choice([1.0, 1.5, 2.0]) / max(1, len(states))
    transitions = [
        (q, a, r, cost())
        for q, a, r in itertools.product(states, symbols, states)
        if rng.random() < density
    ]
    start, accept = ({q: cost() for q in states if rng.random() < 0.8} for _ in range(2))
    return berge.Automaton(transitions, start, accept)


def table(rng, cost, scope):
    shape = [len(x.domain) for x in scope]
    if rng.random() < 0.5:
        cells = [cost() for _ in range(math.prod(shape))]
        return berge.Table(scope, np.array(cells, dtype=object).reshape(shape))
    listed = {
        tuple(rng.choice(x.domain.values) for x in scope): cost()
        for _ in range(rng.choice([0, 1, 3, 12]))
    }
    return berge.Table(scope, listed, cost())


def scope(rng, variables, arity):
    """Now and then with a variable repeated."""
    if rng.random() < 0.1:
        return rng.choices(variables, k=arity)
    return rng.sample(variables, min(arity, len(variables)))


def network(rng, palette=None, size=6):
    """Tables and automata over up to `size` variables, some of them fixed."""
    cost = costs(rng, palette)
    model = berge.Model(maximize=rng.random() < 0.2)
    variables = [
        model.variable(f"x{i}", rng.choice([1, 2, 2, 3, 3])) for i in range(rng.randint(1, size))
    ]
    for x in variables:
        if rng.random() < 0.7:
            model.add(table(rng, cost, [x]))
    for _ in range(rng.randint(0, 7)):
        model.add(table(rng, cost, scope(rng, variables, rng.choice([0, 2, 2, 2, 2, 3, 3, 5]))))
    for _ in range(rng.randint(0, 3)):
        sequence = scope(rng, variables, rng.randint(0, size))
        states = rng.randint(1, 4) if rng.random() < 0.9 else 0
        model.add(berge.WeightedRegular(sequence, automaton(rng, cost, states=states)))
    if rng.random() < 0.15:
        model.cutoff = sum(c for c in (cost() for _ in range(6)) if c != math.inf)
    return model


def grid(rng, rows=3, columns=3, palette=None, values=2):
    """An automaton along each row and each column, as in nonograms and rosters."""
    palette = palette or rng.choice([*PALETTES, "small", "small"])
    cost = costs(rng, palette, forbidding=0)
    model = berge.Model()
    cells = model.variables("cell", (rows, columns), values)
    for line in [*cells, *cells.T]:
        rule = automaton(rng, cost, range(values), rng.randint(2, 4))
        model.add(berge.WeightedRegular(line, rule))
    prices = costs(rng, "small" if palette == "hard" else palette, forbidding=0)
    for x in cells.flat:
        model.add(berge.Table([x], [prices() for _ in x.domain]))
    return model


def total(rng, scope, weights):
    terms = [[rng.choice([0, 0, 1, 1, 2, 7]) for _ in x.domain] for x in scope]
    low = rng.randint(0, 2 * len(scope))
    return berge.Linear(
        scope,
        terms,
        rng.choice(["==", "<=", ">=", "<=", ">=", "!="]),
        low,
        weight=rng.choice([None, *weights, *weights]),
        penalty=rng.choice(["linear", "linear", "linear", "quadratic", "constant"]),
    )


def roster(rng, staff, days, values):
    """Several rules on each row, and sums down the columns."""
    palette = rng.choice(["small", "small", "decimal", "steep"])
    cost = costs(rng, palette, forbidding=rng.choice([0, 0.03]))
    weights = [abs(weight) for weight in PALETTES[palette]]
    model = berge.Model()
    cells = model.variables("cell", (staff, days), values)
    for row in cells:
        for part in (row, row[::2], row[rng.randrange(days) :])[: rng.randint(1, 3)]:
            model.add(berge.WeightedRegular(part, automaton(rng, cost, range(values), 3)))
        for day in range(days - 1):
            if rng.random() < 0.5:
                model.add(table(rng, cost, row[day : day + 2]))
        if rng.random() < 0.6:
            model.add(total(rng, row, weights))
    for column in cells.T:
        model.add(total(rng, column, weights))
    for x in cells.flat:
        model.add(table(rng, cost, [x]))
    return model
