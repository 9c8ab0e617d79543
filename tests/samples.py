"""A generator of small random instances for every cost function of the package."""

import math

import networks

import berge
from berge.decomposition.relax import Relaxation
from berge.filtering import Shifted
from berge.functions.chain import Chain, PathFlow
from berge.functions.count_flow import CountFlow
from berge.functions.derivations import Derivations
from berge.functions.difference import Band, Difference
from berge.functions.formula import Formula, as_function
from berge.functions.relabelled import Relabelled
from berge.functions.total import Total

SAMPLES = {}
"""From each class to `sample(rng, scope, weight)`. A weight of None asks for a hard function."""


def sampler(kind):
    return lambda sample: SAMPLES.setdefault(kind, sample)


def instance(rng, kind, hard, longest=4):
    """A model with unary costs, and a function of `kind` on its variables that is not added yet."""
    model = berge.Model(maximize=rng.random() < 0.3)
    domains = rng.choice([[2], [3], [3, 2, [2, 0], 1], [[2, 1, 0]]])
    variables = [model.variable(f"x{i}", rng.choice(domains)) for i in range(longest)]
    for x in variables:
        model.add(berge.Table([x], [rng.randrange(-2, 5) for _ in x.domain]))
    # A trivial rule may come down to a function of another kind.
    for _ in range(20):
        scope = networks.scope(rng, variables, rng.choice([0, 1, 2, 3, *[longest] * 4]))
        function = SAMPLES[kind](rng, scope, None if hard else rng.choice([0, 1, 1, 2, 7, 0.25]))
        if type(function) is kind:
            return model, function
    raise AssertionError(f"the generator of {kind.__name__} makes none")


def costs(rng, weight):
    palette = "hard" if weight is None else rng.choice(["small", "signed", "decimal"])
    return networks.costs(rng, palette)


def some_values(rng, scope):
    values = sorted({value for x in scope for value in x.domain})
    return [value for value in values if rng.random() < 0.5] or values[:1]


def limits(rng, length):
    least, most = sorted(rng.randint(0, length + 1) for _ in range(2))
    return rng.choice([(least, most), (least, None), (None, most)])


def weights(rng, weight):
    if weight is None:
        return {}
    names = rng.sample(["weight", "under_weight", "over_weight"], rng.randint(1, 2))
    penalty = rng.choice(["linear", "quadratic", "constant"])
    return dict(zip(names, [weight, 3], strict=False), penalty=penalty)


@sampler(berge.Table)
def table(rng, scope, weight):
    return networks.table(rng, costs(rng, weight), scope)


@sampler(berge.WeightedRegular)
def weighted_regular(rng, scope, weight):
    return berge.WeightedRegular(scope, networks.automaton(rng, costs(rng, weight)))


@sampler(Chain)
def chain(rng, scope, weight):
    return weighted_regular(rng, scope, weight).chain()


@sampler(berge.Regular)
def regular(rng, scope, weight):
    automaton = networks.automaton(rng, costs(rng, None))
    return berge.Regular(scope, automaton, weight, distance=rng.choice(["hamming", "edit"]))


@sampler(berge.Among)
def among(rng, scope, weight):
    least, most = limits(rng, len(scope))
    values = some_values(rng, scope)
    return berge.Among(scope, values, at_least=least, at_most=most, **weights(rng, weight))


@sampler(berge.Stretch)
def stretch(rng, scope, weight):
    values, (least, most) = some_values(rng, scope), limits(rng, len(scope))
    options = {end: rng.random() < 0.5 for end in ("open_start", "open_end")} | weights(rng, weight)
    if rng.random() < 0.3:
        return berge.Stretch(scope, {value: limits(rng, 2) for value in values}, **options)
    return berge.Stretch(scope, values, at_least=least, at_most=most, **options)


@sampler(berge.Contiguity)
def contiguity(rng, scope, weight):
    return berge.Contiguity(scope, some_values(rng, scope), weight=weight)


@sampler(berge.StateMachine)
def state_machine(rng, scope, weight):
    cost, states = costs(rng, weight), ["a", ("b", 1), None]
    moves = {
        (state, value, parity): [(q, cost()) for q in rng.sample(states, rng.choice([0, 1, 1, 2]))]
        for state in states
        for value in range(3)
        for parity in range(2)
    }
    step = rng.choice(
        [
            lambda state, value: moves[state, value, 0],
            lambda state, value: next(iter(moves[state, value, 0]), None),
            lambda state, value, position: iter(moves[state, value, position % 2]),
        ]
    )
    return berge.StateMachine(scope, "a", step, {state: cost() for state in states}.get)


@sampler(Relaxation)
def relaxation(rng, scope, weight):
    hard = rng.choice([among, stretch, weighted_regular, all_different, linear])(rng, scope, None)
    return berge.relax(hard, lambda c: c.softened(rng.choice([weight, math.inf])))


@sampler(berge.Linear)
def linear(rng, scope, weight):
    terms = [rng.randint(-3, 3) for _ in scope]
    comparator = rng.choice(["==", "!=", "<=", "<", ">=", ">"])
    penalty = rng.choice(["linear", "quadratic", "constant"])
    return berge.Linear(scope, terms, comparator, rng.randint(-3, 5), weight, penalty)


@sampler(berge.AllDifferent)
def all_different(rng, scope, weight):
    measure, ignoring = rng.choice(["pairs", "variables"]), rng.choice([[], [], [0]])
    return berge.AllDifferent(scope, weight, measure=measure, ignoring=ignoring)


@sampler(berge.GlobalCardinality)
def global_cardinality(rng, scope, weight):
    bounds = {value: sorted(rng.choices(range(4), k=2)) for value in some_values(rng, scope)}
    measure = rng.choice(["values", "variables"])
    return berge.GlobalCardinality(scope, bounds, weight, measure=measure)


@sampler(berge.Same)
def same(rng, scope, weight):
    half = len(scope) // 2
    return berge.Same(scope[:half], scope[half : 2 * half], weight)


@sampler(berge.Grammar)
def grammar(rng, scope, weight):
    scope = scope[:3]  # its tables are costly to minimise
    symbols = ["S", "T", *some_values(rng, scope)]
    rules = [
        (head, rng.choices(symbols, k=rng.randint(0, 3)), rng.choice([0, weight or 0]))
        for head in "SSSTTT"
    ]
    return berge.Grammar(scope, [*rules, ("S", ["S", "T"]), ("T", symbols[-1:])], weight)


@sampler(Derivations)
def derivations(rng, scope, weight):
    return next(grammar(rng, scope, weight).decompose())


@sampler(PathFlow)
def path_flow(rng, scope, weight):
    return PathFlow(chain(rng, scope, weight))


@sampler(CountFlow)
def count_flow(rng, scope, weight):
    return rng.choice([all_different, global_cardinality, same])(rng, scope, weight).monolithic()


@sampler(Shifted)
def shifted(rng, scope, weight):
    cost = costs(rng, weight)
    offsets = {x: [cost() for _ in x.domain] for x in scope if rng.random() < 0.7}
    return Shifted(among(rng, scope, weight), offsets, cost())


@sampler(berge.Diversity)
def diversity(rng, scope, weight):
    (least, most), reference = limits(rng, len(scope)), [rng.randrange(3) for _ in scope]
    penalty = rng.choice(["linear", "quadratic", "constant"])
    return berge.Diversity(
        scope, reference, at_least=least, at_most=most, weight=weight, penalty=penalty
    )


@sampler(berge.Overlap)
def overlap(rng, scope, weight):
    half, comparator = len(scope) // 2, rng.choice(["==", "!=", "<=", ">"])
    lists, ignoring = (scope[:half], scope[half : 2 * half]), rng.choice([[], [0]])
    return berge.Overlap(*lists, comparator, rng.randint(0, 2), weight, ignoring=ignoring)


@sampler(berge.Maximum)
def maximum(rng, scope, weight):
    cost = costs(rng, weight)
    shared = {value: cost() for value in some_values(rng, scope)}
    rows = [rng.choice([[cost() for _ in x.domain], {x.domain[0]: cost()}]) for x in scope]
    return berge.Maximum(scope, rng.choice([None, shared, rows]), cost())


@sampler(berge.SpanningTree)
def spanning_tree(rng, scope, weight):
    return berge.SpanningTree(scope if len(scope) >= 3 else scope * 3)


@sampler(berge.Disjunctive)
def disjunctive(rng, scope, weight):
    absent = rng.choice([None, 2, [rng.randrange(3) for _ in scope]])
    return berge.Disjunctive(scope, [rng.randint(0, 2) for _ in scope], weight, absent=absent)


@sampler(Difference)
def difference(rng, scope, weight):
    if len(scope) < 2:
        return None
    reach = max(len(x.domain) for x in scope)
    ends = [sorted(rng.randint(-reach, reach) for _ in range(2)) for _ in range(rng.randint(0, 4))]
    bands = [Band(*pair, rng.randint(0, 5), rng.randint(-2, 2)) for pair in ends]
    exempt = [rng.choice([None, None, rng.choice(x.domain)]) for x in scope[:2]]
    return Difference(*scope[:2], bands, exempt)


@sampler(Total)
def total(rng, scope, weight):
    kinds = rng.choices([table, among, linear, all_different], k=rng.randint(0, 3))
    return Total(scope, [kind(rng, scope[rng.randint(0, 2) :], weight) for kind in kinds])


@sampler(Relabelled)
def relabelled(rng, scope, weight):
    own = {x: berge.Auxiliary(rng.sample(range(3), len(x.domain))) for x in scope}
    kind = rng.choice([table, weighted_regular, linear, global_cardinality, grammar, total])
    function = kind(rng, [own[x] for x in scope], weight)
    originals = {stand_in: x for x, stand_in in own.items()}
    return Relabelled(function, [originals[x] for x in function.scope])


@sampler(berge.Nested)
def nested(rng, scope, weight):
    inner = berge.Model(maximize=rng.random() < 0.3, cutoff=rng.choice([None, None, 0, 4.5]))
    variables = [inner.variable(f"y{i}", x.domain) for i, x in enumerate(scope)]
    kinds = [table, table, table, among, linear, regular, weighted_regular, all_different]
    for kind in rng.choices(kinds, k=rng.randint(0, 3)):
        part = networks.scope(rng, variables, rng.randint(0, 3)) if variables else []
        inner.add(kind(rng, part, rng.choice([weight, weight, None])))
    least, most = sorted(rng.choice([-3, 0, 0.5, 1, 2, 4, 9]) for _ in range(2))
    return berge.Nested(
        scope, inner, at_least=rng.choice([None, least]), at_most=rng.choice([None, most])
    )


@sampler(berge.Window)
def window(rng, scope, weight):
    values, (least, most) = some_values(rng, scope), limits(rng, 2)
    shape = {"width": rng.randint(1, 3), "step": rng.choice([1, 1, 2])}
    return berge.Window(
        scope, values, at_least=least, at_most=most, **shape, **weights(rng, weight)
    )


@sampler(berge.Motif)
def motif(rng, scope, weight):
    motifs = [[some_values(rng, scope) for _ in range(rng.randint(1, 3))] for _ in range(2)]
    return berge.Motif(scope, motifs, at_most=rng.randrange(3), **weights(rng, weight))


@sampler(berge.Succession)
def succession(rng, scope, weight):
    pairs = [(some_values(rng, scope), some_values(rng, scope))]
    return berge.Succession(scope, pairs, weight=weight)


@sampler(Formula)
def formula(rng, scope, weight):
    if len(scope) < 2:
        return berge.Table([], 0)
    total = sum(scope[2:]) + 2 * (scope[0] != scope[1]) - (scope[0] + scope[-1] > 1)
    rule = weight is None or rng.random() < 0.5
    return as_function(total <= 1, weight, "linear") if rule else as_function(total, None, "linear")
