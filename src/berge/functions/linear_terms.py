"""The terms of a linear sum: one whole number for each value of each variable."""

from __future__ import annotations

import itertools
import math
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from berge.core.costs import Exact, Units, digits_of, exact
from berge.core.errors import ModelError
from berge.core.variables import Scope, Variable, as_scope

Row = tuple[int, ...]


@dataclass(frozen=True)
class Terms:
    """One row for each variable, in units of 10^-digits. Equal rows are usually one object."""

    rows: Sequence[Row]
    digits: int = 0

    def at(self, digits: int) -> Terms:
        scale = 10 ** (digits - self.digits)
        return self if scale == 1 else Terms(_mapped(self.rows, _scaler(scale)), digits)

    @cached_property
    def from_zero(self) -> tuple[Terms, int]:
        """Each row less its least term, and the sum of what was taken off."""

        def lowered(row: Row) -> Row:
            least = min(row)
            return tuple([term - least for term in row]) if least else row

        return Terms(_mapped(self.rows, lowered)), sum(map(min, self.rows))

    def divided(self, divisor: int) -> Terms:
        if divisor == 1:
            return self
        return Terms(_mapped(self.rows, lambda row: tuple([term // divisor for term in row])))

    @cached_property
    def span(self) -> int:
        """The greatest sum."""
        return sum(map(max, self.rows))

    @cached_property
    def divisor(self) -> int:
        return math.gcd(*itertools.starmap(math.gcd, self.rows)) or 1

    @cached_property
    def flat(self) -> Units:
        return np.fromiter(itertools.chain.from_iterable(self.rows), np.int64)


def read_terms(scope: Scope, terms: Any) -> tuple[tuple[Variable, ...], Terms]:
    """The distinct variables of the scope, and their terms. See `Linear` for what is accepted."""
    variables = as_scope(scope)
    known: dict[Hashable, tuple[Exact, ...]] = {}
    merged: dict[Variable, tuple[Exact, ...]] = {}
    for x, entry in zip(variables, _entries(scope, variables, terms), strict=True):
        key = (id(x.domain), id(entry))
        if key not in known:
            known[key] = _row(x, entry)
        row = known[key]
        merged[x] = tuple(map(operator.add, merged[x], row)) if x in merged else row
    decimals = {term for row in known.values() for term in row if type(term) is not int}
    digits = max((digits_of(term, "a term") for term in decimals), default=0)
    return tuple(merged), Terms(_mapped(list(merged.values()), _scaler(10**digits)), digits)


def finite(number: object, what: str) -> Exact:
    if type(number) is int:
        return number
    if isinstance(number, float | np.floating) and math.isinf(number):
        number = math.inf
    if (value := exact(number, what)) == math.inf:
        raise ModelError(f"{what} must be finite")
    return value


def _entries(scope: Scope, variables: Sequence[Variable], terms: Any) -> list[Any]:
    """What `terms` says of each variable."""
    if isinstance(scope, np.ndarray) and scope.ndim > 1 and isinstance(terms, list | tuple):
        nested = np.array(terms, dtype=object)
        terms = nested if nested.shape[: scope.ndim] == scope.shape else terms
    if isinstance(terms, np.ndarray):
        if isinstance(scope, np.ndarray) and terms.shape[: scope.ndim] == scope.shape:
            terms = terms.reshape(scope.size, *terms.shape[scope.ndim :])
        # As a Python float, float32(0.1) would no longer mean 0.1.
        terms = list(terms) if terms.dtype.kind == "f" and terms.ndim else terms.tolist()
    if isinstance(terms, Mapping):
        _check_values(terms, variables)
    if not _is_row(terms):
        return [terms] * len(variables)
    entries = list(terms)
    if len(entries) != len(variables):
        raise ModelError(f"terms has {len(entries)} entries for {len(variables)} variables")
    users: dict[int, tuple[Any, list[Variable]]] = {}
    for x, entry in zip(variables, entries, strict=True):
        if type(entry) not in (int, list) and isinstance(entry, Mapping):
            users.setdefault(id(entry), (entry, []))[1].append(x)
    for mapping, sharing in users.values():
        _check_values(mapping, sharing)
    return entries


def _check_values(mapping: Mapping[Any, Any], variables: Sequence[Variable]) -> None:
    for value in mapping:
        if variables and not any(value in x.domain for x in variables):
            whose = variables[0] if len(variables) == 1 else "any of its variables"
            raise ModelError(f"terms names {value!r}, which is not a value of {whose}")


def _is_row(entry: object) -> bool:
    if type(entry) in (list, int):
        return type(entry) is list
    return isinstance(entry, Iterable) and not isinstance(entry, Mapping | str | set | frozenset)


def _row(x: Variable, entry: Any) -> tuple[Exact, ...]:
    what = f"a term of {x}"
    if isinstance(entry, Mapping):
        return tuple([finite(entry.get(value, 0), what) for value in x.domain])
    if _is_row(entry):
        row = tuple([finite(term, what) for term in entry])
        if len(row) != len(x.domain):
            raise ModelError(f"{x} has {len(x.domain)} values, but its row has {len(row)} terms")
        return row
    coefficient = finite(entry, f"the coefficient of {x}")
    try:
        return tuple([coefficient * (v if type(v) is int else finite(v, what)) for v in x.domain])
    except ModelError:
        raise ModelError(
            f"a coefficient multiplies finite numbers, but {x} has the values {x.domain}; "
            "give a mapping from its values to their terms"
        ) from None


def _scaler(scale: int) -> Callable[[Sequence[Exact]], Row]:
    return lambda row: tuple([int(term * scale) for term in row])


def _mapped(rows: Sequence[Any], change: Callable[[Any], Row]) -> list[Row]:
    """Changes each row object once, so that shared rows stay shared."""
    changed = {key: change(row) for key, row in {id(row): row for row in rows}.items()}
    return [changed[id(row)] for row in rows]
