"""The decomposition of a linear sum into ternary functions of its partial sums (section 6)."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from berge.core.costs import FORBIDDEN, Costs, Units
from berge.core.variables import Auxiliary, Variable, limits_of
from berge.functions.linear_goal import Goal
from berge.functions.linear_terms import Terms
from berge.functions.table import Table


def partial_sums(scope: Sequence[Variable], terms: Terms, goal: Goal) -> Iterator[Table]:
    """(x1, x2, q2), then each (q[i-1], x[i], q[i]), then (q[n-2], x[n-1], x[n]) with the penalty.

    The terms are not negative. Each q[i] has one value for each sum that the first i variables
    can reach, unless a hard bound rules it out.
    """
    rows = [np.array(row, np.int64) for row in terms.rows]
    hard = goal.shape != "excluded"
    least = goal.low if hard and goal.under == math.inf else -math.inf
    most = goal.high if hard and goal.over == math.inf else math.inf
    limits, listed = limits_of(scope), 0

    def all_sums(*parts: Units) -> Units:
        nonlocal listed
        listed += math.prod(map(len, parts))
        limits.check("tuples", listed, "as tables of partial sums, the sum")
        return np.asarray(sum(np.ix_(*parts)), np.int64)

    head, reached = list(scope[:1]), rows[:1]
    rest = sum(map(max, terms.rows[1:]))
    for i in range(1, len(scope) - 2):
        rest -= max(terms.rows[i])
        sums = all_sums(*reached, rows[i])
        kept = (sums + rest >= least) & (sums <= most)
        if not kept.any():
            yield Table([], math.inf)
            return
        states, targets = np.unique(sums[kept], return_inverse=True)
        partial = Auxiliary(len(states), f"q{i + 1}")
        tuples = np.column_stack([np.argwhere(kept), targets])
        costs = Costs(np.append(np.zeros(len(tuples), np.int64), FORBIDDEN))
        yield Table.from_indices([*head, scope[i], partial], tuples, costs)
        head, reached = [partial], [states]

    tail = slice(max(1, len(scope) - 2), None)
    sums = all_sums(*reached, *rows[tail])
    totals, total_of = np.unique(sums, return_inverse=True)
    prices = Costs.of([goal.price(total) for total in totals.tolist()])
    cells = prices.units[total_of.ravel()].reshape(sums.shape)
    yield Table([*head, *scope[tail]], Costs(cells, prices.digits))
