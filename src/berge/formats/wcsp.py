"""toulbar2's .wcsp: tables and keyword functions with integer costs, everything by index."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from berge import _kernel
from berge.core.costs import Costs
from berge.core.errors import FormatError, ModelError
from berge.core.variables import Auxiliary, Variable
from berge.formats.auxiliaries import add_hiding_auxiliaries, name_and_count
from berge.formats.building import BATCH, checked_table, numbered_variables
from berge.formats.keywords import read_wcsp_keyword
from berge.formats.source import Source
from berge.formats.tokens import GREATEST, LEAST, Tokens
from berge.functions.base import CostFunction
from berge.functions.table import Table
from berge.model import Model

_KEYWORD = -1
"""Stands in place of a table's default cost."""
_GLUED = re.compile(rb"-(?<=[0-9]-)(?=1[ \t]+[A-Za-z<>=])")
"""toulbar2 has written files with no space between a scope and the -1 before a keyword."""


def read_wcsp(source: Source) -> Model:
    tokens = Tokens(replace(source, text=_GLUED.sub(b" -", source.text)))
    return _Reader(tokens).model()


class _Reader:
    def __init__(self, tokens: Tokens, depth: int = 0) -> None:
        self.tokens, self.depth = tokens, depth
        self.top = GREATEST
        self.variables: list[Variable] = []
        self.sizes: list[int] = []
        self.remembered: list[tuple[Table, int]] = []
        """The tables that later ones may refer to, each with its default cost."""
        self.costs: list[Costs] = []
        """Of the distinct plain tables. Files often repeat one, and sharing it speeds solving."""

    def model(self) -> Model:
        tokens, deadline = self.tokens, self.tokens.source.deadline
        name, auxiliaries = name_and_count(tokens.word("the problem's name"))
        variables = tokens.integer("the number of variables after the problem's one-word name")
        tokens.claim("variables", variables)
        if auxiliaries > variables:
            raise tokens.error(f"the name announces {auxiliaries} auxiliary variables, too many")
        tokens.integer("the largest domain size", LEAST)
        functions = tokens.integer("the number of functions")
        model = Model(name, cutoff=self._cutoff(), limits=tokens.source.limits)
        self._add_variables(model, variables, auxiliaries)
        runs, done = _kernel.TableRuns(tokens.array, self.sizes, self.top), 0
        held: list[CostFunction] = []
        keep = held.append if auxiliaries else model.add
        while done < functions:
            deadline.check()
            try:
                batch = self._plain_tables(runs, functions - done) or [self._function()]
            except (FormatError, ModelError) as error:
                fault = error if isinstance(error, FormatError) else tokens.error(str(error))
                cause = f"{fault.cause}, in function {done + 1} of {functions}"
                raise FormatError(fault.path, fault.line, cause) from None
            for function in batch:
                keep(function)
            done += len(batch)
        if not self.depth:
            tokens.expect_end(f"{functions} functions")
        add_hiding_auxiliaries(model, [(f"f{i}", function) for i, function in enumerate(held)])
        return model

    def _cutoff(self) -> int | None:
        tokens = self.tokens
        self.top = tokens.integer("the upper bound")
        if self.top < GREATEST:
            return self.top
        # A cost too large to hold is harmless only if it is known to reach the bound.
        if tokens.text_of(tokens.at - 1).lstrip("+0") == str(GREATEST):
            return GREATEST
        for index in tokens.clamped()[1:2].tolist():
            raise tokens.error("this number and the upper bound do not fit in 64 bits", index)
        return None

    def _add_variables(self, model: Model, count: int, auxiliaries: int) -> None:
        tokens = self.tokens
        # A negative size marks an interval variable, which has the same values.
        self.sizes = list(map(abs, tokens.integers(count, "a domain size", LEAST)))
        if 0 in self.sizes:
            empty = self.sizes.index(0)
            raise tokens.error(f"the domain of x{empty} is empty", tokens.at - count + empty)
        self.variables = numbered_variables(model, self.sizes[: count - auxiliaries], tokens)
        hidden = self.sizes[count - auxiliaries :]
        tokens.claim_domains(hidden)
        self.variables += [Auxiliary(size, limits=model.limits) for size in hidden]

    def _plain_tables(self, runs: _kernel.TableRuns, most: int) -> list[CostFunction]:
        """The small, well-formed tables that come next, which are most of a large file."""
        self.tokens.at, scopes, numbers, cells = runs.read(self.tokens.at, min(most, BATCH))
        variable, size, costs = self.variables.__getitem__, self.sizes.__getitem__, self.costs
        tables: list[CostFunction] = []
        end = 0
        for indices, number in zip(scopes, numbers, strict=True):
            if number == len(costs):
                shape = tuple(map(size, indices))
                start, end = end, end + math.prod(shape)
                costs.append(Costs(cells[start:end].reshape(shape)))
            tables.append(checked_table(tuple(map(variable, indices)), costs[number]))
        return tables

    def _function(self) -> CostFunction:
        tokens, count = self.tokens, len(self.variables)
        arity = tokens.integer("an arity", -count, count)
        indices = tokens.scope(abs(arity), count)
        scope = [self.variables[index] for index in indices]
        default = tokens.integer("a default cost, or -1 before a keyword", _KEYWORD)
        if default == _KEYWORD:
            return read_wcsp_keyword(tokens, scope, self.top, self.variables, self._nested)
        listed = tokens.integer("the number of tuples", LEAST)
        if listed < 0:
            table = self._reused(scope, default, -listed)
        else:
            table = self._table(scope, tuple([self.sizes[i] for i in indices]), default, listed)
        if arity < 0:
            self.remembered.append((table, default))
        return table

    def _nested(self) -> Model:
        if self.depth == (limits := self.tokens.source.limits).depth:
            raise self.tokens.error(limits.refusal("depth", "the nesting of problems"))
        return _Reader(self.tokens, self.depth + 1).model()

    def _table(
        self, scope: Sequence[Variable], shape: tuple[int, ...], default: int, listed: int
    ) -> Table:
        rows = self.tokens.rows(listed, shape, scope, self.top)
        if rows.suit_an_array():
            return Table(scope, Costs(rows.dense(default)))
        tuples, units = rows.distinct(default)
        return Table.from_indices(scope, tuples, Costs(units))

    def _reused(self, scope: Sequence[Variable], default: int, number: int) -> Table:
        if number > len(self.remembered):
            raise self.tokens.error(
                f"there is no shared table {number}; {len(self.remembered)} came before"
            )
        table, own_default = self.remembered[number - 1]
        # Up to arity 3 toulbar2 keeps the table's own default, and published files rely on it.
        if len(scope) > 3 and min(default, self.top) != min(own_default, self.top):
            raise self.tokens.error(
                f"the default cost is {default}, but shared table {number} has {own_default}"
            )
        try:
            return table.on(scope)
        except ModelError as error:
            raise self.tokens.error(f"shared table {number} does not fit: {error}") from None
