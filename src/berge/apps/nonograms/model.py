"""A nonogram as a model: one variable for each cell, and one automaton for each line."""

from dataclasses import replace
from functools import cache

from berge import Automaton, Limits, Model, Regular, Result, Status, Table
from berge.apps.nonograms.puzzle import Clue, Grid, Puzzle, room_for
from berge.formats import Deadline


def build_model(
    puzzle: Puzzle,
    deadline: Deadline | None = None,
    *,
    soft: bool = False,
    limits: Limits | None = None,
) -> Model:
    """The variable `cell[r,c]` is the colour in row r and column c, from 0.

    Args:
        deadline: raises `TimeUp` if it passes.
        soft: a line may break its clue, and costs the cells that would have to change to meet it.
    """
    model, deadline = Model(puzzle.title, limits=limits), deadline or Deadline()
    colours = sorted({0} | {block.colour for _, clue in puzzle.clues() for block in clue})
    cells = model.variables("cell", (len(puzzle.rows), len(puzzle.columns)), colours)
    automaton = cache(_automaton)
    for (place, clue), line in zip(puzzle.clues(), [*cells, *cells.T], strict=True):
        deadline.check()
        if soft:
            # No recolouring meets a clue that is too long, so there cells may be inserted too.
            distance = "hamming" if room_for(clue) <= len(line) else "edit"
            model.add(Regular(line, automaton(clue), weight=1, distance=distance), str(place))
        else:
            model.add(Regular(line, automaton(clue)), str(place))
    return model


def grid_of(puzzle: Puzzle, result: Result) -> Grid | None:
    """The picture in a result of the puzzle's model, if it has a solution."""
    if (solution := result.solution) is None:
        return None
    cells: list[int] = result[list(result.assignment or ())]
    width = len(puzzle.columns)
    return [cells[start : start + width] for start in range(0, len(solution), width)]


def forced(model: Model, time_limit: float | Deadline | None = None) -> Result | None:
    """The only solution, if the lines lead to it without any guess. So it is with most puzzles."""
    solutions = model.solutions(time_limit=time_limit, node_limit=0)
    found = list(solutions)
    if len(found) != 1 or not solutions.complete:
        return None
    return replace(found[0], status=Status.OPTIMAL, bound=found[0].cost)


def forbid(model: Model, result: Result) -> None:
    """Leaves the model only the other pictures that are as good as that of `result`."""
    assert result.cost is not None
    model.add(Table.forbidding(model.scope, [result[model.scope]]), "another picture")
    model.cutoff = result.cost + 1


def _automaton(clue: Clue) -> Automaton:
    """One state after each cell of a block, and one in each gap, which may repeat."""
    arcs, gap, last, previous = [(0, 0, 0)], 0, 0, 0
    for length, colour in clue:
        first = gap + 1
        arcs.append((gap, colour, first))
        if previous not in (0, colour):  # blocks of two colours may touch
            arcs.append((last, colour, first))
        last, gap, previous = first + length - 1, first + length, colour
        arcs += [(state, colour, state + 1) for state in range(first, last)]
        arcs += [(last, 0, gap), (gap, 0, gap)]
    return Automaton(arcs, start=0, accept=[last, gap] if clue else [0])
