"""Checks the pictures that a solver found for a nonogram."""

from collections.abc import Sequence

from benchmarks.answer import Answer
from berge.apps.nonograms.puzzle import Grid, Puzzle


def uniqueness(puzzle: Puzzle, grids: Sequence[Grid], decided: bool, seconds: float) -> Answer:
    """The cost is the number of solutions, up to 2, so that solvers that disagree are caught."""
    for grid in grids:
        if broken := puzzle.broken_lines(grid):
            raise ValueError(f"the picture breaks {broken[0]}")
    if len(grids) == 2 and grids[0] == grids[1]:
        raise ValueError("the second picture is the first again")
    if not decided:
        return Answer("unknown", seconds, bound=len(grids) or None)
    if not grids:
        return Answer("infeasible", seconds)
    return Answer("optimal", seconds, len(grids), len(grids))
