"""toulbar2, timed on reading plus solving. Its options are the defaults unless some are given."""

import math
import time
from pathlib import Path

import pytoulbar2

from benchmarks.answer import Answer, integer_answer


def solve(path: Path, limit: float, vac: bool = False, decomposition: bool = False) -> Answer:
    """`vac` is the flags `-A -V`, and `decomposition` is `-B=1 -O=-3`."""
    started = time.perf_counter()
    model = pytoulbar2.CFN(vac=int(vac))
    if vac:
        model.Option.vacValueHeuristic = 1
    if decomposition:
        model.Option.btdMode = 1
        model.Option.setVarOrder("-3")
    pytoulbar2.pytb2.check()
    try:
        model.Read(str(path))
        # These are the steps of Solve(), less a check of the options that refuses .opb and .qpbo.
        model.CFN.timer(math.ceil(limit))
        model.CFN.wcsp.sortConstraints()
        model.CFN.solve()
        proved = not model.Option.limited
    except model.Contradiction:
        proved = True
    except model.SolverOut:
        proved = False
    except pytoulbar2.pytb2.InternalError as error:
        if not decomposition or "bad solver configuration" not in str(error):
            raise
        return Answer("unknown", limit, message="-B refuses global functions")
    seconds = time.perf_counter() - started
    cost = min((cost for cost, _ in model.GetSolutions()), default=None)
    bound, nodes = model.GetDDualBound(), model.GetNbNodes()
    if model.Option.uai:
        cost, bound = None if cost is None else _energy(model, cost), _energy(model, bound)
    elif not model.Option.decimalPoint:
        return integer_answer(proved, seconds, cost, bound, nodes)
    if proved:
        return Answer("infeasible" if cost is None else "optimal", seconds, cost, cost, nodes)
    return Answer("unknown" if cost is None else "feasible", seconds, cost, bound, nodes)


def read(path: Path, limit: float) -> Answer:
    started = time.perf_counter()
    model = pytoulbar2.CFN()
    model.Read(str(path))
    return Answer("read", time.perf_counter() - started)


def _energy(model: pytoulbar2.CFN, cost: float) -> float:
    """toulbar2 reports a graphical model's costs in its internal units."""
    network = model.CFN.wcsp
    return float(-network.Cost2LogProb(network.DoubletoCost(cost)) - model.Option.markov_log)
