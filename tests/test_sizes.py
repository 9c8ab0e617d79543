"""What is too large is refused at once, and what is merely long or deep works."""

import io
import math
import os
import random
import subprocess
import sys
import zlib
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from networks import seeds
from oracle import optimum
from samples import SAMPLES
from specimens import SPECIMENS, meaning

import berge
from berge import Automaton, Limits, ModelError
from berge.solving.expand import expand_to_tables


def parse(suffix, text, **limits):
    return berge.read(io.BytesIO(text.encode()), format=suffix, limits=Limits(**limits))


def row(limits, length=6, values=3):
    return berge.Model(limits=limits).variables("x", length, values)


def nested(limits, depth):
    model = berge.Model(limits=limits)
    model.add(berge.Table([model.variable("x", 2)], [math.inf, 0]))
    for _ in range(depth):
        inner, model = model, berge.Model(limits=limits)
        model.add(berge.Nested([model.variable("x", 2)], inner))
    return model


def cycle(length, limits):
    return Automaton([(q, 0, (q + 1) % length) for q in range(length)], 0, 0, limits=limits)


WREGULAR = "{{p <9} {2} {{[0] wregular {7 [[0 0]] [[0 0]] [[0 0 0 0]]}}}}"
NEEDS = [
    ("variables", 6, row),
    ("domain", 3, row),
    ("values", 18, row),
    ("cells", 729, lambda limits: berge.Table(row(limits), lambda *values: 0)),
    ("cells", 729, lambda limits: berge.Table(row(limits), {}).dense()),
    ("tuples", 27, lambda limits: list(berge.Linear(row(limits, 3), 1, "==", 2).decompose())),
    ("tuples", 18, lambda limits: list(berge.Overlap(*row(limits, 2), "==", 1).decompose())),
    ("tuples", 9, lambda limits: expand_to_tables(berge.Disjunctive(row(limits, 2), [1, 1]))),
    ("pairs", 15, lambda limits: list(berge.AllDifferent(row(limits)).decompose())),
    ("pairs", 15, lambda limits: list(berge.Disjunctive(row(limits), 1).decompose())),
    ("automaton", 35, lambda limits: cycle(5, None) & cycle(7, limits)),
    ("automaton", 12, lambda limits: cycle(5, limits) | cycle(7, None)),
    ("automaton", 8, lambda limits: list(berge.Stretch(row(limits, 9), 1, at_most=6).decompose())),
    ("automaton", 3, lambda limits: list(berge.Motif(row(limits), [[0, 1, 2]]).decompose())),
    ("transitions", 15, lambda limits: berge.Regular(row(limits), cycle(5, None), weight=1)),
    ("repeats", 12, lambda limits: berge.Regular(row(limits), "0{2,12}")),
    ("pattern", 24, lambda limits: berge.Regular(row(limits), "(0 1){12}")),
    ("nesting", 3, lambda limits: Automaton.from_pattern("(((0)))", 2, limits=limits)),
    ("depth", 3, lambda limits: nested(limits, 3)),
    ("domain", 3, lambda limits: parse("wcsp", SPECIMENS["wcsp"], **vars(limits))),
    ("domain", 2, lambda limits: parse("cfn", SPECIMENS["cfn"], **vars(limits))),
    ("cells", 2, lambda limits: parse("cfn", SPECIMENS["cfn"], **vars(limits))),
    ("cells", 4, lambda limits: parse("uai", SPECIMENS["uai"], **vars(limits))),
    ("states", 7, lambda limits: parse("cfn", WREGULAR, **vars(limits))),
]


@pytest.mark.parametrize(("name", "needed", "make"), NEEDS, ids=[need[0] for need in NEEDS])
def test_each_limit_can_be_changed(name, needed, make):
    make(Limits(**{name: needed}))
    with pytest.raises(berge.BergeError, match=f"beyond the limit {name}={needed - 1};"):
        make(Limits(**{name: needed - 1}))


def test_a_limit_can_be_raised_for_one_model_alone():
    roomy = row(Limits(repeats=10_001))
    assert berge.Regular(roomy, "0{0,10001}").cost([0] * 6) == 0
    with pytest.raises(ModelError, match="repeats=10000"):
        berge.Regular(row(None), "0{0,10001}")


CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
import berge
x = berge.Model().variables("x", 60, 2)
many = berge.Model().variables("x", 2, 20_000)
few = berge.Model().variables("x", 2, 100)
for bomb in sys.argv[1:]:
    try:
        eval(bomb)
    except berge.BergeError as error:
        print(str(error).partition("beyond the limit ")[2].partition("=")[0])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_bombs_are_refused_within_a_gigabyte(tmp_path):
    packer = zlib.compressobj(wbits=31)
    scope = " ".join(map(str, range(60)))
    files = {
        "a.wcsp": f"p {10**12} 2 0 9",
        "a.uai": f"MARKOV {10**12}",
        "a.cnf": f"p cnf {10**12} 0",
        "a.opb": f"* #variable= {10**12}",
        "a.qpbo": f"{10**12} 0",
        "b.uai": f"MARKOV 60 {'2 ' * 60} 1 60 {scope} {2**60} 1",
        "b.cfn": f"{{{{p <9}} {{{'2 ' * 60}}} {{{{[{scope}] [1]}}}}}}",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "c.wcsp.gz").write_bytes((packer.compress(b"0 " * 2**22) + packer.flush()) * 999)
    bombs = {f"berge.read('{name}')": "variables" if "a." in name else "cells" for name in files}
    bombs |= {
        "berge.read('c.wcsp.gz')": "size",
        "berge.Model().variables('x', (10**6, 10**6), 2)": "variables",
        "berge.Model().variable('x', 10**9)": "domain",
        "list(berge.AllDifferent(berge.Model().variables('x', 9999, 2)).decompose())": "pairs",
        "berge.Table(x, lambda *values: 0)": "cells",
        "berge.Regular(x, '(((0|1){999}){999}){999}')": "pattern",
        "berge.Regular(many, ' '.join(f'[^{v}]' for v in range(20_000)))": "pattern",
        "berge.Regular(few, ' '.join(map(str, range(100))) + ' .?' * 500)": "pattern",
    }
    ran = subprocess.run(
        [sys.executable, "-c", CAPPED, *bombs],
        cwd=tmp_path,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert (ran.stdout.splitlines(), ran.stderr) == (list(bombs.values()), "")


CAPPED_SOLVE = """
import math, resource
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
import berge
model = berge.Model()
{}
model.add(berge.Regular(x, ".* 1 1 .*"))
model.add(berge.Linear(x, 1, ">=", 3))
model.add(x[0])
print(model.solve(node_limit=1).bound)
"""
AWKWARD_GUESTS = {
    "a permutation of many values": """
x = model.variables("x", 4, 30_000)
model.add(berge.Table(x[:2], {(a, a ^ 1): 0 for a in range(30_000)}, math.inf))
""",
    "many pairs that lie far apart": """
x = model.variables("x", 20_000, 2)
for i in range(10_000):
    model.add(berge.Table([x[i], x[-1 - i]], [[0, 1], [1, 0]]))
""",
}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.parametrize("name", AWKWARD_GUESTS)
def test_rules_on_a_sequence_take_no_quadratic_memory(name):
    ran = subprocess.run(
        [sys.executable, "-c", CAPPED_SOLVE.format(AWKWARD_GUESTS[name])],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
    )
    assert (ran.stdout, ran.stderr) == ("0\n", "")


HUGE = [2**57, 2**59 - 1, 2**61, 2**62 + 1, 2**63 - 2, 2**63 - 1, 2**63, 2**64 + 3, 10**400]


@pytest.mark.parametrize("kind", SAMPLES, ids=lambda kind: kind.__name__)
def test_a_huge_weight_gives_the_optimum_or_an_error(kind):
    for seed, weight in enumerate([*HUGE, Fraction(2**62 + 1, 100)]):
        rng = random.Random(seed)
        model = berge.Model(maximize=rng.random() < 0.3)
        scope = list(model.variables("x", 4, 3))
        try:
            for x in scope:
                model.add(berge.Table([x], [rng.choice([0, 1, math.inf]) for _ in range(2)] + [2]))
            model.add(SAMPLES[kind](rng, scope, weight))
            cost = model.solve().cost
        except ModelError as error:
            assert "bits" in str(error)
        else:
            assert cost == optimum(model)[0]


@given(seeds)
def test_huge_costs_in_a_file_give_the_optimum_or_an_error(rng):
    costs = [[rng.choice([1, *HUGE[:-1]]) for _ in range(2)] for _ in range(3)]
    top, least = rng.choice([*HUGE, 2**66]), sum(map(min, costs))
    unary = "".join(f" 1 {i} {a} 1 1 {b}" for i, (a, b) in enumerate(costs))
    clauses = "".join(f"{a} {i} 0 {b} -{i} 0\n" for i, (a, b) in enumerate(costs, 1))
    terms = "".join(f"+{a} x{i} +{b} ~x{i} " for i, (a, b) in enumerate(costs))
    tables = "".join(f"{{[{i}] [{a} {b}]}}" for i, (a, b) in enumerate(costs))
    for suffix, text, bound in [
        ("wcsp", f"p 3 2 3 {top} 2 2 2{unary}", top),
        ("wcnf", f"p wcnf 3 6 {top}\n{clauses}", top),
        ("cfn", f"{{{{p <{top}}} {{2 2 2}} {{{tables}}}}}", top),
        ("opb", f"min: {terms};", math.inf),
    ]:
        try:
            cost = parse(suffix, text).solve().cost
        except berge.BergeError as error:
            assert any(word in str(error) for word in ("bits", "digits", "a bound such as"))
        else:
            assert cost == (least if least < bound else None), suffix


def test_a_huge_exponent_is_not_written_out():
    with pytest.raises(ModelError, match="64 bits"):
        berge.Model(cutoff=Decimal("1e999999999"))


def test_a_long_sum_and_a_deep_one():
    model = berge.Model()
    x = model.variables("x", 3000, 2)
    deep = x[0]
    for each in x[1:]:
        deep = each - (-deep)
    model.add(deep >= 2999)
    model.add(sum(x))
    assert model.solve().cost == 2999


def test_comparisons_within_comparisons_get_a_short_message():
    model = berge.Model()
    rule = x = model.variable("x", 2)
    for _ in range(5000):
        rule = rule + x >= 1
    with pytest.raises(ModelError, match=r"^.{,200} is nested too deep"):
        model.add(rule)


def test_deep_patterns_and_grammars():
    deep = Automaton.from_pattern("(" * 5000 + "0" + ")+" * 5000, 2, limits=Limits(nesting=5000))
    assert (deep.cost([0, 0]), deep.cost([1])) == (0, math.inf)
    rules = [(f"N{i}", [f"N{i + 1}"]) for i in range(3000)] + [("N3000", [0, 1], 5)]
    assert berge.Grammar(row(None, 2), rules).cost([0, 1]) == 5


def test_the_deepest_problems_that_a_limit_can_allow():
    depth = 80
    with pytest.raises(ModelError, match=f"at most {depth}"):
        Limits(depth=depth + 1)
    assert nested(Limits(depth=depth), depth).solve().solution == {"x": 1}
    wcsp = "p 1 2 1 9 2 1 0 -1 wcsp 0 9 0 0\n" * depth + "p 1 2 1 9 2 1 0 0 1 0 9"
    assert parse("wcsp", wcsp, depth=depth).solve().solution == {"x0": 1}
    cfn = "{problem {name p mustbe <9} variables {x [a b]} functions {{scope [x] costs [9 0]}}}"
    for level in range(depth):
        cfn = (
            f"{{problem {{name p mustbe <9}} variables {{x [a{level} b]}} functions {{{{scope [x] "
            f"type cfnconstraint params {{cfn {cfn} lb 0 ub 9 duplicatehard 0 strongduality 0"
            "}}}}"
        )
    assert parse("cfn", cfn, depth=depth).solve().solution == {"x": "b"}


@pytest.mark.parametrize("depth", [300, 100_000])
def test_deep_json_and_xml_are_refused(depth):
    field = ', "written by berge": {"values": {"n": ' + "[" * depth + "]" * depth + "}}}"
    with pytest.raises(berge.FormatError, match="damaged"):
        parse("cfn", SPECIMENS["cfn"][:-2] + field)
    with pytest.raises(berge.FormatError, match="line 1"):
        parse("cfn", "[" * depth)
    with pytest.raises(berge.FormatError, match="nesting=200"):
        meaning("xml", b"<a>" * depth)


def test_a_word_is_sought_in_a_range_without_a_scan():
    domain = berge.Model(limits=Limits(domain=2**30, values=2**30)).variable("x", 2**30).domain
    sought = ["1", None, 0.5, math.nan, math.inf, (1,), 2.0, True, Fraction(4), Decimal(5)]
    assert [domain.find(value) for value in sought] == [*[None] * 6, 2, 1, 4, 5]
