"""Each consistency level by its definition, checked tuple by tuple on a reformulated model."""

import itertools
import math

from berge.core.costs import exact


class Explicit:
    """The live values with their unary costs, and every function as a mapping of live tuples."""

    def __init__(self, reformulation):
        model = reformulation.model
        sign = -1 if model.maximize else 1
        self.unary = {
            x: {a: sign * exact(c) for a, c in reformulation.unary(x).items() if c != math.inf}
            for x in model.scope
        }
        self.functions = []
        for function in model.network().functions:
            scope = list(dict.fromkeys(function.scope))
            if len(scope) > 1:
                tuples = itertools.product(*(self.unary[x] for x in scope))
                rows = [dict(zip(scope, values, strict=True)) for values in tuples]
                costs = [exact(function.cost([row[x] for x in function.scope])) for row in rows]
                self.functions.append((scope, list(zip(rows, costs, strict=True))))

    def is_non_negative(self):
        costs = [cost for _, rows in self.functions for _, cost in rows]
        return all(c >= 0 for c in [*costs, *(c for u in self.unary.values() for c in u.values())])

    def supported(self, rows, x, lenders=()):
        """The values of x that have a tuple of cost zero, the lenders' unary costs included."""
        return {
            row[x]
            for row, cost in rows
            if cost == 0 and all(self.unary[y][row[y]] == 0 for y in lenders if y is not x)
        }

    def is_nc(self):
        return all(min(costs.values()) == 0 for costs in self.unary.values())

    def is_gac(self):
        return all(
            self.supported(rows, x) == set(self.unary[x])
            for scope, rows in self.functions
            for x in scope
        )

    def is_tdac(self, order):
        return all(
            self.supported(rows, last := max(scope, key=order.index), scope)
            == set(self.unary[last])
            for scope, rows in self.functions
        )

    def is_weak_eac(self):
        """Each neighbour lends its unary costs to the first function that it shares with x."""
        for x, costs in self.unary.items():
            values, lent = {a for a, cost in costs.items() if cost == 0}, set()
            for scope, rows in self.functions:
                if x in scope:
                    values &= self.supported(rows, x, set(scope) - lent)
                    lent.update(scope)
            if not values:
                return False
        return True

    def is_vac(self, epsilon):
        """Arc consistency leaves Bool(P) some values, if costs below epsilon count as zero."""
        alive = {x: {a for a, c in u.items() if c < epsilon} for x, u in self.unary.items()}
        size = None
        while size != (size := sum(map(len, alive.values()))):
            for scope, rows in self.functions:
                allowed = [
                    row
                    for row, cost in rows
                    if cost < epsilon and all(row[x] in alive[x] for x in scope)
                ]
                alive.update({x: {row[x] for row in allowed} for x in scope})
        return all(alive.values())
