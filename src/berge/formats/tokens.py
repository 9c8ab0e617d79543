"""A cursor over tokens separated by white space, which checks each as it is taken."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from berge import _kernel
from berge.core.costs import FORBIDDEN
from berge.core.errors import FormatError
from berge.formats.source import Source

LEAST = _kernel.LEAST_INTEGER + 1
GREATEST = FORBIDDEN
"""Any greater integer reads as this one."""

_WORD = re.compile(rb"\S+")


class Tokens:
    """The kernel parses all the integers at once; lines are worked out only for an error.

    Each `what` names the thing to be read, as in "a domain size".
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.array = _kernel.tokenise(source.text)
        self.at = 0
        """The index of the next token."""
        self._items = self.array.data
        self._claimed: Counter[str] = Counter()

    @property
    def exhausted(self) -> bool:
        return self.at == len(self._items)

    def expect_end(self, announced: str) -> None:
        if not self.exhausted:
            found = quoted(self.text_of(self.at))
            raise self.error(
                f"found {found} after the {announced} that the header announces", self.at
            )

    def scope(self, arity: int, variables: int) -> list[int]:
        """The indices of distinct variables."""
        indices = self.integers(arity, "a variable of the scope", 0, variables - 1)
        if len(set(indices)) < arity:
            raise self.error("the scope lists a variable twice")
        return indices

    def word(self, what: str) -> str:
        return self.text_of(self.advance(1, what))

    def integer(self, what: str, low: int = 0, high: int = GREATEST) -> int:
        at = self.advance(1, what)
        value = self._items[at]
        if not low <= value <= high:
            raise self._unexpected(at, what, low, high)
        return value

    def integers(self, count: int, what: str, low: int = 0, high: int = GREATEST) -> list[int]:
        at = self.advance(count, what)
        values: list[int] = self._items[at : self.at].tolist()
        if values and not (low <= min(values) and max(values) <= high):
            fault = next(i for i, value in enumerate(values) if not low <= value <= high)
            raise self._unexpected(at + fault, what, low, high)
        return values

    def rows(
        self, count: int, sizes: Sequence[int], columns: Sequence[object], top: int
    ) -> _kernel.Rows:
        """`count` rows of an index below each of `sizes`, then a cost; `top` or more forbids.

        `columns` says what each index is of.
        """
        width = len(sizes) + 1
        at = self.advance(count * width, "the rest of the listed tuples")
        rows = _kernel.Rows(self.array[at : self.at], sizes, top)
        fault = rows.first_fault()
        if fault is None:
            return rows
        column = fault % width
        if column == len(sizes):
            raise self._unexpected(at + fault, "a cost", 0, GREATEST)
        raise self._unexpected(at + fault, f"a value of {columns[column]}", 0, sizes[column] - 1)

    def claim(self, limit: str, amount: int) -> None:
        """Counts what the last token asks for against the limit of this name."""
        self._claimed[limit] += amount
        if self._claimed[limit] > getattr(self.source.limits, limit):
            raise self.error(self.source.limits.refusal(limit))

    def claim_domains(self, sizes: Sequence[int]) -> None:
        self.claim("values", sum(sizes))
        if max(sizes, default=0) > self.source.limits.domain:
            raise self.error(self.source.limits.refusal("domain", "a domain"))

    def clamped(self) -> NDArray[np.intp]:
        """The indices of the integers that may be greater than they read."""
        return np.flatnonzero(self.array == GREATEST)

    def text_of(self, index: int) -> str:
        word = _WORD.match(self.source.text, self._offset(index))
        return word[0].decode() if word else ""

    def error(self, cause: str, index: int | None = None) -> FormatError:
        """A refusal of a token, by default the last one taken."""
        return self.source.error(self._offset(self.at - 1 if index is None else index), cause)

    def advance(self, count: int, what: str) -> int:
        """Passes over tokens, and gives the index of the first."""
        at = self.at
        if at + count > len(self._items):
            if not self._items:
                raise FormatError(self.source.name, None, "the file is empty")
            raise self.error(f"the file ends before {what}", len(self._items) - 1)
        self.at += count
        return at

    def _offset(self, index: int) -> int:
        if self._items[index] < _kernel.LEAST_INTEGER:
            return self._items[index] - _kernel.WORD
        return _kernel.token_offset(self.source.text, index)

    def _unexpected(self, index: int, what: str, low: int, high: int) -> FormatError:
        if self._items[index] < _kernel.LEAST_INTEGER:
            allowed = "a whole number"
        elif low == LEAST:
            allowed = "at most 62 bits long"
        else:
            allowed = f"{low} or more" if high == GREATEST else f"from {low} to {high}"
        return self.error(
            f"expected {what} ({allowed}), found {quoted(self.text_of(index))}", index
        )


def quoted(word: str) -> str:
    """A token as a message shows it, however long or unprintable."""
    return repr(word if len(word) <= 40 else word[:37] + "...")
