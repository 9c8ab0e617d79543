"""Variables and orders as users give them: the variables themselves, or their names."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from berge.core.errors import ModelError
from berge.core.variables import Variable

Order = Iterable[Variable | str]
"""Costs move towards the last. An array is read row by row."""


def resolved(
    items: Order, what: str, scope: Sequence[Variable], auxiliaries: Sequence[Variable] = ()
) -> list[Variable]:
    """Auxiliaries cannot be given by name, since several may have the same."""
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise ModelError(f"{what} must be a sequence of variables, not {items!r}")
    known: dict[object, Variable] = {x.name: x for x in scope}
    known.update((x, x) for x in (*scope, *auxiliaries))
    given = list(items.flat if isinstance(items, np.ndarray) else items)
    for item in given:
        if not isinstance(item, Variable | str) or item not in known:
            raise ModelError(f"{what} names {item!r}, which is not one of the variables")
    return [known[item] for item in given]


def checked_order(
    order: Order, scope: Sequence[Variable], auxiliaries: Sequence[Variable] = ()
) -> list[Variable]:
    """It lists the whole scope, and any of the auxiliaries."""
    given = resolved(order, "order", scope, auxiliaries)
    times = Counter(given)
    for x in (*scope, *given):
        if times[x] != 1:
            raise ModelError(f"order must list {x} once, not {times[x]} times")
    return given
