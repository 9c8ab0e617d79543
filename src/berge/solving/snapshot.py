"""Tells whether a function has been changed since it was compiled."""

import operator
from collections.abc import Iterable, Mapping
from types import FunctionType, ModuleType

import numpy as np

from berge.core.deadline import check_time
from berge.functions.base import CostFunction
from berge.functions.table import Table
from berge.solving.network import Network

_ATOMS = frozenset([int, float, bool, str, type(None)])


class Snapshot:
    """All that some functions hold, at any depth."""

    def __init__(self, functions: Iterable[CostFunction]) -> None:
        self._objects: list[object] = []
        self._contents: list[object] = []
        seen: set[int] = set()
        for function in functions:
            if type(function) is Table:  # there may be millions
                self._objects += function.scope, function.tuples, function.costs
            else:
                check_time()
                self._take(function, seen)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Snapshot)
            and self._contents == other._contents
            and len(self._objects) == len(other._objects)
            and all(map(operator.is_, self._objects, other._objects))
        )

    def _take(self, function: CostFunction, seen: set[int]) -> None:
        pending: list[object] = [function]
        for item in pending:
            if type(item) in _ATOMS:
                self._contents.append(item)
                continue
            self._objects.append(item)
            if id(item) in seen:
                continue
            seen.add(id(item))
            if isinstance(item, np.ndarray):
                self._contents += item.shape, hash(item.tobytes())
            elif isinstance(item, CostFunction):
                self._objects.append(item.scope)
            parts = list(_parts(item))
            self._contents.append(len(parts))
            pending += parts


def _parts(item: object) -> Iterable[object]:
    if isinstance(item, dict):
        return [*item, *item.values()]
    if isinstance(item, list | tuple | set):
        return item
    if isinstance(item, Network):
        return item.functions
    if isinstance(item, type | ModuleType | FunctionType):
        return ()
    if not type(item).__module__.startswith("berge."):
        slots = [getattr(item, name, None) for name in getattr(type(item), "__slots__", ())]
        return [*slots, *(v for k, v in _attributes(item).items() if k != "scope")]
    if not isinstance(item, CostFunction):
        return ()
    # The private attributes of Berge's own functions are fixed or cached, but may hold functions.
    return [
        value
        for name, value in vars(item).items()
        if (name[0] != "_" and name != "scope") or type(value) is Network
    ]


def _attributes(item: object) -> Mapping[str, object]:
    return getattr(item, "__dict__", {})
