"""The readers of .cfn, .uai, .LG, .cnf, .wcnf, .opb, .wbo and .qpbo."""

import gzip
import io
import itertools
import math
from decimal import ROUND_DOWN, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from networks import seeds
from oracle import totals

import berge
from berge import Limits, _kernel
from berge.formats import Deadline, TimeUp, read

INF = math.inf
CFN = """# a comment
{"problem": {"name": "shop", "mustbe": ">-20.0"},
 "variables": {"size": ["small", "big"], "count": 2,},
 "functions": { // another
   "again": {"scope": ["count"], "costs": "gain"},
   "gain": {"scope": ["size"], "costs": [0.5, 3e0]},
   "pair": {"scope": [0, "count"], "defaultcost": -1, "costs": ["big", 0, 1.29, 1, "v1", "inf"]}}}
"""
TAGLESS = "{{p <-0.5} {[a b] -2}\n{{[0] [-1 0]} {[1 0] inf [0 a -.5 v1 b 2.]} {[] [-3]}}}"
UAI = "MARKOV\n2\n2 2\n2\n1 0\n2 0 1\n\n2\n1 0.5\n4\n1 0 2.5e-1 1e-400\n"
LN2 = math.log(2)
FILES = [
    ("cfn", CFN, [0, 2.5, 4.7, INF]),
    ("cfn", TAGLESS, [-4.5, INF, INF, -1]),
    ("uai", UAI, [0, INF, 3 * LN2, LN2 + 400 * math.log(10)]),
    ("LG", "MARKOV 2 2 2\n2 2 1 0 0\n4 1.5 -inf -2 -1e300\n1 1", [-2.5, 1, INF, INF]),
    ("cnf", "c one\np cnf 2 4\n1 2 0\nc two\n-1\n-1 0 2 -2 0\n0\n%\n0\n", [2, 1, 2, 2]),
    ("wcnf", "p wcnf 1 3 \n3 1 0\n0 1 0\n5 -2 0\n", [3, 8, 0, 5]),
    ("wcnf", "p wcnf 2 3 8\n3 1 0\n8 -1 2 0\n5 -2 0\n", [3, INF, INF, 5]),
    ("wcnf", f"p wcnf 2 2 {2**64 - 1}\n{2**64 - 1} 1 2 0\n4 -1 0\n", [INF, 0, 4, 4]),
    ("wcnf", "c new\nh 1 2 0\n4 -1 0\nc end", [INF, 0, 4, 4]),
    ("opb", "* #variable= 2 #constraint= 1\nmin:2 x2 -3 x1 ~x2 +5;\nx1+ x2>=1;\n", [INF, 7, 2, 7]),
    ("opb", "max: a -b +9 a ~a ;\n1 a +1 ~b +1 a != 0 ;", [0, INF, 1, 0]),
    ("wbo", "soft: 7 ;\n[4] 1 a +1 b = 1;\n[3] -9 a >= -1;\n[0] 1 a >= 5;", [4, 0, 3, INF]),
    ("qpbo", "2 3\n1 1 1.5\n1 2 -2\n2 1 1e-1\n", [0, 0, 1.5, -2.3]),
    ("qpbo", "-2 -2\n1 1 1\n1 2 3\n", [7, -5, -7, 5]),
]  # fmt: skip
every_file = pytest.mark.parametrize(("suffix", "text", "costs"), FILES, ids=[f[0] for f in FILES])


def parse(suffix, text, **options):
    content = text if isinstance(text, bytes) else text.encode()
    return read(io.BytesIO(content), format=suffix, **options)


def costs_of(model):
    return [float(model.evaluate(values).cost) for values in totals(model)]


@every_file
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: text.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").replace(" ", "\t").encode("utf-16"),
        lambda text: gzip.compress(text.rstrip().encode()),
    ],
    ids=["plain", "windows", "utf-16", "gzip"],
)
def test_every_assignment_has_its_cost(suffix, text, costs, save):
    assert costs_of(parse(suffix, save(text))) == pytest.approx(costs, abs=2e-7)


@every_file
@given(rng=seeds)
def test_a_damaged_file_is_read_or_refused(suffix, text, costs, rng):
    start = rng.randrange(len(text))
    patch = rng.choice(["", "0", "-", " ", "\n", "é", "²", "]", "[", ";", "9" * 30, "inf", "\0"])
    damaged = text[:start] + patch + text[start + rng.choice([0, 1, 3, 999]) :]
    try:
        model = parse(suffix, damaged, limits=Limits(variables=99, values=999))
    except berge.FormatError as error:
        assert error.line is None or 1 <= error.line <= damaged.count("\n") + 1
    else:
        model.evaluate([x.domain[0] for x in model.scope])


def cfn(functions, variables="x 2 y [a b]"):
    return f"{{problem {{name p mustbe <9}}\nvariables {{{variables}}}\nfunctions {{{functions}}}}}"


@pytest.mark.parametrize(
    ("suffix", "text", "line", "cause"),
    [
        *((suffix, " \n", None, "empty") for suffix in ("cfn", "uai", "cnf", "opb", "qpbo")),
        ("cfn", "{problem {name p mustbe 9}", 1, "a bound such as"),
        ("cfn", cfn("", "x 2 x 3"), 2, "another has this name"),
        ("cfn", cfn("", "x [a 1b]"), 2, "cannot start with a digit"),
        ("cfn", cfn("", 'x ["a",\n"pale blue"]'), 3, "'pale blue' would be several"),
        ("cfn", cfn("", '"day 1": 3'), 2, "'day 1' would be several"),
        ("cfn", cfn("", '"x[a]": 3'), 2, "or a bracket"),
        ("cfn", cfn('"my rule": {scope [] costs [1]}'), 3, "'my rule' would be several"),
        ("cfn", "{{p <9} {2} {{[0] [1 2]}}\n{[0] [3 4]}}}", 2, "stands after"),
        ("cfn", '{"functions": {}, "problem": {}}', 1, "in the order problem, variables"),
        ("cfn", '{"problem": {"mustbe": "<9", "name": "p"}}', 1, "in a fixed order"),
        ("cfn", cfn("", "x 0"), 2, "empty"),
        ("cfn", cfn("", f"x {10**12}"), 2, "limit values"),
        ("cfn", cfn("f {scope [z] costs [1 2]}"), 3, "found 'z', in function f"),
        ("cfn", cfn("{scope [x x] costs [1 2 3 4]}"), 3, "twice"),
        ("cfn", cfn("{scope [x] costs [1 2 3]}"), 3, "3 costs"),
        ("cfn", cfn("{scope [x] costs [1\n-inf]}"), 4, "found '-inf'"),
        ("cfn", cfn("{scope [x] costs [1 1e19]}"), 3, "64 bits"),
        ("cfn", cfn("{scope [x y] costs [[1 2] [3 4]]}"), 3, "flat list"),
        ("cfn", cfn("{scope [y] defaultcost 0 costs [a 1\nc 1]}"), 4, "a value of y"),
        ("cfn", cfn("{scope [y] defaultcost 0 costs [a 1\n0 2]}"), 4, "listed already"),
        ("cfn", cfn("{scope [y] defaultcost 0 costs [a 1 b]}"), 3, "takes 2 items"),
        ("cfn", cfn("{scope [x] costs g}"), 3, "no function named 'g'"),
        ("cfn", cfn("{scope [x y] costs g} g {scope [x] costs [1 2]}"), 3, "sizes"),
        ("cfn", cfn("{scope [x] costs [1 2]}}\n{scope [x] costs [1 2]}"), 4, "stands after"),
        ("cfn", cfn("{scope [x] costs [1 2]}")[:-2], 3, "ends before"),
        ("uai", "FACTORS 1 2 0", 1, "MARKOV or BAYES"),
        ("uai", f"MARKOV {10**12}", 1, "limit variables"),
        ("uai", UAI.replace("4\n", "3\n"), 10, "3 entries"),
        ("uai", UAI.replace("0.5", "-0.5"), 9, "a potential"),
        ("uai", UAI.replace("0.5", "0,5"), 9, "found '0,5'"),
        ("uai", UAI.replace(" 1e-400", ""), 11, "ends before"),
        ("uai", UAI + "7", 12, "after the 2 factors"),
        ("LG", "MARKOV 1 1 1 1 0 1\n1e30", 2, "64 bits"),
        ("cnf", "p cnf 2 2\n1 0\n", 2, "1 of its 2 clauses"),
        ("cnf", "p cnf 2 1\n1 0\n2 0", 3, "after the 1 clauses"),
        ("cnf", "p cnf 2\n1 0", 1, "p cnf n m"),
        ("wcnf", "h 1 0\n3 1 2", 2, "the 0 that closes"),
        ("wcnf", "h 1\nh 2 0", 2, "a literal"),
        ("wcnf", "1.5 1 0", 1, "a weight"),
        ("wcnf", f"{2**64} 1 0", 1, "64 bits"),
        ("wcnf", f"h {10**12} 0", 1, "limit variables"),
        ("opb", "min: 1 a;\n1.5 a >= 1;", 2, "whole number"),
        ("opb", "1 a b >= 1;", 1, "exactly one variable"),
        ("opb", "1 a >= 1;\n1 a >= 1", 2, "ends before ';'"),
        ("opb", "1 a >= 1;\nmin: 1 a;", 2, "comes first"),
        ("opb", "* #variable= 1 #constraint= 2\n1 x1 >= 1;", 2, "1 of its 2"),
        ("opb", f"* #variable= {10**12}", 1, "limit variables"),
        ("qpbo", "2 1\n0 1 5", 2, "from 1 to 2"),
        ("qpbo", "2 2\n1 1 5\n1 2 x", 3, "a weight"),
        ("qpbo", "2 2\n1 1 5\n1 2", 3, "ends before"),
    ],
)
def test_a_fault_is_refused_with_its_line(suffix, text, line, cause):
    with pytest.raises(berge.FormatError) as refusal:
        parse(suffix, text)
    assert cause in refusal.value.cause
    assert refusal.value.line == line


@every_file
def test_reading_minds_the_deadline(suffix, text, costs):
    with pytest.raises(TimeUp):
        parse(suffix, text, deadline=Deadline(0))


@pytest.mark.parametrize(
    ("evidence", "allowed"),
    [
        ("1 0 1", [2, 3]),
        ("1\n1 1 0", [0, 2]),
        ("2 0 1 1 1", [3]),
        ("0", [0, 2, 3]),
        pytest.param("", [0, 2, 3], marks=pytest.mark.filterwarnings("ignore:.*is empty")),
    ],
)
def test_evidence_beside_the_file_is_applied(tmp_path, evidence, allowed):
    (tmp_path / "a.uai.gz").write_bytes(gzip.compress(UAI.encode()))
    (tmp_path / "a.uai.evid").write_text(evidence)
    costs = costs_of(read(tmp_path / "a.uai.gz"))
    assert list(itertools.compress(range(4), map(math.isfinite, costs))) == allowed


@pytest.mark.parametrize("evidence", ["2 0 1", "2 1 0 1 1 0 0 0", "1 0 2", "1 2 0", "2 0 0 0 1"])
def test_faulty_evidence_is_refused(tmp_path, evidence):
    (tmp_path / "a.uai").write_text(UAI)
    (tmp_path / "a.uai.evid").write_text(evidence)
    with pytest.raises(berge.FormatError, match=r"a\.uai\.evid, line 1"):
        read(tmp_path / "a.uai")


def test_a_bayes_row_that_is_no_distribution_stands_with_a_warning():
    with pytest.warns(UserWarning, match="factor 0 does not add up to 1"):
        assert costs_of(parse("uai", "BAYES 1 2 1 1 0 2 1 1")) == [0, 0]


@pytest.mark.parametrize(
    ("suffix", "text", "doubt"),
    [("cnf", "1 -2 0\n2 1 0", "no line 'p cnf n m'"), ("opb", "min: x1-x2;", "'x1-x2' is read as")],
)
def test_what_may_be_meant_otherwise_gets_a_warning(suffix, text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        parse(suffix, text)


def test_a_comment_starts_its_line():
    model = parse("cfn", " \t# one\r" + cfn("f#1 {scope [x] costs [1 2]} // two\n\t# three\n#\n"))
    assert [name for name, _ in model.functions] == ["f#1"]


def test_a_long_list_of_parameters_minds_the_deadline():
    class Counting(Deadline):
        looks = 0

        def check(self):
            self.looks += 1

    files = {
        "wcsp": "p 1 2 1 9 2 1 0 -1 samong var 1 0 1 51200" + " 1" * 51200,
        "cfn": "{{p <9} {2} {{[0] samong [var 1 0 1 [" + " 1" * 100 + "]]}}}",
    }
    for suffix, text in files.items():
        parse(suffix, text, deadline=(deadline := Counting()))
        assert deadline.looks > 100


def test_a_scope_may_touch_the_mark_of_a_keyword():
    assert costs_of(parse("wcsp", "p 2 2 1 9 2 2 2 0 1-1 knapsack 2 1 1")) == [INF, INF, INF, 0]


@given(
    st.from_regex(r"[-+]?[0-9]{1,22}(\.[0-9]{0,5})?(e-?[0-9])?", fullmatch=True), st.integers(0, 9)
)
def test_decimals_are_parsed_exactly(text, digits):
    units = int(Decimal(text).scaleb(digits).to_integral_value(ROUND_DOWN))
    expected = units if abs(units) < 2**63 - 1 else _kernel.WORD
    assert _kernel.fixed_point(text.encode(), digits).tolist() == [expected]
    assert _kernel.reals(text.encode(), False)[0] == pytest.approx(float(text), rel=1e-14)
