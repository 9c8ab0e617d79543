"""A global of one's own: its meaning, its decomposition, a check of the two, and a model."""

import itertools
import math

import berge


class Reversals(berge.CostFunction):
    """Costs `weight` each time the sequence turns from rising to falling, or back."""

    def __init__(self, scope, weight):
        super().__init__(scope)
        self.weight = weight

    def cost(self, values):
        rises = [b > a for a, b in itertools.pairwise(values) if a != b]
        return self.weight * sum(a != b for a, b in itertools.pairwise(rises))

    def decompose(self):
        """Each step has a direction. A level step may take either, and so hides no turn."""

        def suits(before, after, direction):
            return 0 if (after - before) * direction >= 0 else math.inf

        steps = list(itertools.pairwise(self.scope))
        directions = [berge.Auxiliary([-1, 1], "direction") for _ in steps]
        for step, direction in zip(steps, directions, strict=True):
            yield berge.Table([*step, direction], suits)
        for pair in itertools.pairwise(directions):
            yield berge.Table(pair, lambda a, b: self.weight * (a != b))


assert berge.check_decomposition(Reversals(berge.Model().variables("x", 5, 3), weight=4))

# A generator follows the demand, but wears each time it changes direction.
DEMAND = [1, 2, 1, 3, 5, 4, 5, 6, 3, 4, 2, 3, 1, 0, 1, 0]

model = berge.Model("generator")
output = model.variables("output", len(DEMAND), 7)
model.add(output >= DEMAND, name="shortfall", weight=5)
model.add(output <= DEMAND, name="waste", weight=1)
model.add(Reversals(output, weight=4), name="wear")

print(model.solve(time_limit=60))
