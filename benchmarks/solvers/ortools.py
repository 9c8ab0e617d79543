"""CP-SAT with one worker, timed on solving alone."""

from pathlib import Path

from ortools.sat.python import cp_model

from benchmarks.answer import Answer, integer_answer
from benchmarks.network import read_network
from benchmarks.solvers.flows import Program

weighted_sum = cp_model.LinearExpr.weighted_sum


def solve_flows(path: Path, limit: float) -> Answer:
    """The layered flows, all of them in the linear relaxation: its best on weighted automata."""
    program, model = Program(read_network(path)), cp_model.CpModel()
    columns = [model.new_bool_var("") for _ in program.costs]
    for row in program.rows:
        model.add(weighted_sum([columns[c] for c in row.columns], row.weights) == row.total)
    model.minimize(weighted_sum(columns, program.costs))
    return _solved(model, limit, linearization=2)


def solve_automata(path: Path, limit: float) -> Answer:
    """Its automaton constraint without any relaxation: its best on hard nonograms."""
    network, model = read_network(path), cp_model.CpModel()
    prices = network.prices_of_hard_puzzle()
    cells = [model.new_bool_var("") for _ in prices]
    for scope, automaton in network.automata:
        (start,) = automaton.starts
        transitions = [(arc.source, arc.value, arc.target) for arc in automaton.arcs]
        model.add_automaton([cells[x] for x in scope], start, list(automaton.ends), transitions)
    model.minimize(weighted_sum(cells, prices))
    return _solved(model, limit, linearization=0)


def _solved(model: cp_model.CpModel, limit: float, linearization: int) -> Answer:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = linearization
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(model.validate())
    proved = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    cost = solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    bound = solver.best_objective_bound
    return integer_answer(proved, solver.wall_time, cost, bound, solver.num_branches)
