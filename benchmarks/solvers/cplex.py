"""CPLEX on the 0/1 program, timed on solving alone. Its free edition takes 1,000 columns."""

import time
from pathlib import Path

import cplex

from benchmarks.answer import Answer, integer_answer
from benchmarks.network import read_network
from benchmarks.solvers.flows import Program


def solve(path: Path, limit: float) -> Answer:
    program, model = Program(read_network(path)), cplex.Cplex()
    model.set_results_stream(None)
    model.set_log_stream(None)
    model.parameters.threads.set(1)
    model.parameters.timelimit.set(limit)
    model.parameters.mip.tolerances.mipgap.set(0)
    model.variables.add(obj=program.costs, types="B" * len(program.costs))
    model.linear_constraints.add(
        lin_expr=[cplex.SparsePair(row.columns, row.weights) for row in program.rows],
        senses="E" * len(program.rows),
        rhs=[row.total for row in program.rows],
    )
    started = time.perf_counter()
    model.solve()
    seconds = time.perf_counter() - started
    solution, status = model.solution, model.solution.status
    proofs = status.MIP_optimal, status.optimal_tolerance, status.MIP_infeasible
    proved = solution.get_status() in proofs
    time_outs = status.MIP_time_limit_feasible, status.MIP_time_limit_infeasible
    if not proved and solution.get_status() not in time_outs:
        raise RuntimeError(solution.get_status_string())
    cost = solution.get_objective_value() if solution.is_primal_feasible() else None
    bound = None if proved else solution.MIP.get_best_objective()
    return integer_answer(proved, seconds, cost, bound, solution.progress.get_num_nodes_processed())
