"""The order along which directional consistency moves costs."""

from collections.abc import Mapping, Sequence

from berge.core.variables import Variable
from berge.functions.base import Factor


def directional_order(
    indices: Mapping[Variable, int], decompositions: Sequence[Sequence[Factor]]
) -> list[int]:
    """Every variable's index, once. Costs move towards the end."""
    return list(reversed(range(len(indices))))
