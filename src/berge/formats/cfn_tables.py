"""The lists of costs in .cfn, each parsed at once."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from berge import _kernel
from berge.core.costs import Costs
from berge.core.variables import Variable
from berge.formats.building import checked_table
from berge.formats.cfn_words import Words
from berge.functions.table import Table

COST = "a cost (a decimal that fits in 64 bits, or inf)"
_MOST_AXES = 32


def dense_table(words: Words, scope: tuple[Variable, ...], digits: int) -> Table:
    items = words.flat_list("the costs")
    units = _kernel.fixed_point(items[0], digits)
    shape = [len(x.domain) for x in scope]
    if len(units) and units.min() == _kernel.WORD:
        raise words.error_in_list(items, int(units.argmin()), COST)
    if len(units) != math.prod(shape) or len(shape) > _MOST_AXES:
        tuples = f"{math.prod(shape)} tuples" if len(shape) <= _MOST_AXES else "too many variables"
        raise words.error(f"there are {len(units)} costs, but the scope has {tuples}")
    return checked_table(scope, Costs(units.reshape(shape), digits))


def sparse_table(
    words: Words,
    scope: tuple[Variable, ...],
    names: Sequence[Mapping[bytes, int] | None],
    default: int,
    digits: int,
) -> Table:
    """`names` gives the index of each value's name, for the variables that name their values."""
    items, width = words.flat_list("the tuples"), len(scope) + 1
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
