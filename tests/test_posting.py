"""Small tables are encoded together, and must come out as each would alone."""

import math

from hypothesis import given
from networks import costs, seeds, table
from oracle import assert_solves

import berge


@given(seeds)
def test_many_tables_of_one_shape(rng):
    model = berge.Model(maximize=rng.random() < 0.3)
    x = list(model.variables("x", 4, 2))
    palettes = [costs(rng, name, forbidding=0.02) for name in ("small", "signed", "decimal")]
    for _ in range(12):
        made = model.add(table(rng, rng.choice(palettes), rng.sample(x, rng.randint(1, 3))))
        if rng.random() < 0.3:
            model.add(made.on(rng.sample(x, len(made.scope))))
    assert_solves(model)


def test_costs_whose_difference_passes_64_bits():
    model = berge.Model()
    x, y = model.variables("x", 2, 2)
    model.add(berge.Table([x], [2**62 + 5, -(2**62)]))
    model.add(berge.Table([y], [math.inf, 3]))
    assert_solves(model)
