"""How factors speak to the kernel: variables by index, costs as scaled non-negative integers."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeVar, cast

import numpy as np

from berge import _kernel
from berge.core.costs import Costs, Units
from berge.core.variables import Variable

T = TypeVar("T")


class Encoder:
    """One model's numbering and cost scale: 10^-digits becomes `unit`, and `top` forbids."""

    def __init__(self, indices: Mapping[Variable, int], digits: int, unit: int, top: int) -> None:
        self.indices, self.digits, self.unit, self.top = indices, digits, unit, top
        self._shared: dict[Hashable, Any] = {}

    def scope(self, variables: Iterable[Variable]) -> list[int]:
        return list(map(self.indices.__getitem__, variables))

    def costs(self, costs: Costs, low: int | None = None) -> Units:
        """The flat costs, less their least one (or `low`, in their own units)."""
        if costs.extent.low == costs.extent.high == 0 and not low and self.top > 0:
            return np.minimum(costs.units.ravel(), _kernel.FORBIDDEN)  # most rules only forbid
        scale = min(self.unit * 10 ** (self.digits - costs.digits), _kernel.MAX_TOP)
        low = costs.extent.low if low is None else low
        return _kernel.encode(costs.units, low, scale, self.top)

    def shared(self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` returned for the first factor that asked with this key."""
        if key not in self._shared:
            self._shared[key] = make()
        return cast(T, self._shared[key])
