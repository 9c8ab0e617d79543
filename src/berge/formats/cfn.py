"""toulbar2's .cfn: functions with names and signed decimal costs, in either sense."""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from berge import _kernel
from berge.core.costs import FORBIDDEN, MAX_DIGITS, Exact, exact, from_units
from berge.core.errors import FormatError, ModelError
from berge.core.variables import Auxiliary, Domain, Variable
from berge.formats.auxiliaries import MARK, add_hiding_auxiliaries
from berge.formats.building import checked_table
from berge.formats.cfn_names import PIECE, Originals
from berge.formats.cfn_tables import COST, Tables
from berge.formats.cfn_words import Words
from berge.formats.keywords import read_cfn_keyword
from berge.formats.source import Source
from berge.formats.tokens import quoted
from berge.functions.base import CostFunction
from berge.functions.table import Table
from berge.model import Model

_BOUND = re.compile(r"([<>])([-+]?(?=\.?[0-9])[0-9]{0,100}(?:\.([0-9]{0,100}))?)")
_FIELD_ADVICE = "; fields come in a fixed order, and a name is one word"
_SIZE = re.compile(r"-?[0-9]{1,100}")


def read_cfn(source: Source) -> Model:
    words, originals = Words(source), Originals.read(source)
    reader = _Reader(words, Counter(), originals)
    model = reader.read()
    if originals is None:
        marked = any(x.name.startswith(MARK) for x in model.scope)
        _check_rest(words, "scope" if reader.tagged else "[", needs_end=marked)
    return model


def _check_rest(words: Words, function_start: str, needs_end: bool) -> None:
    """Like toulbar2, ignores what follows the functions, unless that would change the problem."""
    while words.next:
        words.source.deadline.check()
        token = words.take("the end")
        if token == function_start:
            raise words.error("a function stands after the bracket that closes the functions")
        needs_end &= token != "]"
    if needs_end:
        raise words.error("the file ends before the field that marks its auxiliary variables")


@dataclass(frozen=True)
class _Shared:
    """The table of the function `owner`, which may come later in the file, on another scope."""

    scope: tuple[Variable, ...]
    owner: str
    offset: int


class _Reader:
    """Also the `Cursor` from which keywords take their parameters."""

    def __init__(
        self, words: Words, claimed: Counter[str], originals: Originals | None, depth: int = 0
    ) -> None:
        self.words, self.claimed, self.depth = words, claimed, depth
        self.ours, self.originals = originals is not None, originals or Originals()
        self.tagged = self.maximize = False
        self.precision = 0
        self.variables: list[Variable] = []
        self.by_name: dict[str, Variable] = {}
        self.value_names: dict[Variable, dict[bytes, int]] = {}
        self.domains: dict[int | tuple[bytes, ...], tuple[Domain, dict[bytes, int]]] = {}
        self.restored: dict[str, Domain] = {}

    def read(self) -> Model:
        self.words.expect("[", "the bracket that opens the file")
        if self.words.next in ("variables", "functions"):
            self.take("a field")
            raise self.error("the fields must come in the order problem, variables, functions")
        self.tagged = self.words.next == "problem"
        model = self._header()
        self.tables = Tables(self.words, self.precision)
        self._open("variables")
        while self.more("the variables"):
            self._add_variable(model)
        self._open("functions")
        functions: list[tuple[str, CostFunction | _Shared]] = []
        while self.more("the functions"):
            name = f"f{len(functions)}" if self.words.next == "[" else self.words.name("a function")
            try:
                functions.append((name, self._function()))
            except (FormatError, ModelError) as error:
                fault = error if isinstance(error, FormatError) else self.error(str(error))
                cause = f"{fault.cause}, in function {name}"
                raise FormatError(fault.path, fault.line, cause) from None
        owners = dict(functions)
        resolved = [
            (self._true_name(name), self._resolved(f, owners) if isinstance(f, _Shared) else f)
            for name, f in functions
        ]
        add_hiding_auxiliaries(model, resolved)
        return model

    def take(self, what: str) -> str:
        return self.words.take(what)

    def cost(self, what: str) -> Exact:
        units = self._units()
        return math.inf if units == FORBIDDEN else from_units(units, self.precision)

    def variable(self, what: str) -> Variable:
        word = self.words.word(what)
        if word in self.by_name:
            return self.by_name[word]
        if _SIZE.fullmatch(word) and 0 <= int(word) < len(self.variables):
            return self.variables[int(word)]
        raise self.error(f"expected {what} (a variable's name or index), found {quoted(word)}")

    def nested(self) -> Model:
        if self.depth == (limits := self.words.source.limits).depth:
            raise self.error(limits.refusal("depth", "the nesting of problems"))
        inner = _Reader(self.words, self.claimed, None, self.depth + 1)
        model = inner.read()
        self.words.expect("]", "the bracket that closes the inner problem")
        if (inner.maximize, inner.precision) != (self.maximize, self.precision):
            raise self.error("an inner problem must have the outer one's sense and precision")
        return model

    def more(self, what: str) -> bool:
        self.words.source.deadline.check()
        if self.words.next not in ("]", ""):
            return True
        self.take(f"the end of {what}")
        return False

    def claim(self, limit: str, amount: int) -> None:
        limits = self.words.source.limits
        self.claimed[limit] += amount
        if self.claimed[limit] > getattr(limits, limit):
            raise self.error(limits.refusal(limit))

    def error(self, cause: str) -> FormatError:
        return self.words.error(cause)

    def _header(self) -> Model:
        self._open("problem")
        self._field("name")
        name = self.words.name("the problem's name")
        self._field("mustbe")
        word = self.take("the bound")
        bound = _BOUND.fullmatch(word)
        if bound is None:
            raise self.error(f"expected a bound such as <100 or >-2.50, found {quoted(word)}")
        self.maximize, self.precision = bound[1] == ">", len(bound[3] or "")
        if self.precision > MAX_DIGITS:
            raise self.error(f"the bound has more than {MAX_DIGITS} decimals")
        self.words.expect("]", "the bracket that closes the problem")
        name = self.originals.problem.get(name, name)
        cutoff, limits = exact(Fraction(bound[2])), self.words.source.limits
        return Model(name, maximize=self.maximize, cutoff=cutoff, limits=limits)

    def _add_variable(self, model: Model) -> None:
        bare = (
            self.words.next == "["
            or self.words.next[:1].isdigit()
            or _SIZE.fullmatch(self.words.next)
        )
        name = f"x{len(self.variables)}" if bare else self.words.name("a variable")
        self.claim("variables", 1)
        try:
            domain, names = self._domain(name)
            if name in self.by_name:
                raise ModelError("another has this name")
            x = self.by_name[name] = self._restored(model, name, domain)
        except ModelError as error:
            raise self.error(f"variable {name}: {error}") from None
        self.variables.append(x)
        if names:
            self.value_names[x] = names

    def _restored(self, model: Model, name: str, domain: Domain) -> Variable:
        if self.ours and name.startswith(MARK):
            model.limits.check("domain", len(domain), "its domain")
            return Auxiliary(domain, limits=model.limits)
        values = self.originals.values.get(name)
        if values is not None:
            if len(values) != len(domain):
                raise ModelError(
                    f"it has {len(domain)} values, but the last field has {len(values)}"
                )
            domain = self.restored.setdefault(repr(values), Domain(values))
        return model.variable(self.originals.variables.get(name, name), domain)

    def _true_name(self, function: str) -> str:
        stem = function.partition(PIECE)[0] if self.ours else function
        return self.originals.functions.get(stem, stem)

    def _domain(self, name: str) -> tuple[Domain, dict[bytes, int]]:
        if self.words.next != "[":
            if not _SIZE.fullmatch(self.words.next):
                raise self.words.unexpected(f"the size or the list of values of {name}")
            # A negative size marks an interval variable, which has the same values.
            size = abs(int(self.take("a size")))
            self.claim("values", size)
            if size not in self.domains:
                self.domains[size] = Domain(size), {}
            return self.domains[size]
        items = self.words.flat_list(f"the values of {name}")
        values = tuple(items[0].split())
        self.claim("values", len(values))
        if values not in self.domains:
            self.words.check_names(items)
            for index, value in enumerate(values):
                if value[:1].isdigit():
                    what = "a value's name, which cannot start with a digit"
                    raise self.words.error_in_list(items, index, what)
            indices = {value: index for index, value in enumerate(values)}
            self.domains[values] = Domain(map(bytes.decode, values)), indices
        return self.domains[values]

    def _function(self) -> CostFunction | _Shared:
        self.words.expect("[", "the bracket that opens a function")
        self._open("scope")
        scope = []
        while self.more("the scope"):
            scope.append(self.variable("a variable of the scope"))
        if len(set(scope)) < len(scope):
            raise self.error("the scope lists a variable twice")
        body = self._tagged_body(tuple(scope)) if self.tagged else self._tagless_body(tuple(scope))
        self.words.expect("]", "the bracket that closes the function")
        return body

    def _tagged_body(self, scope: tuple[Variable, ...]) -> CostFunction | _Shared:
        if self.words.next not in ("costs", "defaultcost", "type"):
            raise self.words.unexpected("the field costs, defaultcost or type")
        field = self.take("a field")
        if field == "defaultcost":
            return self._sparse(scope)
        if field == "type":
            keyword = self.words.word("a keyword")
            self._field("params")
            return read_cfn_keyword(keyword, scope, self)
        if self.words.next == "[":
            return self.tables.dense(scope)
        return _Shared(scope, self.words.word("the costs"), self.words.last)

    def _tagless_body(self, scope: tuple[Variable, ...]) -> CostFunction | _Shared:
        if self.words.next == "[":
            return self.tables.dense(scope)
        if re.match(r"[-+.0-9]|inf$", self.words.next):
            return self._sparse(scope)
        word = self.words.word("the costs")
        if self.words.next == "[":
            return read_cfn_keyword(word, scope, self)
        return _Shared(scope, word, self.words.last)

    def _sparse(self, scope: tuple[Variable, ...]) -> Table:
        default = self._units()
        self._field("costs")
        names = [self.value_names.get(x) for x in scope]
        return self.tables.sparse(scope, names, default)

    def _resolved(self, shared: _Shared, owners: dict[str, CostFunction | _Shared]) -> Table:
        table, name = owners.get(shared.owner), quoted(shared.owner)
        if type(table) is not Table:
            cause = f"no function named {name} has a table of its own to share"
        elif table.shape != tuple([len(x.domain) for x in shared.scope]):
            cause = f"the table of {name} needs domains of the sizes {table.shape}"
        else:
            return checked_table(shared.scope, table.costs, table.tuples)
        raise self.words.source.error(shared.offset, cause)

    def _units(self) -> int:
        units: int = _kernel.fixed_point(self.words.next.encode() or b"?", self.precision).item()
        if units == _kernel.WORD:
            raise self.words.unexpected(COST)
        self.take(COST)
        return units

    def _field(self, name: str) -> None:
        if self.tagged:
            self.words.expect(name, f"the field {name}", _FIELD_ADVICE)

    def _open(self, field: str) -> None:
        self._field(field)
        self.words.expect("[", f"the bracket that opens the {field}")
