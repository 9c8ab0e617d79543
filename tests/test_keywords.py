"""Every keyword, in both formats, against its formula over all assignments."""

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


@pytest.mark.skipif("cfn" not in berge.formats.reading.READERS, reason="no reader")
@pytest.mark.parametrize("word", [word for word in GENERATORS if word not in WCSP_ONLY])
@few
@given(rng=seeds)
def test_a_keyword_of_cfn_costs_what_its_formula_says(word, rng):
    style = CfnStyle(rng, word)
    check(rng, word, style.text, "cfn", 10**style.digits)
