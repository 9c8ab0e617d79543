"""Clauses in .cnf and both forms of .wcnf. The cost is the weight of those that are falsified."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from berge import _kernel
from berge.core.costs import FORBIDDEN
from berge.formats.building import Cubes, numbered_variables
from berge.formats.source import Source
from berge.formats.tokens import GREATEST, LEAST, Tokens, quoted
from berge.model import Model

_HEADER = re.compile(rb"\s*+p[ \t][^\r\n]*")
_SATLIB_END = re.compile(rb"%(?<=[\r\n]%)\s*+(0\s*+)?\Z")


def read_wcnf(source: Source) -> Model:
    return _Reader(source).model()


def read_cnf(source: Source) -> Model:
    reader = _Reader(source)
    model = reader.model()
    if reader.announced is None and b"h" not in reader.tokens.source.text:
        source.warn("it has no line 'p cnf n m', so each clause's first number is its weight")
    return model


class _Reader:
    def __init__(self, source: Source) -> None:
        source = source.blanked(b"c")
        self.tokens = Tokens(replace(source, text=_SATLIB_END.sub(b"", source.text)))
        self.weighted = True
        self.variables = 0
        self.announced: int | None = None
        self.top: int | None = None

    def model(self) -> Model:
        tokens = self.tokens
        self._header()
        clauses = list(self._clauses())
        if self.announced is not None:
            tokens.expect_end(f"{self.announced} clauses")
        top = self.top if self.top is not None and self.top <= GREATEST else None
        model, cubes = Model(tokens.source.title, cutoff=top, limits=tokens.source.limits), Cubes()
        variables = numbered_variables(model, [2] * self.variables, tokens)
        for number, (weight, listed) in enumerate(clauses):
            tokens.source.deadline.check()
            literals = dict.fromkeys(listed)
            if len(set(map(abs, literals))) == len(literals):  # else it always holds
                scope = tuple([variables[abs(literal) - 1] for literal in literals])
                falsifying = tuple([literal < 0 for literal in literals])
                model.add(cubes.table(scope, falsifying, weight), f"f{number}")
        return model

    def _header(self) -> None:
        tokens = self.tokens
        header = _HEADER.match(tokens.source.text)
        if header is None:
            if tokens.exhausted:
                tokens.word("a clause")
            return
        fields = len(header[0].split())
        tokens.word("p")
        kind = tokens.word("cnf or wcnf")
        if (kind, fields) not in (("cnf", 4), ("wcnf", 4), ("wcnf", 5)):
            raise tokens.error("expected a line 'p cnf n m', 'p wcnf n m' or 'p wcnf n m top'")
        self.weighted = kind == "wcnf"
        self._grow(tokens.integer("the number of variables"))
        self.announced = tokens.integer("the number of clauses")
        if fields == 5:
            self.top = self._whole("the weight of hard clauses")

    def _clauses(self) -> Iterator[tuple[int, list[int]]]:
        tokens, done = self.tokens, 0
        items, zeros = tokens.array.data, iter(np.flatnonzero(tokens.array == 0).data)
        while done != self.announced and not tokens.exhausted:
            tokens.source.deadline.check()
            weight = self._weight(items[tokens.at]) if self.weighted else 1
            while (end := next(zeros, len(items))) < tokens.at:
                pass  # a weight, or a number of the header
            literals = tokens.integers(end - tokens.at, "a literal", LEAST)
            tokens.advance(1, "the 0 that closes a clause")
            self._grow(max(map(abs, literals), default=0))
            done += 1
            yield weight, literals
        if self.announced is not None and done < self.announced:
            raise tokens.error(f"the file ends after {done} of its {self.announced} clauses")

    def _weight(self, token: int) -> int:
        tokens = self.tokens
        if token < _kernel.LEAST_INTEGER:
            word = tokens.word("a weight")
            if word != "h":
                raise tokens.error(f"expected a weight (a whole number) or h, found {quoted(word)}")
            return FORBIDDEN
        if token < 0 and self.announced is None:
            raise tokens.error(
                f"expected a weight, found {token}; is the line 'p cnf n m' missing?", tokens.at
            )
        weight = self._whole("a weight")
        if self.top is not None and weight >= self.top:
            return FORBIDDEN
        if weight >= GREATEST:
            raise tokens.error("this weight does not fit in 64 bits")
        return weight

    def _whole(self, what: str) -> int:
        """A number of any size: the weight of hard clauses is often 2^64 - 1."""
        number = self.tokens.integer(what)
        if number < GREATEST:
            return number
        word = self._words[self.tokens.at - 1]
        if len(word) > 100:
            raise self.tokens.error(f"{what} has too many digits")
        return int(word)

    @cached_property
    def _words(self) -> list[bytes]:
        return self.tokens.source.text.split()

    def _grow(self, variables: int) -> None:
        if variables > self.variables:
            self.tokens.claim("variables", variables - self.variables)
            self.variables = variables
