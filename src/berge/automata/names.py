"""How a pattern names the user's values."""

import difflib
import re
from collections import defaultdict
from collections.abc import Sequence
from enum import Enum
from numbers import Integral

from berge.core.errors import ModelError
from berge.core.variables import Domain, Value

_RANGE = re.compile(r"(-?[0-9]{1,1000})-(-?[0-9]{1,1000})")


def name_of(value: Value) -> str:
    return value.name if isinstance(value, Enum) else str(value)


class Names:
    """Finds the indices of the values that a word stands for."""

    def __init__(self, values: Sequence[Value]) -> None:
        self._values = values
        self._named: dict[str, list[int]] = defaultdict(list)
        for index, value in enumerate(values):
            self._named[name_of(value)].append(index)

    def value(self, name: str, quoted: bool) -> frozenset[int]:
        found = self._named.get(name)
        if not found:
            raise ModelError(f"{name!r} is not a value; {self._hint(name)}")
        if len(found) > 1:
            # Quotes tell the text "1" from the number 1.
            found = [i for i in found if isinstance(self._values[i], str) == quoted] or found
        if len(found) > 1:
            raise ModelError(f"{name!r} could be any of {[self._values[i] for i in found]}")
        return frozenset(found)

    def value_or_range(self, word: str) -> frozenset[int]:
        limits = _RANGE.fullmatch(word)
        if not limits or word in self._named:
            return self.value(word, quoted=False)
        low, high = map(int, limits.groups())
        inside = frozenset(
            index
            for index, value in enumerate(self._values)
            if isinstance(value, Integral) and low <= int(value) <= high
        )
        if not inside:
            raise ModelError(f"no value is a whole number from {low} to {high}")
        return inside

    def _hint(self, name: str) -> str:
        if name and all(letter in self._named for letter in name):
            return f"to match several in a row, write {' '.join(name)}"
        if close := difflib.get_close_matches(name, self._named, n=1):
            return f"did you mean {close[0]!r}?"
        return f"the values are {Domain(self._values)}" if self._values else "there are none"
