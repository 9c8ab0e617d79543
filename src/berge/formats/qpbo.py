"""A quadratic form on two-valued variables, in .qpbo."""

import numpy as np

from berge import _kernel
from berge.core.costs import FORBIDDEN, Costs
from berge.formats.building import REAL_DIGITS, checked_table, numbered_variables
from berge.formats.source import Source
from berge.formats.tokens import LEAST, Tokens, quoted
from berge.model import Model

_LARGEST = FORBIDDEN // 2


def read_qpbo(source: Source) -> Model:
    tokens = Tokens(source)
    size = tokens.integer("the number of variables", LEAST)
    tokens.claim("variables", abs(size))
    terms = tokens.integer("the number of terms", LEAST)
    model = Model(source.title, maximize=terms < 0, limits=source.limits)
    pairs = []
    for _ in range(abs(terms)):
        source.deadline.check()
        pairs.append(tokens.integers(2, "a variable", 1, abs(size)))
        tokens.advance(1, "a weight")
    tokens.expect_end(f"{abs(terms)} terms")

    weights, digits = _weights(tokens)
    variables = numbered_variables(model, [2] * abs(size), tokens)
    z = np.array([0, 1] if size > 0 else [1, -1], np.int64)
    products = {1: z, 2: 2 * np.outer(z, z)}
    distinct: dict[tuple[int, int], Costs] = {}
    for pair, weight in zip(pairs, weights, strict=True):
        source.deadline.check()
        scope = tuple([variables[index - 1] for index in dict.fromkeys(pair)])
        key = (len(scope), weight)
        if key not in distinct:
            distinct[key] = Costs(weight * products[len(scope)], digits)
        model.add(checked_table(scope, distinct[key]))
    return model


def _weights(tokens: Tokens) -> tuple[list[int], int]:
    """In units of 10^-digits, and those digits: as few as the weights need."""
    units, digits = tokens.array[4::3], 0
    if (units < _kernel.LEAST_INTEGER).any():
        finer = _kernel.fixed_point(tokens.source.text, REAL_DIGITS + 1)[4::3]
        faulty = (finer == _kernel.WORD) | (finer >= _LARGEST)
        units, digits = (finer + 5) // 10, REAL_DIGITS
    else:
        faulty = (units >= _LARGEST) | (units < LEAST)
    if faulty.any():
        index = 4 + 3 * int(faulty.argmax())
        found = quoted(tokens.text_of(index))
        raise tokens.error(
            f"expected a weight (a number that fits in 62 bits), found {found}", index
        )
    while digits and not (units % 10).any():
        units, digits = units // 10, digits - 1
    return units.tolist(), digits
