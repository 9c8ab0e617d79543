"""Hands factors to the kernel. Small tables come by the thousand, so they are encoded together."""

import math
from collections.abc import Sequence

import numpy as np

from berge import _kernel
from berge.core.costs import FORBIDDEN, Costs, Units
from berge.core.deadline import check_time
from berge.core.encoding import Encoder
from berge.functions.base import Factor
from berge.functions.table import Table

_BATCH = 4096
_SMALL_ARITY = 3
_SMALL_CELLS = 512

Shape = tuple[int, ...]


def post(factors: Sequence[Factor], problem: _kernel.Problem, encoder: Encoder) -> None:
    """Adds the factors in order."""
    sizes = {x: len(x.domain.values) for x in encoder.indices}
    size_of, index_of = sizes.__getitem__, encoder.indices.__getitem__
    shared: dict[tuple[Shape, bytes], _kernel.Cells] = {}
    for start in range(0, len(factors), _BATCH):
        check_time()
        batch = factors[start : start + _BATCH]
        alike: dict[tuple[Shape, int], list[Table]] = {}
        for factor in batch:
            if type(factor) is Table and 0 < len(factor.scope) <= _SMALL_ARITY:
                kind = tuple(map(size_of, factor.scope)), factor.costs.digits
                alike.setdefault(kind, []).append(factor)
        rows: dict[Factor, tuple[Shape, Units]] = {}
        for (shape, digits), tables in alike.items():
            if len(tables) > 1 and math.prod(shape) <= _SMALL_CELLS:
                cells = encoder.costs(Costs(_excess(tables, shape), digits), low=0)
                encoded = [(shape, row) for row in cells.reshape(len(tables), -1)]
                rows.update(zip(tables, encoded, strict=True))

        for factor in batch:
            if factor not in rows:
                check_time()
                _post_alone(factor, problem, encoder)
                continue
            shape, row = rows[factor]
            if len(shape) == 1:
                problem.add_unary(index_of(factor.scope[0]), row)
                continue
            key = shape, row.tobytes()
            if key not in shared:
                shared[key] = _kernel.Cells(shape, row)
            problem.add_factor(_kernel.dense_table(list(map(index_of, factor.scope)), shared[key]))


def _post_alone(factor: Factor, problem: _kernel.Problem, encoder: Encoder) -> None:
    if factor.scope:
        factor.post(problem, encoder)
    elif factor.cost(()) == math.inf:
        problem.add_constant(_kernel.FORBIDDEN)


def _excess(tables: Sequence[Table], shape: Shape) -> Units:
    """The cells of each table, less its least cost."""
    cells = np.empty((len(tables), *shape), np.int64)
    dense = [i for i, table in enumerate(tables) if table.tuples is None]
    if dense:
        cells[dense] = [tables[i].costs.units for i in dense]
    listed = {i: table.tuples for i, table in enumerate(tables) if table.tuples is not None}
    flat = cells.reshape(len(tables), -1)
    if listed:
        sparse, counts = np.array(list(listed)), np.array(list(map(len, listed.values())))
        units = np.concatenate([tables[i].costs.units for i in listed])
        defaults = (counts + 1).cumsum() - 1
        flat[sparse] = units[defaults, None]
        tuples = np.concatenate(list(listed.values()))
        cells[(sparse.repeat(counts), *tuples.T)] = np.delete(units, defaults)
    excess = flat - np.array([table.costs.extent.low for table in tables])[:, None]
    # A difference that wrapped round is far above any top.
    return np.where((flat == FORBIDDEN) | (excess < 0), FORBIDDEN, excess)
