"""Parameters in .wcsp: bare integers and words, with a count before each list."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Self

import numpy as np
from numpy.typing import NDArray

from berge import _kernel
from berge.core.costs import Costs, Exact
from berge.core.errors import FormatError
from berge.core.variables import Variable
from berge.formats.building import BATCH
from berge.formats.keywords.parameters import LARGEST, Parameters
from berge.formats.tokens import LEAST, Tokens
from berge.model import Model

_REST_OF_LINE = re.compile(rb"[^\r\n]*")


class WcspParameters(Parameters):
    """It starts just after the keyword."""

    typed_rules = True

    def __init__(
        self,
        tokens: Tokens,
        scope: Sequence[Variable],
        top: int,
        variables: Sequence[Variable],
        nested: Callable[[], Model],
    ) -> None:
        super().__init__(scope)
        self._tokens, self._top, self._variables, self._nested = tokens, top, variables, nested
        self._keyword = tokens.at - 1

    def named(self, field: str) -> Self:
        return self

    def word(self, what: str) -> str:
        return self._tokens.word(what)

    def integer(self, what: str, low: int = -LARGEST, high: int = LARGEST) -> int:
        return self._tokens.integer(what, low, high)

    def count(self, what: str = "a bound") -> int:
        return self._tokens.integer(what)

    def amount(self, what: str) -> Exact:
        return self._tokens.integer(what, LEAST)

    def cost(self, what: str) -> Exact:
        return self.integer(what)

    def penalty(self, what: str = "a cost") -> Exact:
        cost = self._tokens.integer(what)
        # A cost of 0 forbids nothing, even under the bound 0.
        return cost if cost < max(1, self._top) else math.inf

    def original(self, what: str) -> Variable:
        return self._variables[self._tokens.integer(what, 0, len(self._variables) - 1)]

    def items(self, what: str) -> Iterator[object]:
        for number in range(self.count(f"the number of {what}")):
            if not number % BATCH:
                self._tokens.source.deadline.check()
            yield number

    def group(self, what: str) -> AbstractContextManager[object]:
        return nullcontext()

    def priced_rows(
        self, what: str, sizes: Sequence[int], columns: Sequence[str]
    ) -> tuple[NDArray[np.int32], Costs]:
        count = self.count(f"the number of {what}")
        rows, units = self._tokens.rows(count, sizes, columns, self._top).distinct(0)
        return rows, Costs(units[:-1])

    def states(self) -> int:
        states = self.count("the number of states")
        self._tokens.claim("states", states)
        return states

    @contextmanager
    def to_end_of_line(self) -> Iterator[Callable[[], bool]]:
        tokens = self._tokens
        offset = int(tokens.array[self._keyword]) - _kernel.WORD
        line = _REST_OF_LINE.match(tokens.source.text, offset)
        assert line is not None
        end = self._keyword + len(_kernel.tokenise(line[0]))
        yield lambda: tokens.at < end
        if tokens.at > end:
            raise tokens.error("the parameters must end on the keyword's line", self._keyword)
        tokens.at = end

    def nested(self) -> tuple[Model, Exact, Exact]:
        low, high = self.amount("the lower bound"), self.amount("the upper bound")
        self.integer("the flag that duplicates hard constraints", 0, 1)
        self.refuse_strong_duality()
        return self._nested(), low, high

    def two_lists(self) -> tuple[list[Variable], list[Variable]]:
        sizes = [self.count("the length of a list") for _ in range(2)]
        first, second = ([self.variable() for _ in range(size)] for size in sizes)
        return first, second

    def error(self, cause: str) -> FormatError:
        return self._tokens.error(cause)
