"""Parameters in .cfn: named fields, bracketed lists, and decimal costs in the file's sense."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Protocol, Self

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import Costs, Exact, plain
from berge.core.errors import FormatError
from berge.core.variables import Variable
from berge.formats.keywords.parameters import LARGEST, Parameters
from berge.formats.tokens import quoted
from berge.model import Model

_INTEGER = re.compile(r"[-+]?[0-9]{1,100}")


class Cursor(Protocol):
    """What the keywords need of a .cfn reader. Any bracket reads as "[" or "]"."""

    @property
    def tagged(self) -> bool: ...

    @property
    def maximize(self) -> bool: ...

    @property
    def precision(self) -> int: ...

    def more(self, what: str) -> bool:
        """Whether a list goes on. If not, this takes its closing bracket."""

    def take(self, what: str) -> str: ...

    def cost(self, what: str) -> Exact:
        """Takes a cost, as it is written."""

    def variable(self, what: str) -> Variable: ...

    def nested(self) -> Model:
        """Takes a whole inner problem."""

    def claim(self, limit: str, amount: int) -> None:
        """Counts what the last token asks for against the limit of this name."""

    def error(self, cause: str) -> FormatError:
        """A refusal of the last token taken."""


class CfnParameters(Parameters):
    def __init__(self, cursor: Cursor, scope: Sequence[Variable]) -> None:
        super().__init__(scope)
        self._cursor, self.precision = cursor, cursor.precision

    def named(self, field: str) -> Self:
        if self._cursor.tagged:
            self._expect(field, f"the field {field}")
        return self

    def word(self, what: str) -> str:
        return self._cursor.take(what)

    def integer(self, what: str, low: int = -LARGEST, high: int = LARGEST) -> int:
        word = self.word(what)
        if not _INTEGER.fullmatch(word):
            allowed = "a whole number"
        elif low <= int(word) <= high:
            return int(word)
        elif abs(int(word)) > LARGEST == high:
            allowed = "at most 62 bits long"
        else:
            allowed = f"{low} or more" if high == LARGEST else f"from {low} to {high}"
        raise self.error(f"expected {what} ({allowed}), found {quoted(word)}")

    def amount(self, what: str) -> Exact:
        return self._cursor.cost(what)

    def cost(self, what: str) -> Exact:
        amount = self.amount(what)
        return -amount if self._cursor.maximize and amount != math.inf else amount

    def penalty(self, what: str = "a cost") -> Exact:
        cost = self.cost(what)
        if cost >= 0:
            return cost
        if self._cursor.maximize:
            raise self.error(f"a file that maximises has negative penalties, not {plain(-cost)}")
        raise self.error(f"expected {what} (0 or more), found {plain(cost)}")

    def original(self, what: str) -> Variable:
        return self._cursor.variable(what)

    def items(self, what: str) -> Iterator[object]:
        whole = f"the list of {what}"
        self._expect("[", f"a bracket that opens {whole}")
        while self._cursor.more(whole):
            yield None

    @contextmanager
    def group(self, what: str) -> Iterator[object]:
        self._expect("[", f"a bracket that opens {what}")
        yield None
        self._expect("]", f"a bracket that closes {what}")

    def priced_rows(
        self, what: str, sizes: Sequence[int], columns: Sequence[str]
    ) -> tuple[NDArray[np.int32], Costs]:
        def index(size: int, column: str) -> Callable[[], int]:
            return lambda: self.integer(column, 0, size - 1)

        rows = self.rows(what, *map(index, sizes, columns), lambda: self.amount("a cost"))
        costs = {row[:-1]: row[-1] for row in rows}
        indices = np.array(list(costs), np.int32).reshape(-1, len(sizes))
        return indices, Costs.of(np.array(list(costs.values()), object))

    def states(self) -> int:
        states = self.count("the number of states")
        self._cursor.claim("states", states)
        return states

    def to_end_of_line(self) -> AbstractContextManager[Callable[[], bool]]:
        return nullcontext(lambda: True)

    def nested(self) -> tuple[Model, Exact, Exact]:
        self.named("cfn")
        model = self._cursor.nested()
        low = self.named("lb").amount("the lower bound")
        high = self.named("ub").amount("the upper bound")
        self.named("duplicatehard").integer("the flag that duplicates hard constraints", 0, 1)
        self.refuse_strong_duality()
        return model, low, high

    def two_lists(self) -> tuple[list[Variable], list[Variable]]:
        first, second = (
            [self.variable() for _ in self.named(field).items("variables")]
            for field in ("vars1", "vars2")
        )
        return first, second

    def error(self, cause: str) -> FormatError:
        return self._cursor.error(cause)

    def _expect(self, token: str, what: str) -> None:
        found = self.word(what)
        if found != token:
            raise self.error(f"expected {what}, found {quoted(found)}")
