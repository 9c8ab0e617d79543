"""The .wcsp reader against the format's meaning, written out plainly."""

import io
import itertools
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from networks import seeds
from oracle import totals

import berge
from berge import _kernel
from berge.formats import read


def parse(text):
    return read(io.BytesIO(text.encode()), format="wcsp")


def random_table(rng, shape):
    """Its tokens after the scope, and its meaning."""
    default = rng.choice([0, 1, 5, 99])
    rows = [
        (tuple(rng.randrange(size) for size in shape), rng.choice([0, 1, 2, 7, 99]))
        for _ in range(rng.choice([0, 1, 2, 6]))
    ]
    tokens = [default, len(rows), *(token for row, cost in rows for token in (*row, cost))]
    return tokens, lambda values: dict(rows).get(values, default)


def random_wregular(rng):
    states = range(rng.randint(1, 3))
    starts, ends = (
        [(rng.choice(states), rng.randrange(4)) for _ in range(rng.randrange(4))] for _ in range(2)
    )
    arcs = [
        (rng.choice(states), rng.randrange(6), rng.choice(states), rng.choice([0, 1, 3, 99]))
        for _ in range(rng.choice([0, 10, 30]))
    ]
    tokens = [-1, "wregular", len(states)]
    for rows in starts, ends, arcs:
        tokens += [len(rows), *itertools.chain(*rows)]

    def cost(word):
        best = dict(starts) or dict.fromkeys(states, 0)
        for symbol in word:
            before, best = best, {}
            for (source, label, target), price in {row[:3]: row[3] for row in arcs}.items():
                if label == symbol and source in before:
                    best[target] = min(best.get(target, math.inf), before[source] + price)
        return min((best[q] + c for q, c in dict(ends).items() if q in best), default=math.inf)

    return tokens, cost


def random_knapsack(rng, arity):
    capacity, weights = rng.randint(-4, 4), [rng.randint(-5, 5) for _ in range(arity)]

    def cost(values):
        total = sum(a for a, value in zip(weights, values, strict=True) if value == 1)
        return 0 if total >= capacity else math.inf

    return [-1, "knapsack", capacity, *weights], cost


def random_file(rng):
    """A file's text, its bound, and the scope and meaning of each function."""
    sizes = [rng.choice([1, 2, 3, 5, 5]) for _ in range(rng.randint(0, 4))]
    top, lines, functions, remembered = rng.choice([12, 99, 1000]), [], [], []
    for _ in range(rng.randint(0, 5)):
        scope = rng.sample(range(len(sizes)), rng.randint(0, len(sizes)))
        shape, arity = [sizes[x] for x in scope], len(scope)
        fitting = [entry for entry in remembered if entry[0] == shape]
        if fitting:
            _, tokens, cost = rng.choice(fitting)
        elif rng.random() < 0.3:
            tokens, cost = random_wregular(rng)
        elif rng.random() < 0.2:
            tokens, cost = random_knapsack(rng, arity)
        else:
            tokens, cost = random_table(rng, shape)
            if scope and rng.random() < 0.6:
                remembered.append((shape, [tokens[0], -len(remembered) - 1], cost))
                arity = -arity
        lines.append([arity, *scope, *tokens])
        functions.append((scope, cost))
    header = ["random", len(sizes), 5, len(lines), top]
    signed = [rng.choice([size, size, -size]) for size in sizes]
    text = "\n".join(" ".join(map(str, line)) for line in [header, signed, *lines])
    return text, top, functions


@given(seeds)
def test_every_assignment_costs_what_the_format_says(rng):
    for _ in range(4):
        text, top, functions = random_file(rng)
        model = parse(text)
        for values, total in totals(model).items():
            meant = sum(cost(tuple(values[x] for x in scope)) for scope, cost in functions)
            assert total == (meant if meant < top else math.inf)


@given(seeds)
def test_a_file_cut_after_any_token_is_refused(rng):
    text = random_file(rng)[0].rstrip()
    for token in list(re.finditer(r"\S+", text))[:-1][-25:]:
        head = text[: token.end()]
        with pytest.raises(berge.FormatError, match="the file ends before") as refusal:
            parse(head)
        assert refusal.value.line == head.count("\n") + 1


@given(seeds)
def test_a_damaged_file_is_read_or_refused_and_nothing_else(rng):
    tokens = random_file(rng)[0].split()
    for _ in range(10):
        damaged = list(tokens)
        damaged[rng.randrange(len(tokens))] = rng.choice(
            ["", "0", "-1", "-2", "7", "1.5", "é", str(2**31), str(2**63), str(-(2**70)), "0 0"]
        )
        try:
            model = parse(" ".join(damaged))
        except berge.FormatError as error:
            assert error.line == 1
        else:
            assert model.evaluate([0] * len(model.scope)).cost >= 0


@given(st.lists(st.integers(-(2**70), 2**70).map(str) | st.text("+-019.e", min_size=1)))
def test_the_tokeniser_agrees_with_python(words):
    text = " \t\r\n".join(words).encode()
    tokens = _kernel.tokenise(text).tolist()
    for index, (token, word) in enumerate(zip(tokens, re.finditer(rb"\S+", text), strict=True)):
        assert _kernel.token_offset(text, index) == word.start()
        if re.fullmatch(rb"[+-]?\d+", word[0]):
            assert token == max(_kernel.LEAST_INTEGER, min(int(word[0]), 2**63 - 1))
        else:
            assert token == _kernel.WORD + word.start()


def test_names_and_the_bound():
    model = parse("2024 2 3 1 50  2 -3  1 1 4 1 2 1")
    assert (model.name, model.cutoff) == ("2024", 50)
    assert [(x.name, len(x.domain)) for x in model.scope] == [("x0", 2), ("x1", 3)]
    assert model.solve().solution["x1"] == 2


def test_a_solution_is_strictly_below_the_bound():
    assert parse("p 1 1 2 5  1  0 2 0  0 9 1 3").solve().status == "infeasible"
    assert parse("p 1 1 2 6  1  0 2 0  0 9 1 3").solve().cost == 5


@pytest.mark.parametrize("top", [2**62, 2**63 - 1])
def test_a_huge_bound_and_the_costs_that_reach_it(top):
    model = parse(f"p 1 3 1 {top}  3  1 0 {top} 2  1 {2**53 + 1}  2 {10**30}")
    assert list(totals(model).values()) == [math.inf, 2**53 + 1, math.inf]
    assert model.solve().cost == 2**53 + 1


def test_a_bound_beyond_64_bits_is_no_bound():
    assert parse(f"p 1 1 1 {10**30}  1  1 0 7 0").solve().cost == 7


def test_a_small_reused_table_keeps_its_own_default():
    model = parse("p 3 2 2 50  2 2 2  -2 0 1 3 1 0 0 0  2 1 2 1 -1")
    assert model.evaluate([0, 0, 1]).breakdown() == {"f0": 0, "f1": 3}


def test_equal_tables_share_their_memory():
    repeated, shared = "2 0 2 3 1 0 0 0", "-2 0 1 4 0  2 1 2 4 -1"
    model = parse(f"p 4 3 5 50  2 2 2 3  {repeated} {shared} {repeated}  2 0 3 3 1 0 0 0")
    first, named, reused, again, wider = (table.costs for _, table in model.functions)
    assert (first is again, named is reused, wider.units.shape) == (True, True, (2, 3))


def test_more_tables_than_one_batch_holds():
    tables = " ".join(f"1 {i % 2} 0 1 1 {i % 700}" for i in range(1500))
    costs = parse(f"p 2 3 1500 {10**9}  2 3  {tables}").evaluate([1, 1]).breakdown()
    assert list(costs.values()) == [i % 700 for i in range(1500)]


@pytest.mark.parametrize("size", [1, 9])
def test_a_table_of_arity_70_takes_the_room_of_its_tuples(size):
    scope = " ".join(map(str, range(70)))
    model = parse(f"p 70 9 1 9 {f'{size} ' * 70} 70 {scope} 9 1 {f'{size - 1} ' * 70} 4")
    assert model.evaluate([size - 1] * 70).cost == 4


HEAD = "p 4 3 2 50\n2 3 2 2\n1 0 0 0\n"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (" \n", None, "the file is empty"),
        ("my problem 1 2 0 9\n2", 1, "one-word name .*found 'problem'"),
        ("p 2 2 0 9.5\n2 2", 1, "the upper bound .*found '9.5'"),
        ("p 2 2 0 9\n2\n0", 3, "the domain of x1 is empty"),
        (f"p {10**12} 2 0 9\n2", 1, "beyond the limit variables="),
        (f"p 1 2 0 9\n{10**12}", 2, "beyond the limit values="),
        (f"p 1 1 1 {10**30}\n1\n1 0 {10**25} 0", 3, "do not fit in 64 bits"),
        (HEAD, 3, "ends before an arity, in function 2 of 2"),
        (HEAD + "# a comment", 4, "expected an arity .*found '#'"),
        (HEAD + "1 0 0 0\n\n1 1 0 0", 6, "found '1' after the 2 functions"),
        (HEAD + "5 0 1 2 3 0 0 0", 4, r"an arity \(from -4 to 4\)"),
        (HEAD + "2 0 4 0 0", 4, r"a variable of the scope \(from 0 to 3\), found '4'"),
        (HEAD + "2 1 1 0 0", 4, "lists a variable twice"),
        (HEAD + "2 0 1 -5 0", 4, "a default cost"),
        (HEAD + "2 0 1 0 2\n1 2 5\n2 2 5", 6, r"a value of x0 \(from 0 to 1\), found '2'"),
        (HEAD + "2 0 1 0 2\n1 2 -5\n0 2 5", 5, r"a cost \(0 or more\), found '-5'"),
        (HEAD + "2 0 1 0 1\r\n\r1 2 0.5", 6, r"a cost \(a whole number\), found '0.5'"),
        (HEAD + f"2 0 1 0 {10**18}\n1 2 5", 5, "ends before the rest of the listed tuples"),
        (HEAD + "1 0 0 -1", 4, "there is no shared table 1"),
        ("p 2 3 2 9\n2 3\n-1 0 1 0\n1 1 1 -1", 4, "shared table 1 does not fit"),
        ("p 4 1 2 9\n1 1 1 1\n-4 0 1 2 3 1 0\n4 0 1 2 3 2 -1", 4, "shared table 1 has 1"),
        (HEAD + "1 0 -1 wibble", 4, "'wibble' is not a keyword .*wregular"),
        (HEAD + "1 0 -1 wregular 2\n1 2 0", 5, r"the start state \(from 0 to 1\)"),
        (HEAD + "1 0 -1 wregular 2 0 0 1\n0 0 2 0", 5, r"the target state \(from 0 to 1\)"),
        (HEAD + f"1 0 -1 wregular {10**10} 0 0 0", 4, "beyond the limit states="),
        (HEAD + f"1 0 -1 knapsack 1\n{2**64}", 5, "a weight"),
    ],
)
def test_a_malformed_file_is_refused_with_its_line_and_cause(text, line, cause):
    with pytest.raises(berge.FormatError, match=cause) as refusal:
        parse(text)
    assert refusal.value.line == line
