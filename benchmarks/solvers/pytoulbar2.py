"""toulbar2 with its default options, timed on reading plus solving."""

import math
import time
from pathlib import Path

import pytoulbar2

from benchmarks.answer import Answer, integer_answer


def solve(path: Path, limit: float) -> Answer:
    started = time.perf_counter()
    model = pytoulbar2.CFN()
    try:
        model.Read(str(path))
        model.Solve(timeLimit=math.ceil(limit))
        proved = not model.Option.limited
    except model.Contradiction:
        proved = True
    except model.SolverOut:
        proved = False
    seconds = time.perf_counter() - started
    cost = min((cost for cost, _ in model.GetSolutions()), default=None)
    return integer_answer(proved, seconds, cost, model.GetDDualBound(), model.GetNbNodes())
