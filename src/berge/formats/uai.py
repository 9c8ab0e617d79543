"""Graphical models in .uai and .LG, with their evidence. The cost is the energy."""

import math
import os
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from berge import _kernel
from berge.core.costs import FORBIDDEN, Costs, Units
from berge.formats.building import REAL_DIGITS, checked_table, dense_fault, numbered_variables
from berge.formats.source import Source, without_compression
from berge.formats.tokens import Tokens, quoted
from berge.functions.table import Table
from berge.model import Model

_Shape = tuple[int, ...]
_LARGEST_ENERGY = 1e11
"""Any more would not fit in 64 bits. Files write -1e300 for the logarithm of 0."""
_ROW_TOLERANCE = 0.01


def read_uai(source: Source) -> Model:
    return _read(source, potentials=True)


def read_lg(source: Source) -> Model:
    return _read(source, potentials=False)


def _read(source: Source, potentials: bool) -> Model:
    tokens, model = Tokens(source), Model(source.title, limits=source.limits)
    kind = tokens.word("MARKOV or BAYES")
    if kind.upper() not in ("MARKOV", "BAYES"):
        raise tokens.error(f"expected MARKOV or BAYES, found {quoted(kind)}")
    count = tokens.integer("the number of variables")
    tokens.claim("variables", count)
    sizes = tokens.integers(count, "a domain size", 1)
    variable = numbered_variables(model, sizes, tokens).__getitem__
    scopes, shapes, known = [], [], dict[_Shape, _Shape]()
    for _ in range(tokens.integer("the number of factors")):
        source.deadline.check()
        scopes.append(tokens.scope(tokens.integer("an arity", 0, count), count))
        shape = tuple(map(sizes.__getitem__, scopes[-1]))
        if shape not in known and (fault := dense_fault(shape, source.limits)):
            raise tokens.error(fault)
        shapes.append(known.setdefault(shape, shape))
    first = tokens.at
    starts = [_skip_entries(tokens, number, shape) for number, shape in enumerate(shapes)]
    tokens.expect_end(f"{len(scopes)} factors")

    logarithms = _kernel.reals(source.text, logarithms=potentials)
    logarithms[:first] = 0
    _check(tokens, logarithms, "a potential, 0 or more" if potentials else "a logarithm")
    if kind.upper() == "BAYES":
        _warn_of_unnormalised_rows(source, logarithms, starts, shapes)
    energies = _energies(logarithms)
    # Files often repeat a table, and sharing it speeds solving.
    distinct: dict[tuple[_Shape, bytes], Costs] = {}
    for scope, shape, start in zip(scopes, shapes, starts, strict=True):
        source.deadline.check()
        cells = energies[start : start + math.prod(shape)]
        key = (shape, cells.tobytes())
        costs = distinct.get(key)
        if costs is None:
            costs = distinct[key] = Costs(cells.reshape(shape), REAL_DIGITS)
        model.add(checked_table(tuple(map(variable, scope)), costs))
    _add_evidence(model, source)
    return model


def _skip_entries(tokens: Tokens, number: int, shape: _Shape) -> int:
    tokens.source.deadline.check()
    count, cells = tokens.integer("the number of a factor's entries"), math.prod(shape)
    if count != cells:
        raise tokens.error(f"factor {number} has {count} entries, but its scope has {cells} tuples")
    return tokens.advance(count, "the rest of a factor's entries")


def _check(tokens: Tokens, logarithms: NDArray[np.float64], what: str) -> None:
    sound = logarithms < _LARGEST_ENERGY
    if not sound.all():
        index = int(sound.argmin())
        found = quoted(tokens.text_of(index))
        if np.isnan(logarithms[index]):
            raise tokens.error(f"expected {what}, found {found}", index)
        raise tokens.error(f"the energy of {found} does not fit in 64 bits", index)


def _energies(logarithms: NDArray[np.float64]) -> Units:
    """Overwrites its argument, which may be most of the memory in use."""
    forbidden = logarithms <= -_LARGEST_ENERGY
    logarithms[forbidden] = 0
    logarithms *= -(10.0**REAL_DIGITS)
    energies = np.rint(logarithms, out=logarithms).astype(np.int64)
    energies[forbidden] = FORBIDDEN
    return energies


def _warn_of_unnormalised_rows(
    source: Source, logarithms: NDArray[np.float64], starts: Sequence[int], shapes: Sequence[_Shape]
) -> None:
    """toulbar2 changes such rows, so its optimum may be another."""
    probabilities = np.exp(np.minimum(logarithms, 1))
    for number, (start, shape) in enumerate(zip(starts, shapes, strict=True)):
        source.deadline.check()
        rows = probabilities[start : start + math.prod(shape)].reshape(-1, math.prod(shape[-1:]))
        if abs(rows.sum(axis=1) - 1).max() > _ROW_TOLERANCE:
            source.warn(f"a row of factor {number} does not add up to 1; it is used as written")
            return


def _add_evidence(model: Model, problem: Source) -> None:
    paths = [without_compression(problem.name) + suffix for suffix in (".evid", ".EVID")]
    path = next(filter(os.path.exists, paths), None)
    if path is None:
        return
    tokens, variables = Tokens(Source.load(path, problem.deadline, problem.limits)), model.scope
    if tokens.exhausted:
        tokens.source.warn("the file is empty, so nothing is observed")
        return
    # The older form starts with a number of samples, which makes the count of tokens even.
    if len(tokens.array) % 2 == 0 and tokens.integer("the number of samples") != 1:
        raise tokens.error("the evidence is cut short, or holds more than one sample")
    count = tokens.integer("the number of observations")
    observed: dict[int, int] = {}
    for _ in range(count):
        index = tokens.integer("an observed variable", 0, len(variables) - 1)
        x = variables[index]
        value = tokens.integer(f"a value of {x}", 0, len(x.domain) - 1)
        if observed.setdefault(index, value) != value:
            raise tokens.error(f"{x} is observed with two values")
        model.add(Table.allowing([x], [value]), "evidence")
    tokens.expect_end(f"{count} observations")
