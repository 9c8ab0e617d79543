"""Turns a network into the kernel's problem: indices, flat arrays and non-negative integers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from berge import _kernel
from berge.core.costs import Exact, Extent, from_units
from berge.core.deadline import Deadline, check_time
from berge.core.encoding import Encoder
from berge.core.errors import ModelError
from berge.core.variables import Variable
from berge.functions.base import CostFunction, Factor
from berge.functions.regular import Regular, WeightedRegular
from berge.functions.table import Table
from berge.solving.expand import expand
from berge.solving.fusion import fuse
from berge.solving.network import Network
from berge.solving.ordering import completed_order, directional_order, numbering
from berge.solving.posting import post

# A unit of cost is split into 2^20 parts, or as many as leave the shifts this much room to grow.
_FRACTION_BITS = 20
_HEADROOM_BITS = 10
_POLL = 4096


@dataclass(frozen=True)
class Compiled:
    problem: _kernel.Problem
    encoder: Encoder
    """Its indices number the network's variables first, then the auxiliaries."""
    factors: Sequence[Factor]
    offset: int
    """What was taken off every assignment to make all costs non-negative, in 10^-digits."""
    clamped: bool
    """Whether the kernel's top is below the cost of some solutions, for want of bits."""

    def cost(self, scaled: int) -> Exact:
        """A kernel cost in the network's own terms, rounded up to a cost that can occur."""
        return from_units(self.offset - (-scaled // self.encoder.unit), self.encoder.digits)

    def scaled(self, cost: Exact) -> int:
        """The greatest kernel cost that is not above `cost`, within -1..top."""
        if cost == math.inf:
            return self.encoder.top
        units = math.floor(cost * 10**self.encoder.digits) - self.offset
        return max(-1, min(units * self.encoder.unit, self.encoder.top))


def compile_network(
    network: Network,
    deadline: Deadline,
    monolithic: bool = False,
    order: Sequence[Variable] | None = None,
    unit: int | None = None,
) -> Compiled:
    """`order` and `unit` overrule the directional order and the parts in a unit of cost."""
    with deadline.in_force():
        return _compiled(network, monolithic, order, unit)


def _compiled(
    network: Network, monolithic: bool, order: Sequence[Variable] | None, unit: int | None
) -> Compiled:
    decompositions, extents = _decomposed(network, monolithic)
    factors = [factor for decomposition in decompositions for factor in decomposition]
    check_time()
    indices = numbering(network.variables, decompositions)
    check_time()

    low, high, digits = Extent.of_sum(extents)
    needed = high + 1 - low
    if network.cutoff != math.inf:
        needed = max(0, min(needed, math.ceil(network.cutoff * 10**digits) - low))
    spare = _kernel.MAX_TOP.bit_length() - _HEADROOM_BITS - needed.bit_length()
    unit = unit or 1 << max(0, min(_FRACTION_BITS, spare))
    top = min(needed, _kernel.MAX_TOP // unit)
    encoder = Encoder(indices, digits, unit, top * unit)

    problem = _kernel.Problem([len(x.domain.values) for x in indices], encoder.top, unit)
    problem.set_first_auxiliary(len(network.variables))
    post(factors, problem, encoder)
    check_time()
    if order is None:
        problem.set_order(directional_order(indices, decompositions))
    else:
        problem.set_order(completed_order(indices, decompositions, order))
    return Compiled(problem, encoder, factors, low, top < needed)


def _decomposed(network: Network, monolithic: bool) -> tuple[list[list[Factor]], list[Extent]]:
    """The factors of each function, and the extents of them all."""
    decompositions: list[list[Factor]] = []
    extents = []
    for name, function in zip(network.names, network.functions, strict=True):
        try:
            if type(function) is Table and 0 < len(function.scope) == len(set(function.scope)):
                # Most functions are such tables, which have nothing to expand.
                decompositions.append([function])
                extents.append(checked_extent(function, network.precision))
            else:
                check_time()
                decompositions.append(factors_of(function, monolithic))
                extents += [checked_extent(f, network.precision) for f in decompositions[-1]]
        except ModelError as error:
            raise ModelError(f"{name}: {error}") from error
        if len(decompositions) % _POLL == 0:
            check_time()
    return decompositions, extents


def factors_of(function: CostFunction, monolithic: bool = False) -> list[Factor]:
    """What the kernel filters in the function's place."""
    plain = type(function) in (Regular, WeightedRegular) and not monolithic
    if plain and 0 < len(function.scope) == len(set(function.scope)):
        return [cast(WeightedRegular, function).chain()]  # the commonest global needs no expanding
    factors = expand(function, monolithic)
    return factors if isinstance(function, Factor) else fuse(function, factors)


def checked_extent(factor: Factor, precision: int | None) -> Extent:
    extent = factor.extent
    if precision is not None and extent.digits > precision:
        raise ModelError(
            f"a cost of {factor} has {extent.digits} decimals, but the model's precision is "
            f"{precision}; round the costs or raise the precision"
        )
    return extent
