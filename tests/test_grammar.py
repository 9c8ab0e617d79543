"""Grammar: reading, normalising, parsing, the tables and the inside-outside filter."""

import math

import pytest
from globals_checks import (
    EXACT_LEVELS,
    LEVELS,
    WEIGHTS,
    assert_bound_is_optimum,
    assert_decomposes,
    assert_search_is_exact,
    fewer,
    priced,
    tables_of,
    variables,
    words,
)
from hypothesis import given
from networks import PALETTES, seeds
from oracle import assert_solves

import berge
from berge.core.costs import exact
from berge.functions import parsing
from berge.functions.grammar import Grammar

BRACKETS = 'S -> "(" S ")" S | ε'


def random_rules(rng, palette):
    """With unit rules, empty rules, cycles, useless symbols and a terminal in no domain."""
    heads = "SAB"[: rng.randint(1, 3)]
    rules = []
    for head in heads + "".join(rng.choices(heads, k=rng.randint(2, 7))):
        body = rng.choices(
            [*heads * (6 // len(heads)), 0, 0, 1, 1, 2, 3, 9],
            k=rng.choice([0, 1, 1, 1, 2, 2, 2, 3, 4]),
        )
        cost = rng.choice(PALETTES[palette]) if rng.random() < 0.95 else math.inf
        # Only a rule that reads something may pay back, or a cycle could do so without end.
        rules.append((head, body, abs(cost) if set(body) <= set(heads) else cost))
    return rules


def grammar(rng, xs, palette):
    return Grammar(xs, random_rules(rng, palette), rng.choice(WEIGHTS[palette]))


def language(rules, longest):
    """The start's words and costs, by applying the rules as they stand until nothing changes."""
    known = {head: {} for head, _, _ in rules}
    changed = True
    while changed:
        changed = False
        for head, body, cost in rules:
            made = {(): exact(cost)}
            for symbol in body:
                longer = {}
                for word, total in made.items():
                    for more, extra in known.get(symbol, {(symbol,): 0}).items():
                        if len(word + more) <= longest:
                            longer[word + more] = min(
                                longer.get(word + more, math.inf), total + extra
                            )
                made = longer
            for word, total in made.items():
                if total < known[head].get(word, math.inf):
                    known[head][word], changed = total, True
    return known[rules[0][0]]


@given(seeds)
def test_meaning(rng):
    palette = rng.choice(list(WEIGHTS))
    rules, weight = random_rules(rng, palette), rng.choice(WEIGHTS[palette])
    xs = variables(rng, berge.Model(), rng.randint(0, 4))
    rule = Grammar(xs, rules, weight)
    known = {word: cost for word, cost in language(rules, len(xs)).items() if len(word) == len(xs)}
    for word in words(rule):
        totals = (
            cost + priced(weight, sum(a != b for a, b in zip(word, other, strict=True)))
            for other, cost in known.items()
        )
        assert rule.cost(word) == min(totals, default=math.inf)


@given(seeds)
def test_decomposition(rng):
    xs = variables(rng, berge.Model(), rng.randint(0, 3))
    assert_decomposes(rng, grammar(rng, xs, rng.choice(list(WEIGHTS))), arity=2)


@given(seeds)
def test_the_tables_have_the_optimum_of_the_dag(rng):
    model, flat = berge.Model(), berge.Model()
    xs = variables(rng, model, rng.randint(3, 5))
    rule = model.add(grammar(rng, xs, rng.choice(["small", "signed", "decimal"])))
    for x in xs:
        model.add(berge.Table([x], [rng.randrange(5) for _ in x.domain]))
    tables = [*tables_of(rule), *(function for _, function in model.functions[1:])]
    every = dict.fromkeys(x for each in tables for x in each.scope)
    copies = {x: flat.variable(x.name, x.domain) for x in every}
    for each in tables:
        flat.add(each.on([copies[x] for x in each.scope]))
    assert flat.solve(consistency="edac").cost == model.solve(consistency="edac").cost


@given(seeds)
def test_the_dag_bounds_its_grammar_exactly(rng):
    assert_bound_is_optimum(rng, grammar, rng.choice(EXACT_LEVELS))


@pytest.mark.parametrize("level", LEVELS)
@fewer
@given(seeds)
def test_search(level, rng):
    assert_search_is_exact(rng, [grammar], level, globals=rng.choice(["decomposed", "monolithic"]))


def test_one_grammar_on_every_row_and_column():
    model = berge.Model()
    cells = model.variables("cell", (2, 4), "()")
    for line in [*cells, *cells.T]:
        model.add(Grammar(line, BRACKETS, weight=len(line)))
    assert assert_solves(model).cost == 8


def test_a_long_word_needs_no_search():
    model = berge.Model()
    word = model.variables("x", 60, "()")
    model.add(Grammar(word, BRACKETS))
    for i, x in enumerate(word):
        model.add(berge.Table([x], {"(": 60 - i}))
    result = model.solve(consistency="tdac")
    assert ("".join(result[word]), result.nodes) == ("()" * 30, 0)


def test_the_text_form():
    text = """
        # A comment; with "odd' characters
        Pair->Item Item [0.5]; Item → 1 [2] | 'a b' [-1]
          | "Item"          # the value, not the symbol
          | [7] | "elsewhere" | 2 [inf]
        Other -> Pair' ; Pair' -> 2 2
    """
    xs = berge.Model().variables("x", 2, [1, 2, "a b", "Item"])
    rule = Grammar(xs, text)
    assert [rule.cost(w) for w in [(1, 1), ("a b", "Item"), (2, 2)]] == [4.5, -0.5, math.inf]
    assert Grammar(xs[:1], text).cost([1]) == 9.5
    assert Grammar([], text).cost([]) == 14.5
    assert Grammar(xs, text, start="Other").cost((2, 2)) == 0
    with pytest.raises(berge.ModelError, match="3 is not a value"):
        rule.cost((1, 3))


def test_a_long_chain_of_unit_rules_and_a_long_body():
    xs = berge.Model().variables("x", 200, 2)
    rules = [(("A", k), [("A", k + 1)], 1) for k in range(3000)] + [(("A", 3000), [0, 1] * 100)]
    assert Grammar(xs, rules).cost([0, 1] * 100) == 3000


def test_a_negative_cycle_that_no_word_uses_is_harmless():
    xs = berge.Model().variables("x", 1, 2)
    assert Grammar(xs, "S -> 0 [3] | A; A -> A [-1]; B -> B [-1] | 1").cost([0]) == 3


@pytest.mark.parametrize("limit", ["MAX_GATES", "MAX_CELLS", "MAX_SPLITS"])
def test_a_forest_that_is_too_large_is_refused(limit, monkeypatch):
    monkeypatch.setattr(parsing, limit, 100)
    model = berge.Model()
    model.add(Grammar(model.variables("x", 12, 2), "S -> S S | 0"))
    with pytest.raises(berge.ModelError, match="on 12 variables the grammar has over 100"):
        model.solve()


@pytest.mark.parametrize(
    ("rules", "options", "message"),
    [
        ("", {}, "rules is empty"),
        (7, {}, "rules must be a text or a list"),
        ("S -> a\nS a", {}, "line 2: a rule must start with a name and ->"),
        ("| a", {}, "line 1: a rule must start"),
        ("S -> a c", {}, "c heads no rule and is not a value"),
        ("S -> a [x]", {}, r"decimal number or inf, not \[x\]"),
        ("S -> a [1] b", {}, r"\[1\] is out of place"),
        ("S -> a T -> b", {}, "T heads no rule"),
        ("S -> a -> b", {}, "-> is out of place"),
        ('S -> "a', {}, '" is out of place'),
        ("S -> 1", {}, "several values are spelt 1"),
        ("S -> a", {"start": "T"}, "start must head some rule"),
        ("S -> a", {"weight": -1}, "weight cannot be negative"),
        ("S -> S [-1] | a", {}, "no cheapest derivation"),
        ("S -> S S | a | [-1]", {}, "no cheapest derivation"),
        ([("S", "ab")], {}, "the body is a list"),
        ([("S", [["a"]])], {}, "hashable"),
        ([("S",)], {}, "a rule must be"),
        ([("S", ["a"], "free")], {}, "cost must be a number"),
        ([("a", ["b"])], {}, "cannot be a value as well"),
        ([("S", ["a"], 2**70)], {}, "does not fit in 64 bits"),
    ],
)
def test_bad_arguments(rules, options, message):
    with pytest.raises(berge.ModelError, match=message):
        Grammar(berge.Model().variables("x", 2, ["a", "b", 1, "1"]), rules, **options)
