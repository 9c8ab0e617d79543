"""The lists of costs in .cfn, each parsed at once."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence

import numpy as np

from berge import _kernel
from berge.core.costs import Costs
from berge.core.variables import Variable
from berge.formats.building import checked_table, dense_fault
from berge.formats.cfn_words import Words
from berge.functions.table import Table

COST = "a cost (a decimal that fits in 64 bits, or inf)"
Names = Sequence[Mapping[bytes, int] | None]
"""The index of each value's name, for those variables of a scope that name their values."""
_Items = tuple[bytes, int]
_LONGEST_SHARED = 4096


class Tables:
    """Files often repeat a short table. It is then parsed once, and sharing it speeds solving."""

    def __init__(self, words: Words, digits: int) -> None:
        self._words, self._digits = words, digits
        self._known: dict[Hashable, Table] = {}

    def dense(self, scope: tuple[Variable, ...]) -> Table:
        shape = tuple([len(x.domain) for x in scope])
        if fault := dense_fault(shape, self._words.source.limits):
            raise self._words.error(fault)
        items = self._words.flat_list("the costs")
        return self._shared(scope, items, shape, lambda: self._dense(scope, shape, items))

    def sparse(self, scope: tuple[Variable, ...], names: Names, default: int) -> Table:
        items = self._words.flat_list("the tuples")
        kind = default, *[len(x.domain) for x in scope], None, *map(id, names)
        return self._shared(scope, items, kind, lambda: self._sparse(scope, names, default, items))

    def _shared(
        self, scope: tuple[Variable, ...], items: _Items, kind: Hashable, parse: Callable[[], Table]
    ) -> Table:
        if len(items[0]) > _LONGEST_SHARED:
            return parse()
        table = self._known.get((items[0], kind))
        if table is None:
            return self._known.setdefault((items[0], kind), parse())
        return checked_table(scope, table.costs, table.tuples)

    def _dense(self, scope: tuple[Variable, ...], shape: Sequence[int], items: _Items) -> Table:
        units = _kernel.fixed_point(items[0], self._digits)
        if len(units) and units.min() == _kernel.WORD:
            raise self._words.error_in_list(items, int(units.argmin()), COST)
        if len(units) != (tuples := math.prod(shape)):
            cause = f"there are {len(units)} costs, but the scope has {tuples} tuples"
            raise self._words.error(cause)
        return checked_table(scope, Costs(units.reshape(shape), self._digits))

    def _sparse(
        self, scope: tuple[Variable, ...], names: Names, default: int, items: _Items
    ) -> Table:
        words, digits, width = self._words, self._digits, len(scope) + 1
        tokens = _kernel.tokenise(items[0])
        if len(tokens) % width:
            raise words.error(f"each tuple takes {width} items, but the list has {len(tokens)}")
        units = _kernel.fixed_point(items[0], digits)[width - 1 :: width]
        if len(units) and units.min() == _kernel.WORD:
            raise words.error_in_list(items, int(units.argmin() + 1) * width - 1, COST)

        tuples = tokens.reshape(-1, width)[:, :-1]
        # A word that does not start with a digit is a name, even "+1".
        if tuples.size and (tuples.min() < 0 or b"+" in items[0] or b"-0" in items[0]):
            texts = items[0].split()
            for column, named in enumerate(names):
                listed = texts[column::width]
                indices = {text: _index(text, named) for text in set(listed)}
                tuples[:, column] = list(map(indices.__getitem__, listed))
        sizes = [len(x.domain) for x in scope]
        faults = (tuples < 0) | (tuples >= sizes)
        if faults.any():
            row, column = divmod(int(faults.argmax()), len(scope))
            raise words.error_in_list(items, row * width + column, f"a value of {scope[column]}")

        if len(units) > 1:
            order = np.lexsort(tuples.T) if scope else np.arange(len(units))
            repeats = (tuples[order[1:]] == tuples[order[:-1]]).all(axis=1)
            if repeats.any():
                row = int(order[1:][repeats].min())
                raise words.error_in_list(items, row * width, "a tuple that is not listed already")
        costs = Costs(np.append(units, default), digits)
        return checked_table(scope, costs, np.ascontiguousarray(tuples, np.int32))


def _index(text: bytes, named: Mapping[bytes, int] | None) -> int:
    """-1 if no value is written so."""
    if named is None:
        text = text.removeprefix(b"v")
    elif not text[:1].isdigit():
        return named.get(text, -1)
    return int(text) if text.isdigit() and len(text) < 19 else -1
