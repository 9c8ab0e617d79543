"""Linear constraints on 0/1 variables, in .opb and .wbo."""

import re

from berge.core.costs import FORBIDDEN
from berge.core.errors import FormatError
from berge.core.variables import Domain, Variable
from berge.formats.building import Cubes
from berge.formats.source import Source
from berge.formats.tokens import quoted
from berge.functions.linear import Linear
from berge.functions.linear_goal import Goal, read_goal
from berge.functions.linear_terms import Row, Terms
from berge.model import Model

_Term = tuple[int, list[tuple[Variable, int]]]
"""A coefficient, and the value that each variable must take for it to count."""

_HEADER = re.compile(rb"(?:\s*+\*[^\r\n]*)*+")
_TOKEN = re.compile(
    rb"(?:min|max|soft)[ \t]*:|[<>!]?=|[-+;\[\]<>]"
    rb"|[0-9][^\s;\]<>=!+-]*|[^\s;<>=!+]+|\S"
)
_NAME = re.compile(r"~?[^\W0-9]")
_GLUED = re.compile(r"x[0-9]+[-*]")
_COMPARATORS = {">=": ">=", "<=": "<=", "=": "==", "!=": "!=", ">": ">", "<": "<"}
_BOOLEAN = Domain(2)


def read_opb(source: Source) -> Model:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.model = Model(source.title, limits=source.limits)
        self.variables: dict[str, Variable] = {}
        self.goals: dict[tuple[str, int, int | None], Goal] = {}
        self.terms: dict[tuple[Row, ...], Terms] = {}
        self.tokens = _TOKEN.finditer(source.blanked(b"*").text)
        self.token, self.offset = "", 0
        """The token that comes next, or "" at the end of the file."""

    def read(self) -> Model:
        variables = self._announced(b"variable")
        self._advance()
        if not self.token and not (variables and b"#constraint= 0" in self.source.text):
            raise self.source.error_at_end("it has no objective and no constraint")
        for number in range(1, variables + 1):
            self._variable(f"x{number}")
        if self.token.endswith(":"):
            self._objective()
        done, announced = 0, self._announced(b"constraint")
        while self.token:
            self._constraint(f"c{done}")
            done += 1
        if done < announced:
            raise self._error(f"the file ends after {done} of its {announced} constraints")
        if glued := next(filter(_GLUED.match, self.variables), None):
            self.source.warn(f"{quoted(glued)} is read as one name; spaces must separate terms")
        return self.model

    def _announced(self, what: bytes) -> int:
        header = _HEADER.match(self.source.text)
        found = header and re.search(rb"#%s=\s*([0-9]{1,100})" % what, header[0])
        if found and what == b"variable" and int(found[1]) > self.source.limits.variables:
            raise self.source.error(found.start(), self.source.limits.refusal("variables"))
        return int(found[1]) if found else 0

    def _objective(self) -> None:
        sense = self.token[:-1].rstrip()
        if sense not in ("min", "max", "soft"):
            raise self._unexpected("min:, max: or soft:")
        self._advance()
        if sense == "soft":
            self.model.cutoff = None if self.token == ";" else self._integer("the upper bound")
        else:
            self.model.maximize, cubes = sense == "max", Cubes()
            for coefficient, literals in self._terms():
                if abs(coefficient) >= FORBIDDEN:
                    raise self._error(f"the coefficient {coefficient} does not fit in 64 bits")
                values = dict(literals)
                if len(values) == len(set(literals)):  # else the product holds x and ~x
                    table = cubes.table(tuple(values), tuple(values.values()), coefficient)
                    self.model.add(table, "objective")
        self._expect(";")

    def _constraint(self, name: str) -> None:
        weight = None
        if self.token == "[":
            self._advance()
            weight = self._integer("a weight")
            if not 0 <= weight < FORBIDDEN:
                raise self._error(f"a weight must be 0 or more and fit in 64 bits, not {weight}")
            self._expect("]")
        rows: dict[Variable, list[int]] = {}
        for coefficient, literals in self._terms():
            if len(literals) != 1:
                raise self._error("each term of a constraint must have exactly one variable")
            x, value = literals[0]
            rows.setdefault(x, [0, 0])[value] += coefficient
        if self.token not in _COMPARATORS:
            raise self._unexpected("a term, >=, <= or =")
        comparator = _COMPARATORS[self._advance()]
        bound = self._integer("the right-hand side")
        self._expect(";")
        # Files repeat a few kinds of constraint, which then share what is worked out about them.
        kind, terms = (comparator, bound, weight), tuple(map(tuple, rows.values()))
        if kind not in self.goals:
            self.goals[kind] = read_goal(comparator, bound, (weight, None, None), "constant", 0)[0]
        if terms not in self.terms:
            self.terms[terms] = Terms(terms)
        self.model.add(Linear.from_terms(rows, self.terms[terms], self.goals[kind]), name)

    def _terms(self) -> list[_Term]:
        terms = []
        while self.token in ("+", "-") or self.token[:1].isdigit() or _NAME.match(self.token):
            self.source.deadline.check()
            sign = self._sign()
            coefficient = sign if _NAME.match(self.token) else sign * self._natural("a coefficient")
            literals = []
            while _NAME.match(self.token):
                if self.token.endswith(":"):
                    raise self._error("a file has one objective, which comes first")
                x = self._variable(self.token.removeprefix("~"))
                literals.append((x, 0 if self._advance().startswith("~") else 1))
            terms.append((coefficient, literals))
        return terms

    def _variable(self, name: str) -> Variable:
        if name not in self.variables:
            count, limits = len(self.variables) + 1, self.source.limits
            if count > limits.variables or 2 * count > limits.values:
                raise self._error(
                    limits.refusal("variables" if count > limits.variables else "values")
                )
            self.source.deadline.check()
            self.variables[name] = self.model.variable(name, _BOOLEAN)
        return self.variables[name]

    def _sign(self) -> int:
        return -1 if self.token in ("+", "-") and self._advance() == "-" else 1

    def _integer(self, what: str) -> int:
        return self._sign() * self._natural(what)

    def _natural(self, what: str) -> int:
        if not (self.token.isascii() and self.token.isdecimal()) or len(self.token) > 100:
            raise self._unexpected(f"{what} (a whole number)")
        return int(self._advance())

    def _expect(self, token: str) -> None:
        if self.token != token:
            raise self._unexpected(repr(token))
        self._advance()

    def _advance(self) -> str:
        taken, found = self.token, next(self.tokens, None)
        self.token, self.offset = (found[0].decode(), found.start()) if found else ("", self.offset)
        return taken

    def _unexpected(self, what: str) -> FormatError:
        if not self.token:
            return self._error(f"the file ends before {what}")
        return self._error(f"expected {what}, found {quoted(self.token)}")

    def _error(self, cause: str) -> FormatError:
        return self.source.error(self.offset, cause)
