"""Patterns against Python's `re` and brute force; and the operations on automata."""

import enum
import itertools
import math
import re
from fractions import Fraction
from xml.etree import ElementTree

import networks
import pytest
from hypothesis import given
from hypothesis import strategies as st
from networks import seeds

import berge
from berge import Automaton

SPELLINGS = {"a": "day-off", "b": "-12", "c": "'*'"}
VALUES = {"a": "day-off", "b": -12, "c": "*"}
LONGEST = 4
WORDS = ["".join(w) for n in range(LONGEST + 1) for w in itertools.product("abc", repeat=n)]


def joined(heads, tails):
    return {(u + v, p + q) for u, p in heads for v, q in tails if len(u + v) <= LONGEST}


def expression(rng, depth, priced=False):
    """A pattern, the same for `re`, and its short matches, each with its cost."""
    kind = rng.choice(["then", "then", "either", "repeat", "repeat", "cost"]) if depth else "atom"
    if kind == "atom":
        listed = rng.sample("abc", rng.choice([1, 1, 2]))
        ours, theirs = " ".join(map(SPELLINGS.get, listed)), "".join(listed)
        ours, theirs = rng.choice(
            [
                *[(SPELLINGS[listed[0]], listed[0])] * 4,
                (f"[{ours}]", f"[{theirs}]"),
                (f"[^{ours}]", f"[^{theirs}]"),
                (".", "."),
                ("()", "()"),
            ]
        )
        return ours, theirs, {(word, 0) for word in ["", *"abc"] if re.fullmatch(theirs, word)}
    ours, theirs, matches = expression(rng, depth - 1, priced)
    if kind == "cost":
        if not priced or any(word == "" for word, _ in matches):
            return ours, theirs, matches
        cost = rng.choice(["1", "3", "-2", "0.5"])
        return f"({ours}):{cost}", theirs, {(w, c + Fraction(cost)) for w, c in matches}
    if kind == "repeat":
        text, least, most = rng.choice(
            [
                *[("*", 0, 9), ("+", 1, 9), ("?", 0, 1), ("{2}", 2, 2), ("{0}", 0, 0)],
                *[("{2,}", 2, 9), ("{,2}", 0, 2), ("{1,3}", 1, 3), ("{2,3}", 2, 3)],
            ]
        )
        powers = list(itertools.accumulate([{("", 0)}, *[matches] * min(most, LONGEST)], joined))
        return f"({ours}){text}", f"({theirs}){text}", set().union(*powers[least:])
    other = expression(rng, rng.randrange(depth), priced)
    if kind == "either":
        return f"({ours} | {other[0]})", f"({theirs}|{other[1]})", matches | other[2]
    return f"{ours} {other[0]}", theirs + other[1], joined(matches, other[2])


@given(seeds)
def test_a_pattern_accepts_what_re_matches(rng):
    ours, theirs, _ = expression(rng, 3)
    automaton = Automaton.from_pattern(ours, VALUES.values())
    for word in WORDS:
        assert automaton.cost(map(VALUES.get, word)) == (
            0 if re.fullmatch(theirs, word) else math.inf
        )


@given(seeds)
def test_a_word_costs_its_cheapest_match_and_scores_its_dearest(rng):
    ours, _, matches = expression(rng, 4, priced=True)
    automaton = Automaton.from_pattern(ours, VALUES.values())
    negated = automaton.negated()
    for word in WORDS:
        costs = [cost for match, cost in matches if match == word]
        assert automaton.cost(map(VALUES.get, word)) == min(costs, default=math.inf)
        assert -negated.cost(map(VALUES.get, word)) == max(costs, default=-math.inf)


@given(st.text(" ab1-.,:|*+?(){}[]^'\"\\\n²", max_size=12))
def test_any_text_is_a_pattern_or_a_located_error(text):
    try:
        assert Automaton.from_pattern(text, ["a", "b", 1, -1]).states >= 0
    except berge.ModelError as error:
        assert re.match(r"pattern, (line \d+, )?column \d+: ", str(error))


def test_values_of_every_kind_have_names():
    shift = enum.Enum("Shift", ["EARLY", "LATE"])
    values = [1, "1", 10**30, -3, 2.5, "it's", "a b", "été", shift.LATE, None, (0, 1)]
    pattern = rf"""1 '1' {10**30} -3 2.5 'it\'s' "a b" été LATE None '(0, 1)'"""
    assert Automaton.from_pattern(pattern, values).cost(values) == 0
    assert Automaton.from_pattern("1", values).cost(["1"]) == math.inf
    assert Automaton.from_pattern("1", [0, 1]).cost([1]) == 0
    with pytest.raises(berge.ModelError):
        Automaton.from_pattern("1", [False, True])


def test_a_class_takes_ranges_of_integers():
    automaton = Automaton.from_pattern("[-4--3, 0 2-99999999999]", range(-5, 4))
    assert [v for v in range(-5, 4) if automaton.cost([v]) == 0] == [-4, -3, 0, 2, 3]


def test_the_wildcard_keeps_to_each_domain():
    model = berge.Model()
    x, y = model.variable("x", "ab"), model.variable("y", "bc")
    model.add(berge.Regular([x, y], "[^b] . | . b:5"))
    model.add(berge.Table([y], {"b": 1}))
    assert model.solve().solution == {"x": "a", "y": "c"}


def test_an_unknown_name_is_pointed_at():
    with pytest.raises(berge.ModelError) as error:
        Automaton.from_pattern("(off |\n  erly{2})*", ["off", "early"])
    assert str(error.value).splitlines() == [
        "pattern, line 2, column 3: 'erly' is not a value; did you mean 'early'?",
        "    erly{2})*",
        "    ^",
    ]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("a (b", r"column 3: this \( is never closed"),
        ("a) b", r"column 2: this \) closes nothing"),
        ("a [b", r"column 3: this \[ is never closed"),
        ("[]", "at least one value"),
        ("[3-4]", "no value is a whole number"),
        ("'a", "quote is never closed"),
        ("abba", "write a b b a"),
        ("* a", "must follow a value"),
        ("a+?", "needs parentheses"),
        ("a{3,2}", "wrong way round"),
        ("a{x}", "a repeat is written"),
        ("a:1e3", "a cost is written"),
        ("a*:3", "must match at least one value"),
        ("a & b", "unexpected &"),
        ("a{10001}", "limit repeats=10000"),
        ("(a{9999}){9999}", "limit pattern=20000"),
        pytest.param("a? " * 1100, "limit pattern=20000", id="dense"),
        pytest.param("(" * 5000 + "a" + ")" * 5000, "limit nesting=200", id="deep"),
    ],
)
def test_faults_are_explained(pattern, message):
    with pytest.raises(berge.ModelError, match=message):
        Automaton.from_pattern(pattern, "ab")


@pytest.mark.parametrize(
    ("pattern", "states"),
    [
        ("(a | b{2,4} a | c{2,3} a{2})*", 8),
        ("(a* b* c*)*", 1),
        ("a{0,2000}", 2001),
        (".* a b a .*", 4),
        (".* a .{30}", 32),  # deterministic, it would need 2^31
    ],
)
def test_automata_come_out_small(pattern, states):
    assert Automaton.from_pattern(pattern, "abc").states == states


@given(seeds)
def test_operations_keep_the_costs_of_words(rng):
    cost = networks.costs(rng, rng.choice(["hard", "small", "signed", "decimal"]))
    left, right = networks.automaton(rng, cost, "ab"), networks.automaton(rng, cost, "cba")
    both, either, small = left & right, left | right, left.minimized()
    assert small.states <= left.states
    for word in rng.sample(WORDS, 25) + WORDS[:8]:
        assert both.cost(word) == left.cost(word) + right.cost(word)
        assert either.cost(word) == min(left.cost(word), right.cost(word))
        assert small.cost(word) == left.cost(word)
        assert small.negated().cost(word) == left.negated().cost(word)


@given(seeds)
def test_a_minimised_deterministic_automaton_has_one_state_for_each_residual(rng):
    states = range(5)
    arcs = [(q, a, rng.choice(states)) for q in states for a in "ab" if rng.random() < 0.9]
    follow, accept = {(q, a): r for q, a, r in arcs}, set(rng.sample(states, 2))
    words = [word for word in WORDS if "c" not in word]

    def run(state, word):
        for symbol in word:
            state = follow.get((state, symbol))
        return state

    reached = {run(0, word) for word in words}
    residuals = {frozenset(w for w in words if run(q, w) in accept) for q in reached}
    assert Automaton(arcs, 0, accept).minimized().states == len(residuals - {frozenset()})


def test_drawings_show_names_as_text():
    automaton = Automaton([(0, '<b>"', 1, 2.5), (1, "x", 0), (1, "x", 1)], 0, {1: 4})
    assert '0 -> 1 [label="<b>\\":2.5"];' in automaton.to_dot()
    assert '1 [shape=doublecircle, label="1:4"];' in automaton.to_dot()
    picture = ElementTree.fromstring(automaton._repr_svg_())
    assert {'<b>":2.5', "x", "0", "1"} <= set(picture.itertext())
    assert ElementTree.fromstring(Automaton([], [], []).to_svg()).tag.endswith("svg")
