"""HiGHS on the layered flows, timed on solving alone."""

import time
from itertools import accumulate
from pathlib import Path

import highspy

from benchmarks.answer import Answer, integer_answer
from benchmarks.network import read_network
from benchmarks.solvers.flows import Program


def solve(path: Path, limit: float) -> Answer:
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "time_limit": float(limit), "mip_rel_gap": 0.0}
    for option, value in options.items():
        highs.setOptionValue(option, value)
    highs.passModel(_model(Program(read_network(path))))
    started = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - started
    info, statuses = highs.getInfo(), highspy.HighsModelStatus
    status = highs.getModelStatus()
    proved = status in (statuses.kOptimal, statuses.kInfeasible)
    if not proved and status != statuses.kTimeLimit:
        raise RuntimeError(highs.modelStatusToString(status))
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    cost = info.objective_function_value if found else None
    return integer_answer(proved, seconds, cost, info.mip_dual_bound, info.mip_node_count)


def _model(program: Program) -> highspy.HighsLp:
    model, width, kinds = highspy.HighsLp(), len(program.costs), highspy.HighsVarType
    model.num_col_, model.num_row_ = width, len(program.rows)
    model.col_cost_ = list(map(float, program.costs))
    model.col_lower_, model.col_upper_ = [0] * width, [1] * width
    model.row_lower_ = model.row_upper_ = [row.total for row in program.rows]
    model.integrality_ = [
        kinds.kInteger if column < program.integers else kinds.kContinuous
        for column in range(width)
    ]
    matrix = model.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_ = [0, *accumulate(len(row.columns) for row in program.rows)]
    matrix.index_ = [column for row in program.rows for column in row.columns]
    matrix.value_ = [weight for row in program.rows for weight in row.weights]
    return model
