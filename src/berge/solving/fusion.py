"""Finds the chains in a decomposition."""

from berge.functions.base import CostFunction, Factor


def fuse(function: CostFunction, factors: list[Factor]) -> list[Factor]:
    """Equivalent factors for `function`, which is not a factor itself."""
    return factors
