"""Random parameters for each keyword, beside a naive statement of what it costs.

A generator takes a `Draw` and returns the parameters and the formula, a function of the values. The
parameters map each .cfn field to its content, from which both formats are written.
"""

import itertools
import math
from dataclasses import dataclass
from functools import partial

TOP = 1000
INF = math.inf
GENERATORS = {}
WCSP_ONLY = {"knapsackp", "knapsackc"}


@dataclass(frozen=True)
class Cost:
    """Scaled by the precision, and negated in a file that maximises."""

    units: float


@dataclass(frozen=True)
class Var:
    place: int


@dataclass(frozen=True)
class Only:
    """Parameters that differ between the formats in more than their punctuation."""

    wcsp: object
    cfn: object


class Draw:
    """Lists are counted in .wcsp and tuples are not; .cfn brackets both."""

    def __init__(self, rng, sizes, unit):
        self.rng, self.sizes, self.n, self.unit = rng, sizes, len(sizes), unit

    def weight(self):
        return self.rng.choice([0, 1, 2, 3, 7, 7, INF])

    def value(self):
        return self.rng.randint(0, max(self.sizes, default=0))

    def values(self):
        every = range(max(self.sizes, default=0) + 1)
        return self.rng.sample(every, self.rng.randint(0, len(every)))

    def range(self):
        pair = self.rng.choices([0, 0, 1, 1, 2, 3, self.n + 1], k=2)
        return tuple(sorted(pair) if self.rng.random() < 0.9 else pair)

    def bounds(self):
        return [(v, *self.range()) for v in self.values()]

    def several(self, make, most=4):
        return [make() for _ in range(self.rng.randint(0, most))]

    def priced(self):
        """The opening parameters of a keyword with the metrics hard, lin and quad, and its f."""
        metric, w = self.rng.choice(["hard", "lin", "quad", "var", "dec"]), self.weight()
        power = {"hard": 0, "quad": 2}.get(metric, 1)
        return opening(metric, w), lambda gap: w * gap**power if gap > 0 else 0


def keyword(*words, arities=(0, 1, 2, 3, 3, 4, 4, 4)):
    def register(generator):
        GENERATORS.update({word: (partial(generator, word), arities) for word in words})

    return register


def opening(metric, w):
    return {"metric": metric, "cost": Cost(w)}


def hard(holds):
    return 0 if holds else INF


def times(w, amount):
    return w * amount if amount else 0


def out(count, lo, hi):
    return max(0, lo - count, count - hi)


def gap(s, op, k):
    gaps = {"==": abs(s - k), "!=": s == k, "<=": s - k, "<": s - k + 1, ">=": k - s}
    return max(0, gaps.get(op, k - s + 1))


def imbalance(f, x):
    first, second = x[: len(x) // 2], x[len(x) // 2 :]
    return sum(f(abs(first.count(v) - second.count(v))) for v in set(x))


@keyword(">=", ">", "<=", "<", "=", arities=[2])
def comparison(word, d):
    c, limit = d.rng.randint(-3, 3), d.rng.randint(-2, 5)

    def formula(values):
        x, y = values
        g = {">=": y + c - x, ">": y + c + 1 - x, "<=": x - y - c, "<": x - y - c + 1}
        g = g.get(word, abs(y + c - x))
        return max(0, g) * d.unit if g <= limit else INF

    return [c, limit], formula


@keyword("disj", "sdisj", arities=[2])
def disjunction(word, d):
    dx, dy, w, wy = d.rng.randint(-1, 3), d.rng.randint(-1, 3), d.weight(), d.weight()
    mx, my = d.value(), d.value()

    def formula(values):
        x, y = values
        apart = x + dx <= y or y + dy <= x
        if word == "disj":
            return 0 if apart else w
        if x > mx or y > my or (x < mx and y < my and not apart):
            return INF
        return times(w, x == mx) + times(wy, y == my)

    return [dx, dy, Cost(w)] if word == "disj" else [dx, dy, mx, my, Cost(w), Cost(wy)], formula


def deltas(d):
    drawn = d.several(lambda: (d.value(), d.rng.randint(-3, 3)), d.rng.choice([0, 3]))
    return drawn, [(v, Cost(delta)) for v, delta in drawn]


@keyword("alldiff")
def alldiff(word, d):
    excepted, (drawn, written) = d.values()[:1], deltas(d)

    def formula(x):
        unused = sum(e * ((d.n if v in excepted else 1) - x.count(v)) for v, e in drawn)
        return hard(all(x.count(v) == 1 or v in excepted for v in x)) + unused

    return {"exceptedvalues": excepted, "deltacosts": written}, formula


@keyword("gcc")
def gcc(word, d):
    bounds, (drawn, written) = d.bounds()[:2], deltas(d)

    def capacity(value):
        most = next((hi for v, _, hi in bounds if v == value), d.n)
        if any(lo for _, lo, _ in bounds):
            return min(most, d.n - sum(lo for v, lo, _ in bounds if v != value))
        return most

    def formula(x):
        unused = sum(e * (capacity(v) - x.count(v)) for v, e in drawn)
        return hard(all(lo <= x.count(v) <= hi for v, lo, hi in bounds)) + unused

    return {"bounds": bounds, "deltacosts": written}, formula


@keyword("salldiffkp")
def salldiffkp(word, d):
    metric = d.rng.choice(["hard", "hardeq", "hardge"])
    return opening(metric, INF), lambda x: hard(len(set(x)) == d.n)


@keyword("sgcckp")
def sgcckp(word, d):
    bounds = d.bounds()[:2]
    fields = opening("hard", INF) | {"bounds": bounds}
    return fields, lambda x: hard(all(lo <= x.count(v) <= hi for v, lo, hi in bounds))


@keyword("clique")
def clique(word, d):
    lists = tuple(d.several(d.value, 3) for _ in d.sizes)
    fields = {"rhs": 1, "values": lists}
    return fields, lambda x: hard(sum(v in own for v, own in zip(x, lists, strict=True)) <= 1)


@keyword("knapsack")
def knapsack(word, d):
    k, weights = d.rng.randint(-3, 6), tuple(d.rng.randint(-4, 6) for _ in d.sizes)
    fields = {"capacity": k, "weights": weights}
    return fields, lambda x: hard(sum(a for a, v in zip(weights, x, strict=True) if v == 1) >= k)


@keyword("knapsackp", "knapsackv", "knapsackc", arities=(1, 2, 3, 4))
def knapsacks(word, d):
    k = d.rng.randint(-3, 6)
    lists = tuple(d.several(lambda: (d.value(), d.rng.randint(-4, 6))) for _ in d.sizes)
    triples = [(Var(i), v, a) for i, own in enumerate(lists) for v, a in own]
    d.rng.shuffle(triples)
    pairs = [(Var(i), v) for i in range(d.n) for v in range(2) if d.rng.random() < 0.5]
    groups = [pairs[::2], pairs[1::2]] if word == "knapsackc" else []

    def formula(x):
        enough = sum(a for var, v, a in triples if x[var.place] == v) >= k
        return hard(enough and all(sum(x[i.place] == v for i, v in g) <= 1 for g in groups))

    if word == "knapsackv":
        return {"capacity": k, "weightedvalues": triples}, formula
    return [k, lists, groups] if groups else [k, lists], formula


@keyword("wdiverse", "whdiverse", "wtdiverse")
def wdiverse(word, d):
    distance, values = d.rng.randint(-1, d.n + 1), tuple(d.value() for _ in d.sizes)
    fields = {"distance": distance, "values": values}
    return fields, lambda x: hard(sum(a != b for a, b in zip(x, values, strict=True)) >= distance)


@keyword("MST", "smstdp", arities=[4])
def mst(word, d):
    def formula(x):
        ancestors = range(d.n)
        for _ in x:
            ancestors = [x[i] for i in ancestors]
        return hard(len(set(ancestors)) == 1)

    return [], formula


@keyword("salldiff", "salldiffdp")
def salldiff(word, d):
    metric, w = d.rng.choice(["var", "dec", "decbi"] if word == "salldiff" else ["var"]), d.weight()

    def formula(x):
        pairs = sum(a == b for a, b in itertools.combinations(x, 2))
        return times(w, d.n - len(set(x)) if metric == "var" else pairs)

    return opening(metric, w), formula


@keyword("sgcc", "sgccdp")
def sgcc(word, d):
    metric = d.rng.choice(["var", "dec", "wdec"]) if word == "sgcc" else "var"
    w, bounds = d.weight(), d.bounds()
    own = [(d.weight(), d.weight()) if metric == "wdec" else (w, w) for _ in bounds]

    def formula(x):
        if any(lo > hi for _, lo, hi in bounds):
            return INF
        short = [max(0, lo - x.count(v)) for v, lo, _ in bounds]
        over = [max(0, x.count(v) - hi) for v, _, hi in bounds]
        if (word, metric) != ("sgcc", "var"):
            rows = zip(own, short, over, strict=True)
            return sum(times(ws, s) + times(wo, o) for (ws, wo), s, o in rows)
        closed = {v for v, _, _ in bounds} >= set(range(max(d.sizes, default=0)))
        if sum(b[1] for b in bounds) > d.n or (closed and sum(b[2] for b in bounds) < d.n):
            return INF
        return times(w, max(sum(short), sum(over)))

    rows = [(*b, *map(Cost, ws)) for b, ws in zip(bounds, own, strict=True)]
    return opening(metric, w) | {"bounds": rows if metric == "wdec" else bounds}, formula


@keyword("samong", "samongdp")
def samong(word, d):
    w, (lo, hi), values = d.weight(), d.range(), d.values()
    fields = opening("var", w) | {"min": lo, "max": hi, "values": values}
    return fields, lambda x: times(w, out(sum(v in values for v in x), lo, hi))


@keyword("ssame", arities=(0, 2, 4, 4))
def ssame(word, d):
    w, h, order = d.weight(), d.n // 2, d.rng.sample(range(d.n), d.n)
    first, second = ([Var(i) for i in half] for half in (order[:h], order[h:]))
    fields = {"cost": Cost(w), "vars1": first, "vars2": second}
    written = Only([Cost(w), h, h, *first, *second], fields)
    return written, lambda x: times(w, imbalance(abs, [x[i] for i in order]) // 2)


@keyword("max", "smaxdp", arities=(1, 2, 3, 4))
def maximum(word, d):
    w = d.weight()
    rows = d.several(lambda: (d.rng.randrange(d.n), d.value(), d.weight()), 12)
    costs = {(i, v): c for i, v, c in rows}
    fields = {"defaultcost": Cost(w), "tuples": [(Var(i), v, Cost(c)) for i, v, c in rows]}
    return fields, lambda x: max(costs.get(pair, w) for pair in enumerate(x))


@keyword("wamong")
def wamong(word, d):
    (fields, f), (lo, hi), values = d.priced(), d.range(), d.values()
    fields |= {"values": values, "min": lo, "max": hi}
    return fields, lambda x: f(out(sum(v in values for v in x), lo, hi))


@keyword("wvaramong", arities=(1, 2, 3, 4))
def wvaramong(word, d):
    (fields, f), values = d.priced(), d.values()
    return fields | {"values": values}, lambda x: f(sum(v in values for v in x[:-1]) != x[-1])


@keyword("walldiff", "walldifferent")
def walldiff(word, d):
    fields, f = d.priced()
    return fields, lambda x: sum(f(x.count(v) - 1) for v in set(x))


@keyword("wgcc")
def wgcc(word, d):
    (fields, f), bounds = d.priced(), d.bounds()
    fields |= {"bounds": bounds}
    return fields, lambda x: sum(f(out(x.count(v), lo, hi)) for v, lo, hi in bounds)


@keyword("wsame", "wsamegcc", arities=(0, 2, 4, 4))
def wsame(word, d):
    (fields, f), bounds = d.priced(), d.bounds() if word == "wsamegcc" else []

    def formula(x):
        halves = x[: d.n // 2], x[d.n // 2 :]
        counts = sum(f(out(half.count(v), lo, hi)) for half in halves for v, lo, hi in bounds)
        return imbalance(f, x) + counts

    return fields | {"bounds": bounds} if word == "wsamegcc" else fields, formula


@keyword("wsum", "wvarsum", "woverlap", arities=(1, 2, 3, 4, 4))
def wsum(word, d):
    (fields, f), k, h = d.priced(), d.rng.randint(-1, 5 if word == "wsum" else 2), d.n // 2
    op = fields["comparator"] = d.rng.choice(["==", "!=", "<=", "<", ">=", ">"])
    if word == "wvarsum":
        return fields, lambda x: f(gap(sum(x[:-1]), op, x[-1]))
    total = sum if word == "wsum" else lambda x: sum(x[i] == x[h + i] != 0 for i in range(h))
    return fields | {"to": k}, lambda x: f(gap(total(x), op, k))


@keyword("sregular", "sregulardp")
def sregular(word, d):
    metric, w = d.rng.choice(["var", "edit"]) if word == "sregular" else "var", d.weight()
    state = partial(d.rng.randrange, 3)
    starts, ends = d.several(state), d.several(state)
    arcs = d.several(lambda: (state(), d.value(), state()), 12)

    def formula(x):
        """The fewest changes to reach each (values read, state), relaxed until nothing moves."""
        changes, before = {(0, s): 0 for s in starts}, None
        while changes != before:
            before = dict(changes)
            for (i, s), paid in before.items():
                moves = [(i + 1, t, v != x[i]) for p, v, t in arcs if p == s and i < d.n]
                if metric == "edit":
                    moves += [(i, t, 1) for p, _, t in arcs if p == s] + [(i + 1, s, 1)] * (i < d.n)
                for j, t, step in moves:
                    changes[j, t] = min(changes.get((j, t), INF), paid + step)
        found = [changes[d.n, s] for s in ends if (d.n, s) in changes]
        return times(w, min(found)) if found else INF

    fields = {"nb_states": 3, "starts": starts, "ends": ends, "transitions": arcs}
    return opening(metric, w) | fields, formula


@keyword("wregular", arities=(0, 1, 2, 3))
def wregular(word, d):
    states = d.rng.choice([[0, 1], [0, 1], [7, 4000]])
    state = partial(d.rng.choice, states)
    starts, ends = (d.several(lambda: (state(), d.weight())) for _ in range(2))
    arcs = d.several(lambda: (state(), d.value(), state(), d.weight()), 30)

    def formula(x):
        first, last = dict(starts) or dict.fromkeys(states, 0), dict(ends)
        costs = {arc[:3]: arc[3] for arc in arcs}
        return min(
            first.get(path[0], INF)
            + sum(costs.get(arc, INF) for arc in zip(path, x, path[1:], strict=False))
            + last.get(path[-1], INF)
            for path in itertools.product(states, repeat=d.n + 1)
        )

    lists = {"starts": starts, "ends": ends, "transitions": arcs}
    fields = {name: [(*row[:-1], Cost(row[-1])) for row in rows] for name, rows in lists.items()}
    return {"nb_states": states[-1] + 1} | fields, formula


@keyword("sgrammar", "sgrammardp")
def sgrammar(word, d):
    metric, w, symbol = d.rng.choice(["var", "weight"]), d.weight(), partial(d.rng.randrange, 3)
    cost = d.weight if metric == "weight" else int
    leaves = d.several(lambda: (symbol(), d.value(), cost()), 8)
    pairs = d.several(lambda: (symbol(), symbol(), symbol(), cost()), 8)
    start, change = symbol(), w if metric == "var" else INF

    def derive(head, x):
        if len(x) == 1:
            costs = [c + times(change, v != x[0]) for a, v, c in leaves if a == head]
        else:
            splits = itertools.product([p for p in pairs if p[0] == head], range(1, len(x)))
            costs = [c + derive(b, x[:k]) + derive(e, x[k:]) for (_, b, e, c), k in splits]
        return min(costs, default=INF)

    def written(rule, priced):
        return (*rule[:-1], Cost(rule[-1])) if priced else rule[:-1]

    common = opening(metric, w) | {"nb_symbols": 3, "nb_values": 9, "start": start}
    typed = [(len(r) - 3 + 2 * bool(r[-1]), *written(r, r[-1])) for r in leaves + pairs]
    lists = {"terminals": leaves, "non_terminals": pairs}
    fields = {name: [written(r, metric == "weight") for r in rs] for name, rs in lists.items()}
    return Only([*common.values(), typed], common | fields), partial(derive, start)
