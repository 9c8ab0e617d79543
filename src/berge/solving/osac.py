"""Optimal soft arc consistency: the best shifts there are, read from the duals of an LP.

HiGHS only proposes. The kernel corrects its rounded duals in integers and works out the bound that
they prove, so no tolerance can make the bound invalid.
"""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor, wait
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import NDArray

from berge import _kernel
from berge.core.costs import Units
from berge.core.deadline import Deadline
from berge.core.encoding import Encoder
from berge.core.errors import BergeError

MAX_ARCS = 2**21
"""A factor with more is not unrolled into the LP; its tuples enter one by one."""

_LARGEST_COST = 1e9  # that HiGHS is shown
_TOLERANCE = 1e-7


def import_highs() -> Any:
    try:
        return import_module("highspy")
    except ImportError as error:
        raise BergeError(
            f"osac needs highspy, which did not load ({error}); "
            "install it with: pip install highspy"
        ) from error


def raise_to_osac(
    reformulation: _kernel.Reformulation, encoder: Encoder, deadline: Deadline
) -> None:
    """Raises `_kernel.Stopped` if there is no solution, and `TimeUp` at the deadline."""
    polytope = _kernel.Polytope(reformulation, MAX_ARCS)
    if not polytope.slots:
        return
    program = _Program(polytope, len(encoder.indices), encoder.unit)
    while True:
        shifts = program.solve(deadline)
        if shifts is None:
            return
        reformulation.propose(shifts)
        deadline.check()
        if not program.add(polytope.price(shifts)) and not program.tighten():
            return


class _Program:
    """The LP. If it has no solution, or lacks columns, marginals may disagree at a price.

    It then has duals, within that price. The price rises until nobody pays it, or until the bound
    reaches top: infeasibility is proved like any other bound.
    """

    def __init__(self, polytope: _kernel.Polytope, variables: int, unit: int) -> None:
        self._highs = highs = import_highs().Highs()
        highs.silent()
        highs.HandleUserInterrupt = True
        # Added columns need the simplex method's warm start.
        highs.setOptionValue("solver", "ipm" if polytope.is_complete else "simplex")
        self._slots = slots = polytope.slots
        largest = int(polytope.columns.costs.max(initial=unit))
        self._scale = max(unit, largest / _LARGEST_COST)
        self._price = min(16 * largest, _kernel.MAX_TOP)

        totals = np.zeros(polytope.rows)
        totals[slots : slots + variables] = 1
        highs.addRows(polytope.rows, totals, totals, 0, np.zeros(polytope.rows, np.int32), [], [])
        self._slacks = np.arange(0, dtype=np.int32)
        self.add(polytope.columns)
        if not polytope.is_complete:
            self._allow_disagreement()

    def _allow_disagreement(self) -> None:
        slacks = np.arange(2 * self._slots, dtype=np.int32)
        self._slacks = slacks + self._highs.getNumCol()
        self._add(np.full(len(slacks), self._price), slacks, slacks // 2, slacks % 2 * 2.0 - 1)

    def add(self, columns: _kernel.Columns) -> bool:
        """Returns whether there were any."""
        costs = columns.costs
        if len(costs):
            self._add(costs, columns.starts[:-1], columns.rows, columns.entries)
        return len(costs) > 0

    def _add(self, costs: Units, starts: NDArray[Any], rows: NDArray[Any], entries: Any) -> None:
        count = len(costs)
        lower, upper = np.zeros(count), np.full(count, np.inf)
        self._highs.addCols(
            count, costs / self._scale, lower, upper, len(rows), starts, rows, entries
        )

    def tighten(self) -> bool:
        """Raises the price of disagreement, if it is being paid and can still rise."""
        slacks = self._slacks
        paid = np.array(self._highs.getSolution().col_value)[slacks].max(initial=0)
        if paid <= _TOLERANCE or self._price >= _kernel.MAX_TOP:
            return False
        self._price = min(16 * self._price, _kernel.MAX_TOP)
        self._highs.changeColsCost(
            len(slacks), slacks, np.full(len(slacks), self._price / self._scale)
        )
        return True

    def solve(self, deadline: Deadline) -> Units | None:
        """The duals as shifts, or None if there are none."""
        highs = self._highs
        self._run(deadline)
        if (
            not len(self._slacks)
            and highs.getModelStatus().name != "kOptimal"
            and deadline.remaining
        ):
            self._allow_disagreement()
            self._run(deadline)
        duals = np.array(highs.getSolution().row_dual[: self._slots]) * self._scale
        if len(duals) < self._slots or not np.isfinite(duals).all():
            return None
        shifts: Units = np.rint(duals.clip(-_kernel.MAX_TOP, _kernel.MAX_TOP)).astype(np.int64)
        return shifts

    def _run(self, deadline: Deadline) -> None:
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + deadline.remaining)
        # This thread stays in Python, to hear Ctrl-C.
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(highs.run)
            try:
                while not wait([running], 0.1).done:
                    continue
            except KeyboardInterrupt:
                highs.cancelSolve()
                raise
            running.result()
