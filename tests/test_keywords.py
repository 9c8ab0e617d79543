"""Every keyword, in both formats, against its formula over all assignments."""

import contextlib
import csv
import io
import itertools
import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from keywords import GENERATORS, TOP, WCSP_ONLY, Cost, Draw, Only, Var
from networks import seeds
from oracle import assert_solves, totals

import berge
from berge.formats.keywords import KEYWORDS

FORMATS = ["wcsp", "cfn"]
few = settings(max_examples=max(6, settings().max_examples // 10))


def parse(text, format="wcsp"):
    return berge.read(io.BytesIO(text.encode()), format=format)


def wcsp_tokens(item, scope, counted=True):
    match item:
        case Only():
            return wcsp_tokens(item.wcsp, scope, counted)
        case dict():
            return wcsp_tokens(tuple(item.values()), scope)
        case list() | tuple():
            count = [len(item)] if counted and isinstance(item, list) else []
            return count + [token for each in item for token in wcsp_tokens(each, scope)]
        case Cost():
            return [min(item.units, TOP)]
        case Var():
            return [scope[item.place]]
    return [item]


def wcsp_text(word, parameters, sizes, scope):
    function = [len(scope), *scope, -1, word, *wcsp_tokens(parameters, scope, counted=False)]
    lines = [["test", len(sizes), 9, 1, TOP], sizes, function]
    return "\n".join(" ".join(map(str, line)) for line in lines)


class CfnStyle:
    def __init__(self, rng, word):
        self.rng, self.tagged, self.digits = rng, rng.random() < 0.5, rng.choice([0, 2])
        self.sign = rng.choice([1, -1])
        # These two compare values by name, so only for the others may the names be shuffled.
        self.shuffles = word not in ("alldiff", "gcc")

    def text(self, word, parameters, sizes, scope):
        domains = [f"n{i} {self.domain(size)}" for i, size in enumerate(sizes)]
        bound = "<>"[self.sign < 0] + self.written(Cost(10**6), scope)
        problem = {
            "problem": {"name": "test", "mustbe": bound},
            "variables": domains,
            "functions": [{"scope": scope, "type": word, "params": parameters}],
        }
        return self.written(problem, scope)

    def domain(self, size):
        if self.rng.random() < 0.5:
            return size
        names = self.rng.sample(range(7), size) if self.shuffles else range(size)
        return "[" + " ".join(f"v{name}" for name in names) + "]"

    def written(self, item, scope):
        match item:
            case Only():
                return self.written(item.cfn, scope)
            case dict():
                tags = [f'"{name}": ' * self.tagged for name in item]
                fields = [self.written(each, scope) for each in item.values()]
                return "{" + ",\n".join(map(str.__add__, tags, fields)) + "}"
            case list() | tuple():
                return "[" + ", ".join(self.written(each, scope) for each in item) + "]"
            case Cost(math.inf):
                return "inf"
            case Cost():
                return f"{Decimal(self.sign * item.units).scaleb(-self.digits):f}"
            case Var():
                return self.rng.choice(["n", ""]) + str(scope[item.place])
        return str(item)


def check(rng, word, write, format, unit=1):
    """One random function costs what its formula says, by its meaning and by its decomposition."""
    generator, arities = GENERATORS[word]
    arity = rng.choice(arities)
    sizes = rng.choices([2, 3, 4, 7] if arity == 2 else [1, 2, 3, 3, 3, 4], k=max(arity, 3))
    scope = rng.sample(range(len(sizes)), arity)
    parameters, formula = generator(Draw(rng, [sizes[i] for i in scope], unit))
    model = parse(write(word, parameters, sizes, scope), format)

    indices = itertools.product(*map(range, sizes))
    expected = [formula(tuple(each[i] for i in scope)) for each in indices]
    expected = [cost if cost == math.inf else Fraction(cost, unit) for cost in expected]
    assert list(totals(model).values()) == expected

    berge.check_decomposition(model.network().functions[0], samples=12, seed=rng.randrange(99))
    for x in model.scope:
        model.add(berge.Table([x], [rng.randrange(6) for _ in x.domain]))
    assert_solves(model, globals=rng.choice(["decomposed", "monolithic"]))


def test_every_keyword_has_a_generator():
    # Nested problems have their own tests.
    assert GENERATORS.keys() == KEYWORDS.keys() - {"wcsp", "cfnconstraint"}


@pytest.mark.parametrize("word", GENERATORS)
@few
@given(rng=seeds)
def test_a_keyword_of_wcsp_costs_what_its_formula_says(word, rng):
    check(rng, word, wcsp_text, "wcsp")


@pytest.mark.parametrize("word", [word for word in GENERATORS if word not in WCSP_ONLY])
@few
@given(rng=seeds)
def test_a_keyword_of_cfn_costs_what_its_formula_says(word, rng):
    style = CfnStyle(rng, word)
    check(rng, word, style.text, "cfn", 10**style.digits)


HEAD = "test 3 3 1 100\n2 3 3\n"
INNER = "1 0 -1 wcsp 0 9 0 0 inner 1 2 1 9 2\n"


@pytest.mark.parametrize(
    ("function", "line", "cause"),
    [
        ("1 0 -1 cfnconstraint", 3, "not a keyword of this format"),
        ("3 0 1 2 -1 >= 0 0", 3, "takes 2 variables, not 3"),
        ("2 0 1 -1 disj 1 1\n-5", 4, r"a cost \(0 or more\), found '-5'"),
        ("2 0 1 -1 disj 1 1.5 2", 3, r"a duration \(a whole number\), found '1.5'"),
        ("2 0 1 -1 salldiff\nval 1", 4, r"a metric \(var, dec, decbi\), found 'val'"),
        ("2 0 1 -1 salldiffkp hard 99", 3, "this keyword is hard"),
        ("2 0 1 -1 wsum lin 1 = 2", 3, "a comparator .*, found '='"),
        ("0 -1 wvarsum lin 1 ==", 3, "at least 1 variable"),
        ("3 0 1 2 -1 wsame lin 1", 3, "an even number of variables, not 3"),
        ("2 0 1 -1 ssame 1 2 0 0 1", 3, "lists have 2 and 0 variables"),
        ("2 0 1 -1 ssame 1 1 1 0 0", 3, "each variable of the scope once"),
        ("2 0 1 -1 knapsackv 1 1\n2 0 1", 4, "x2, which is not in the scope"),
        ("2 0 1 -1 max 0 1\n3 0 1", 4, r"a variable \(from 0 to 2\)"),
        ("2 0 1 -1 clique 2 1 0 1 0", 3, "right-hand side of a clique"),
        ("2 0 1 -1 sgcc dec 1 2\n0 0 1\n0 1 2", 5, "list a value twice"),
        ("2 0 1 -1 wamong lin 1 1 -1 0 1", 3, "a value"),
        (f"2 0 1 -1 wamong lin 1 {10**15} 0", 3, "the file ends before a value"),
        ("2 0 1 -1 gcc 1\n0 0 1", 3, "must end on the keyword's line"),
        ("2 0 1 -1 MST", 3, "x1 has the value 2"),
        ("2 0 1 -1 sregular var 1 2 1 0 1\n2 0", 4, r"a state \(from 0 to 1\)"),
        ("2 0 1 -1 sgrammar var 1 2 2 0 1\n4 0 0", 4, "the type of a rule"),
        ("2 0 1 -1 sgrammar var 1 2 2 0 1\n1 0 1 2", 4, r"a non-terminal \(from 0 to 1\)"),
        ("1 0 -1 wcsp 0 9 0 1", 3, "strong duality are not supported"),
        (
            "1 0 -1 wcsp 0 9 0 0\ninner 1 3 0 9\n3",
            5,
            r"domain sizes \[3\], but the scope has \[2\]",
        ),
        (INNER * 500, 53, "limit depth=50"),
    ],
    ids=lambda item: str(item)[:30],
)
def test_malformed_parameters_of_wcsp_are_refused(function, line, cause):
    with pytest.raises(berge.FormatError, match=cause) as refusal:
        parse(HEAD + function)
    assert refusal.value.line == line


def cfn_text(word, parameters, bound="<9", variables="a 2 b 2"):
    function = f"{{scope [a b] type {word}\nparams {parameters}}}"
    header = f"problem {{name test mustbe {bound}}} variables {{{variables}}}"
    return f"{{{header}\nfunctions {{{function}}}}}"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (cfn_text("salldiff", "{cost 1 metric var}"), "the field metric, found 'cost'"),
        (cfn_text("salldiff", "{metric var cost 1 2}"), "closes the parameters of salldiff"),
        (cfn_text("salldiff", "{metric var cost -1}"), r"a cost \(0 or more\), found -1"),
        (cfn_text("salldiff", "{metric var cost 1}", ">0"), "negative penalties, not 1"),
        (cfn_text("knapsack", "{capacity 1 weights [1]}"), r"a weight \(a whole number\)"),
        (cfn_text("knapsack", "{capacity 1 weights [1 1 1]}"), "the weights of the 2 variables"),
        (cfn_text("knapsack", f"{{capacity {2**70} weights [1 1]}}"), "at most 62 bits"),
        (cfn_text("gcc", "{bounds [0 0 1] deltacosts []}"), "opens one of the bounded values"),
        (cfn_text("gcc", "{bounds [] deltacosts [[0 inf]]}"), "must be finite"),
    ],
    ids=lambda item: item[-30:],
)
def test_malformed_parameters_of_cfn_are_refused(text, cause):
    with pytest.raises(berge.FormatError, match=cause) as refusal:
        parse(text, "cfn")
    assert refusal.value.line == 3


@given(seeds)
def test_damaged_parameters_are_read_or_refused(rng):
    word = rng.choice(list(GENERATORS))
    generator, arities = GENERATORS[word]
    scope, format = list(range(rng.choice(arities))), rng.choice(FORMATS)
    parameters, _ = generator(Draw(rng, [3] * len(scope), 1))
    write = wcsp_text if format == "wcsp" else CfnStyle(rng, word).text
    head, keyword, tail = write(word, parameters, [3] * 4, scope).rpartition(word)
    tokens = tail.split(" ")
    tokens[rng.randrange(len(tokens))] = rng.choice(
        ["", "-1", "0", "1 1", "x", "inf", "0.5", "[", "]", str(2**31), str(2**61), str(2**70)]
    )
    with contextlib.suppress(berge.BergeError):
        assert_solves(parse(f"{head}{keyword} {' '.join(tokens)}", format))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", " 0\n", " 0 and the rest 7\n"])
def test_alldiff_ends_with_its_line(end):
    model = parse(f"test 2 2 2 9\n2 2\n2 0 1 -1 alldiff 0{end}1 0 0 1 1 5")
    assert list(totals(model).values()) == [math.inf, 0, 5, math.inf]


@pytest.mark.parametrize(
    ("word", "parameters", "solutions"),
    [
        ("alldiff", "{exceptedvalues [] deltacosts []}", "pq qp"),
        ("alldiff", "{exceptedvalues [0] deltacosts []}", "pp pq qp"),
        ("gcc", "{bounds [[1 2 2]] deltacosts []}", "qq"),
        ("salldiff", "{metric var cost inf}", "pp qq"),
    ],
)
def test_only_alldiff_and_gcc_compare_values_by_name(word, parameters, solutions):
    model = parse(cfn_text(word, parameters, variables="a [p q] b [q p]"), "cfn")
    found = ["".join(values) for values, total in totals(model).items() if total == 0]
    assert sorted(found) == solutions.split()


def test_interval_variables_with_thousands_of_values_are_solved():
    unary = "1 0 9 1 0 0\n1 2 9 1 49999 0\n"
    functions = "2 1 0 -1 >= 30000 9\n2 1 2 -1 <= -20004 3\n2 0 1 -1 disj 29998 5 7"
    result = parse(f"test 3 50000 5 99\n-50000 -50000 -50000\n{unary}{functions}").solve()
    assert (result.status, result.cost) == ("optimal", 5)


def assert_expected(path, expected):
    result = berge.read(path).solve(time_limit=120)
    if expected == "infeasible":
        assert result.status == "infeasible", path.name
    else:
        assert (result.status, Decimal(str(result.cost))) == ("optimal", Decimal(expected)), path


def optima(folder):
    with (folder / "expected.tsv").open() as table:
        return {row["file"]: row["optimum"] for row in csv.DictReader(table, delimiter="\t")}


@pytest.mark.parametrize("suffix", [f".{format}" for format in FORMATS])
def test_the_keyword_files_of_the_corpus_give_their_answers(corpus, suffix):
    files = {name: best for name, best in optima(corpus / "keywords").items() if suffix in name}
    assert len(files) > 100
    for name, best in files.items():
        assert_expected(corpus / "keywords" / name, best)


@pytest.mark.parametrize(
    "name", ["10_1", "B1-LU04-dec", "golomb4", "golomb4-salldiff", "latin4", "magic4", "sudoku"]
)
def test_the_classic_files_with_keywords_are_proved(corpus, name):
    (path,) = (corpus / "classic").glob(f"{name}.wcsp*")
    assert_expected(path, optima(path.parent)[path.name])
