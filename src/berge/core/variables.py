"""Variables and their domains."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from berge.core.errors import ModelError
from berge.core.expressions import Unknown
from berge.core.limits import DEFAULTS, Limits

Value = Any
"""Anything hashable."""
_LARGEST_DOMAIN = 2**31 - 1


class Domain:
    """The distinct values that a variable may take, in order. An integer n stands for 0..n-1."""

    __slots__ = ("_indices", "values")

    def __init__(self, values: int | Iterable[Hashable]) -> None:
        self.values: Sequence[Value]
        self._indices: dict[Hashable, int] | None = None
        if isinstance(values, int | np.integer):
            self.values = range(values)
        elif isinstance(values, range):
            self.values = values
        else:
            self.values = _listed(values)
            try:
                self._indices = {value: index for index, value in enumerate(self.values)}
            except TypeError as error:
                raise ModelError(f"values must be hashable: {error}") from None
            if len(self._indices) < len(self.values):
                twice = next(v for i, v in enumerate(self.values) if self._indices[v] != i)
                raise ModelError(f"values lists {twice!r} twice")
        if not self.values:
            raise ModelError("values is empty: a variable needs at least one")
        if self.values[_LARGEST_DOMAIN:]:
            raise ModelError(f"a variable can have at most {_LARGEST_DOMAIN:,} values")

    def find(self, value: object) -> int | None:
        """The index of `value`, or None."""
        try:
            if self._indices is not None:
                return self._indices.get(value)
            # A range compares anything but an int with each of its values in turn.
            whole = value if type(value) is int else _whole(value)
            return None if whole is None else self.values.index(whole)
        except (TypeError, ValueError, ArithmeticError):
            return None

    def __contains__(self, value: object) -> bool:
        return self.find(value) is not None

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Value]:
        return iter(self.values)

    def __getitem__(self, index: int) -> Value:
        return self.values[index]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Domain):
            return NotImplemented
        if type(self.values) is type(other.values):
            return self.values == other.values
        return len(self) == len(other) and tuple(self.values) == tuple(other.values)

    def __hash__(self) -> int:
        return hash((len(self.values), self.values[0], self.values[-1]))

    def __repr__(self) -> str:
        shown = [repr(value) for value in self.values[:8]]
        return "{" + ", ".join(shown + ["..."] * (len(self) > 8)) + "}"


def _whole(value: Any) -> int | None:
    """The integer that equals `value`, if there is one."""
    if isinstance(value, str | bytes):
        return None
    whole = int(getattr(value, "real", value))
    return whole if whole == value else None


def _listed(values: Iterable[Hashable]) -> tuple[Value, ...]:
    if isinstance(values, np.ndarray):
        return tuple(values.tolist())
    if isinstance(values, set | frozenset):
        # A set's own order can change between runs, and the search with it.
        try:
            return tuple(sorted(values))
        except TypeError:
            return tuple(sorted(values, key=repr))
    if not isinstance(values, Iterable):
        raise ModelError(f"values must be a count or a list of values, not {values!r}")
    return tuple(values)


class Variable(Unknown):
    """An unknown of a model. `Model.variable` and `Model.variables` make them.

    Arithmetic and comparisons on it make expressions and rules for `Model.add`.
    """

    __slots__ = ("domain", "limits", "name")

    def __init__(
        self, name: str, values: int | Iterable[Hashable] | Domain, limits: Limits = DEFAULTS
    ) -> None:
        self.name = name
        self.limits = limits
        """Its model's. A function is made before it is added, so this is how it learns them."""
        self.domain = values if isinstance(values, Domain) else Domain(values)

    def index(self, value: object) -> int:
        """The place of `value` in the domain."""
        index = self.domain.find(value)
        if index is None:
            raise ModelError(f"{value!r} is not a value of {self.name}, which has {self.domain}")
        return index

    def __repr__(self) -> str:
        return self.name


class Auxiliary(Variable):
    """A variable that a decomposition brings in. It is minimised away and never reported."""

    __slots__ = ()

    def __init__(
        self,
        values: int | Iterable[Hashable] | Domain,
        name: str = "aux",
        limits: Limits = DEFAULTS,
    ) -> None:
        super().__init__(name, values, limits)


Scope = Variable | Iterable[Variable] | NDArray[np.object_]
"""Variables as users give them: one, a sequence, or an array of any shape, read row by row."""


def as_scope(variables: Scope, what: str = "scope") -> tuple[Variable, ...]:
    if isinstance(variables, Variable):
        return (variables,)
    if not isinstance(variables, (tuple, np.ndarray, Iterable)):
        raise ModelError(f"{what} must be a sequence of variables, not {variables!r}")
    scope: tuple[Any, ...] = tuple(
        variables.flat if isinstance(variables, np.ndarray) else variables
    )
    for kind in set(map(type, scope)):
        if not issubclass(kind, Variable):
            item = next(item for item in scope if not isinstance(item, Variable))
            raise ModelError(f"{what} must hold variables only, not {item!r}")
    return scope


def limits_of(scope: Iterable[Variable]) -> Limits:
    """Those of the model that the variables belong to. Most auxiliaries belong to none."""
    return next((x.limits for x in scope if x.limits is not DEFAULTS), DEFAULTS)


def values_of(scope: Iterable[Variable]) -> tuple[Value, ...]:
    """Every value of the scope's domains, once, in order of appearance."""
    domains = {id(variable.domain): variable.domain for variable in scope}
    return tuple(dict.fromkeys(value for domain in domains.values() for value in domain))
