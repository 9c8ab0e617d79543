"""Random linear sums, each with its meaning written out apart from the class."""

import math
import operator
from fractions import Fraction

from berge.functions.linear import Linear

COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
}
POWERS = {"linear": 1, "quadratic": 2, "constant": 0}
# The first kinds have few partial sums, and are filtered exactly; the others are relaxed.
NARROW = {
    "small": lambda rng: rng.randint(-4, 6),
    "strided": lambda rng: 6 * rng.randint(-3, 5),
    "shifted": lambda rng: 2**70 * rng.randint(-3, 3),
}
WIDE = {
    "wide": lambda rng: rng.randint(-(10**6), 10**6),
    "mixed": lambda rng: rng.choice([0, 1, 2, 10**6, -(10**6), 10**6 + 1]),
    "huge": lambda rng: rng.choice([1, -1]) * (2**54 + rng.randint(0, 3)),
}


def linear(rng, scope, kind=None, soft=None):
    """A rule on variables of whole values, and a function of an assignment that prices it."""
    kind = kind or rng.choice([*NARROW, *WIDE])
    draw = (NARROW | WIDE)[kind]
    rows, terms = [], []
    for x in scope:
        form, coefficient = rng.randrange(3), draw(rng)
        row = {v: draw(rng) if form else coefficient * v for v in x.domain}
        rows.append(row)
        terms.append([coefficient, list(row.values()), {v: t for v, t in row.items() if t}][form])

    def near_a_sum():
        nudge = rng.choice([0, 0, 0, 1, -1, 3, -40]) * (2**70 if kind == "shifted" else 1)
        return sum(rng.choice(list(row.values())) for row in rows) + nudge

    comparator = rng.choice([*COMPARISONS, "between"])
    bound = tuple(sorted([near_a_sum(), near_a_sum()])) if comparator == "between" else near_a_sum()
    shape = "constant" if kind in ("huge", "shifted") else rng.choice(list(POWERS))
    weights = [None, 0, 1, 3, Fraction(1, 2), 1000] if soft is None else [1, 3] if soft else [None]
    under = over = weight = rng.choice(weights)
    sides = {}
    if comparator != "!=" and rng.random() < 0.4:
        weight, over = None, rng.choice(weights)
        sides = {"under_weight": under, "over_weight": over}

    def meaning(assignment):
        total = sum(row[assignment[x]] for x, row in zip(scope, rows, strict=True))
        if comparator == "between":
            below, gap = total < bound[0], max(bound[0] - total, total - bound[1], 0)
        elif COMPARISONS[comparator](total, bound):
            return 0
        else:
            below = comparator in (">", ">=", "!=") or (comparator == "==" and total < bound)
            gap = abs(total - bound) + (comparator in ("<", ">", "!="))
        price = under if below else over
        return 0 if gap == 0 else math.inf if price is None else price * gap ** POWERS[shape]

    return Linear(scope, terms, comparator, bound, weight, shape, **sides), meaning
