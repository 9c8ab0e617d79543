"""Totals, windows, motifs, successions and hard limits, against their plain definitions."""

import itertools
import math
from fractions import Fraction

import pytest
from hypothesis import given
from networks import seeds
from oracle import assert_solves

import berge
from berge.functions import window
from berge.functions.chain import Chain
from berge.functions.motif import Motif, Succession
from berge.functions.window import Window
from berge.solving.compile import factors_of

INF = math.inf


def limits(rng, choices=range(5)):
    """Keyword arguments, and what they charge for a number that is too small, and too large."""
    names = ["hard_at_least", "at_least", "at_most", "hard_at_most"]
    drawn = dict(zip(names, sorted(rng.choices(choices, k=4)), strict=True))
    given = {name: drawn[name] for name in rng.sample(names, rng.randint(1, 4))}
    under = over = INF
    power = rng.randrange(3)
    if ("at_least" in given or "at_most" in given) and rng.random() < 0.8:
        under, over = rng.choice([0, 2, INF]), rng.choice([0, 3, Fraction(1, 2), INF])
        given |= {"under_weight": under, "over_weight": over}
        given["penalty"] = ["constant", "linear", "quadratic"][power]

    def price(gap, hard_gap, weight):
        return INF if hard_gap > 0 else weight * gap**power if gap > 0 else 0

    return (
        given,
        lambda n: price(given.get("at_least", n) - n, given.get("hard_at_least", n) - n, under),
        lambda n: price(n - given.get("at_most", n), n - given.get("hard_at_most", n), over),
    )


def sequence(rng):
    model = berge.Model(maximize=rng.random() < 0.2)
    x = list(model.variables("x", rng.choice([0, 1, 3, 4, 4, 5]), "abc"))
    for each in x:
        model.add(berge.Table([each], [rng.randrange(4) for _ in range(3)]))
    return model, x + x[:1] * (rng.random() < 0.2)


def assert_means(rng, model, rule, meaning):
    parts = list(rule.decompose())
    for _ in range(25):
        taken = {x: rng.choice("aabc") for x in model.scope}
        word = "".join(taken[x] for x in rule.scope)
        assert rule.cost(word) == meaning(word)
        assert sum(part.cost([taken[x] for x in part.scope]) for part in parts) == meaning(word)
    model.add(rule)
    assert_solves(model)


def tally(rng):
    if rng.random() < 0.5:
        values = rng.choice(["a", ["a", "b"]])
        amounts, (given, under, over) = dict.fromkeys(values, 1), limits(rng)
    else:
        values = amounts = {"a": rng.choice([2, Fraction(3, 2)]), "c": rng.choice([-1, 0, 4])}
        given, under, over = limits(rng, [-2, 0, 1, Fraction(9, 4), 4, 7])

    def price(word):
        total = sum(amounts.get(value, 0) for value in word)
        return under(total) + over(total)

    return values, given, price


@given(seeds)
def test_among(rng):
    (model, x), (values, given, price) = sequence(rng), tally(rng)
    assert_means(rng, model, berge.Among(x, values, **given), price)


@given(seeds)
def test_window(rng):
    (model, x), (values, given, price) = sequence(rng), tally(rng)
    width, step = rng.randint(1, 4), rng.choice([1, 1, 1, 2, 3])

    def meaning(word):
        cuts = [word[i : i + width] for i in range(0, len(word), step)]
        return sum(price(cut) for cut in cuts if len(cut) == width)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(window, "_MOST_STATES", rng.choice([0, 1024]))
        assert_means(rng, model, Window(x, values, width=width, step=step, **given), meaning)


@given(seeds)
def test_stretch(rng):
    (model, x), (given, under, over) = sequence(rng), limits(rng)
    open_start, open_end = rng.random() < 0.5, rng.random() < 0.5

    def meaning(word):
        runs = "".join("#" if value == "a" else " " for value in word)
        closed = runs.lstrip("#" * open_start).rstrip("#" * open_end)
        return sum(map(over, map(len, runs.split()))) + sum(map(under, map(len, closed.split())))

    rule = berge.Stretch(x, "a", open_start=open_start, open_end=open_end, **given)
    assert_means(rng, model, rule, meaning)


@given(seeds)
def test_motifs_and_successions(rng):
    (model, x), (given, under, over) = sequence(rng), limits(rng)
    kind, lengths = rng.choice([(Motif, [1, 2, 3]), (Succession, [2])])
    places = ["a", "a", "b", "c", ("a", "b")]
    motifs = {tuple(rng.choices(places, k=rng.choice(lengths))) for _ in range(rng.randint(0, 3))}
    prices = {motif: rng.choice([None, 0, 1, 2.5]) for motif in sorted(motifs, key=repr)}

    def count(word, motif):
        cuts = [word[i : i + len(motif)] for i in range(len(word) - len(motif) + 1)]
        return sum(all(v in place for v, place in zip(cut, motif, strict=True)) for cut in cuts)

    def priced(word):
        found = [(price, count(word, motif)) for motif, price in prices.items()]
        return sum((INF if price is None else price) * n for price, n in found if n)

    def total(word):
        return sum(count(word, motif) for motif in prices)

    rule, meaning = rng.choice(
        [
            (kind(x, prices), priced),
            (kind(x, prices, **given), lambda w: priced(w) + under(total(w)) + over(total(w))),
            (kind(x, list(prices)), lambda w: INF if total(w) else 0),
            (kind(x, list(prices), weight=3), lambda w: 3 * total(w)),
            (kind(x, list(prices), **given), lambda w: under(total(w)) + over(total(w))),
        ]
    )
    assert_means(rng, model, rule, meaning)


def test_motifs_as_text_overlap_and_stop_at_the_ends():
    model = berge.Model()
    bases, days = model.variables("base", 5, "ACGT"), model.variables("day", 3, ["off", "on"])
    assert Motif(bases, "ATA", weight=1).cost("ATATA") == 2
    assert Motif(bases, ["GAT", "CC"], weight=1).cost("CATGA") == 0
    assert Motif(days, ["on off on", "off"], weight=1).cost(["on", "off", "on"]) == 2
    assert Motif(bases, "A", weight=1, hard_at_most=2).cost("AACCC") == 2


@pytest.mark.parametrize(
    "rule",
    [
        lambda row: Succession(row, [(i, range(1, i)) for i in range(2, 33)]),
        lambda row: Motif(row, {(1, 0, 1): 3, (2, 2, 2): None}),
        lambda row: Window(row, range(1, 33), width=7, at_most=4, weight=1, hard_at_most=5),
        lambda row: berge.Stretch(row, 0, at_least=2, weight=1, hard_at_most=9),
    ],
)
def test_equal_rules_share_one_layer(rule):
    chains = [next(rule(row).decompose()) for row in berge.Model().variables("x", (3, 99), 33)]
    assert len({layer for chain in chains for layer in chain.layers}) == 1


def test_a_relaxed_regular_compiles_back_into_one_chain():
    x = berge.Model().variables("x", 6, "abc")
    soft = berge.relax(berge.Regular(x, "(a b | c)*"), lambda constraint: constraint.softened(2))
    (chain,) = factors_of(soft)
    assert isinstance(chain, Chain) and chain.scope == tuple(x)
    for word in itertools.islice(itertools.product("abc", repeat=6), 0, None, 13):
        assert chain.cost(word) == soft.cost(word)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda x: berge.Among(x, "a", at_least=1, hard_at_least=2), "more than at_least"),
        (lambda x: berge.Among(x, "a", hard_at_most=2, weight=1), "give at_least"),
        (lambda x: berge.Among(x, {"a": "long"}, at_most=2), "amount of 'a' must be a number"),
        (lambda x: berge.Among(x, {"a": 1}, at_most=INF), "must be a finite number"),
        (lambda x: Window(x, "a", width=0, at_most=1), "width must be"),
        (lambda x: Window(x, "z", width=9, at_most=1), "'z' is not a value"),
        (lambda x: Motif(x, "abz"), "'z' is not a value"),
        (lambda x: Motif(x, [""]), "is empty"),
        (lambda x: Motif(x, [1, 2]), "a single one goes in a list"),
        (lambda x: Motif(x, {"ab": 1}, weight=2), "holds the prices"),
        (lambda x: Motif(x, {"ab": -1}), "cannot be negative"),
        (lambda x: Succession(x, ("a", "b")), "must be a pair"),
    ],
)
def test_bad_arguments_are_explained(rule, message):
    with pytest.raises(berge.ModelError, match=message):
        rule(berge.Model().variables("x", 4, "abc"))
