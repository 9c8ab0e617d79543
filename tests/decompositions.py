"""Random globals written as tables over auxiliaries, and their meaning by brute force."""

import itertools
import math

import numpy as np
from networks import table

import berge


def least_totals(functions, kept):
    """An array with an axis for each of `kept`: the least total over all other variables."""
    axes = list(dict.fromkeys([*kept, *(x for f in functions for x in f.scope)]))
    total = np.zeros([len(x.domain) for x in kept] + [1] * (len(axes) - len(kept)), object)
    for done, function in enumerate(functions, 1):
        own = [x for x in axes if x in function.scope]
        cells = [
            function.cost([values[own.index(x)] for x in function.scope])
            for values in itertools.product(*(x.domain for x in own))
        ]
        shape = [len(x.domain) if x in own else 1 for x in axes]
        total = np.asarray(total + np.array(cells, object).reshape(shape), object)
        needed = {*kept, *(x for later in functions[done:] for x in later.scope)}
        if spent := tuple(axes.index(x) for x in own if x not in needed):
            total = total.min(axis=spent, keepdims=True)
    return total.reshape([len(x.domain) for x in kept])


class Written(berge.CostFunction):
    """The global that the given parts decompose. They are listed in random order."""

    def __init__(self, rng, scope, parts):
        super().__init__(scope)
        self.meaning = least_totals(parts, self.scope)
        self.parts = rng.sample(parts, len(parts))

    def cost(self, values):
        return self.meaning[tuple(values)]

    def decompose(self):
        return self.parts


def state(rng):
    return berge.Auxiliary(rng.choice([1, 2, 2, 3]))


def chain_scopes(rng, variables, extras=True):
    """(Q, X, Q') along the variables, with unary and binary functions hanging on the states.

    `extras` also lays functions over pairs within a transition, which makes Berge cycles.
    """
    q, scopes = state(rng), []
    for x in variables:
        scopes += [[q]] * rng.choice([0, 0, 1, 2])
        if rng.random() < 0.1:
            scopes.append([q, state(rng)])
        if rng.random() < 0.15:
            scopes.append([q, q := state(rng)])
        if rng.random() < 0.2:
            scopes.append([q, x])
            continue
        scopes.append(transition := [q, x, q := state(rng)])
        if extras and rng.random() < 0.3:
            scopes.append(rng.sample(transition, 2))
    return [*scopes, [q]]


def tree_scopes(rng, variables):
    """A Berge-acyclic tree in which the variables and some auxiliaries lie anywhere."""
    nodes = [*variables, *(state(rng) for _ in range(rng.randint(1, 5)))]
    rng.shuffle(nodes)
    met, scopes = [nodes.pop()], []
    while nodes:
        new = [nodes.pop() for _ in range(min(len(nodes), rng.choice([1, 1, 2])))]
        scopes.append([rng.choice(met), *new])
        met += new
    return scopes + [[x] for x in met if rng.random() < 0.3]


def window_scopes(rng, variables):
    width = min(len(variables), rng.choice([2, 3, 3, 4]))
    return [variables[i : i + width] for i in range(len(variables) - width + 1)]


def join_tree_scopes(rng, variables):
    """Each scope shares up to three variables with an earlier one."""
    nodes = [*variables, *(state(rng) for _ in range(rng.randint(0, 2)))]
    rng.shuffle(nodes)
    scopes = [nodes[:3]]
    for x in nodes[3:]:
        parent = rng.choice(scopes[:2] if rng.random() < 0.7 else scopes)
        scopes.append([*rng.sample(parent, min(len(parent), rng.choice([1, 2, 2, 2, 3]))), x])
    return scopes


def tangled_scopes(rng, variables):
    """Anything: two chains side by side, a variable read twice, a ring, stray functions."""
    scopes = chain_scopes(rng, rng.choices(variables, k=rng.randint(1, 4)))
    if rng.random() < 0.3:
        scopes.append([scopes[0][0], rng.choice(variables), scopes[-1][0]])
    if rng.random() < 0.4:
        scopes += rng.choice([chain_scopes, window_scopes])(rng, variables)
    nodes = [x for scope in scopes for x in scope]
    return scopes + [rng.choices(nodes, k=rng.randint(0, 3)) for _ in range(rng.choice([0, 0, 2]))]


def written(rng, cost, variables, scopes):
    parts = [table(rng, cost, rng.sample(scope, len(scope))) for scope in scopes]
    return Written(rng, variables, [_sparser(rng, part) for part in parts])


def _sparser(rng, part):
    """Now and then, the same table as a list of its allowed tuples."""
    if rng.random() < 0.6:
        return part
    tuples = itertools.product(*(x.domain for x in part.scope))
    allowed = {values: cost for values in tuples if (cost := part.cost(values)) != math.inf}
    return berge.Table(part.scope, allowed, math.inf)


def priced(rng, cost, shape, size=None):
    """A model of one global of this shape, and a unary function on each variable."""
    model = berge.Model()
    sizes = rng.choices([1, 2, 2, 2, 2, 3], k=size or rng.randint(1, 5))
    variables = [model.variable(f"x{i}", values) for i, values in enumerate(sizes)]
    rng.shuffle(variables)
    function = model.add(written(rng, cost, variables, shape(rng, variables)), "global")
    for x in variables:
        model.add(berge.Table([x], [cost() for _ in x.domain]))
    return model, function


def undecomposed(model):
    """The same model, with each function as one table."""
    whole = berge.Model()
    twins = {x: whole.variable(x.name, x.domain) for x in model.scope}
    for name, f in model.functions:
        whole.add(berge.Table([twins[x] for x in f.scope], lambda *v, f=f: f.cost(v)), name)
    return whole


def best_by_value(model, x):
    """The optimum with each value of `x`."""
    return least_totals([function for _, function in model.functions], [x]).tolist()
