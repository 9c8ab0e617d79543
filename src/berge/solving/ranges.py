"""Makes one range of the hard sums on the same terms, such as two opposite inequalities.

An equality is filtered more strongly than its two halves, and at half the price.
"""

import math
from collections import Counter
from collections.abc import Sequence

from berge.core.variables import Variable
from berge.functions.base import Factor
from berge.functions.linear import Linear, hard_range
from berge.functions.linear_terms import Row
from berge.functions.table import Table

_Terms = frozenset[tuple[Variable, Row]]


def merge_ranges(factors: Sequence[Factor]) -> list[Factor]:
    """Factors with the same total. A merged range stands where the first of its parts stood."""
    scopes = Counter(frozenset(f.scope) for f in factors if type(f) is Linear)
    merged: list[Factor] = []
    seen: dict[_Terms, tuple[int, int, int]] = {}
    for factor in factors:
        shares = type(factor) is Linear and scopes[frozenset(factor.scope)] > 1
        form = hard_range(factor) if shares and isinstance(factor, Linear) else None
        if form is None:
            merged.append(factor)
            continue
        rows, low, high = form
        terms = frozenset(zip(factor.scope, rows, strict=True))
        if terms not in seen:
            opposite = frozenset((x, _turned(row)) for x, row in terms)
            if opposite not in seen:
                seen[terms] = len(merged), low, high
                merged.append(factor)
                continue
            span = sum(map(max, rows))
            terms, low, high = opposite, span - high, span - low
        place, old_low, old_high = seen[terms]
        seen[terms] = _, low, high = place, max(low, old_low), min(high, old_high)
        merged[place] = _range(merged[place].scope, dict(terms), low, high)
    return merged


def _turned(row: Row) -> Row:
    most = max(row)
    return tuple([most - term for term in row])


def _range(scope: Sequence[Variable], rows: dict[Variable, Row], low: int, high: int) -> Factor:
    if low > high:
        return Table([], math.inf)
    return Linear(scope, [rows[x] for x in scope], "between", (low, high))
