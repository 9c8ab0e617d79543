"""CP-SAT with one worker unless more are asked for, timed on solving alone."""

from dataclasses import replace
from pathlib import Path

from ortools.sat.python import cp_model

from benchmarks.answer import Answer, integer_answer
from benchmarks.network import read_network
from benchmarks.puzzles import uniqueness
from benchmarks.solvers.cpsat_models import puzzle_model, roster_model
from benchmarks.solvers.flows import Program
from benchmarks.wards import Ward, checked_cost, corpus_tools
from berge.apps.nonograms import read_puzzle

weighted_sum = cp_model.LinearExpr.weighted_sum


def solve_flows(path: Path, limit: float, workers: int = 1) -> Answer:
    """The layered flows, all of them in the linear relaxation: its best on weighted automata."""
    program, model = Program(read_network(path)), cp_model.CpModel()
    columns = [model.new_bool_var("") for _ in program.costs]
    for row in program.rows:
        model.add(weighted_sum([columns[c] for c in row.columns], row.weights) == row.total)
    model.minimize(weighted_sum(columns, program.costs))
    return _solved(model, _solver(limit, linearization=2, workers=workers))


def solve_automata(path: Path, limit: float, workers: int = 1) -> Answer:
    """Its automaton constraint without any relaxation: its best on hard nonograms."""
    network, model = read_network(path), cp_model.CpModel()
    prices = network.prices_of_hard_puzzle()
    cells = [model.new_bool_var("") for _ in prices]
    for scope, automaton in network.automata:
        (start,) = automaton.starts
        transitions = [(arc.source, arc.value, arc.target) for arc in automaton.arcs]
        model.add_automaton([cells[x] for x in scope], start, list(automaton.ends), transitions)
    model.minimize(weighted_sum(cells, prices))
    return _solved(model, _solver(limit, linearization=0, workers=workers))


def solve_roster(path: Path, limit: float, workers: int = 1) -> Answer:
    """One worker takes the corpus's own model, if there is one."""
    if workers == 1 and (tools := corpus_tools(path)):
        run = tools["cpsat"](str(path), limit, workers)
        return integer_answer(run["proved"], run["seconds"], run["cost"], run["bound"], 0)
    model, rows = roster_model(Ward(path))
    solver = _solver(limit, linearization=2, workers=workers)
    answer = _solved(model, solver)
    if answer.cost is None:
        return answer
    roster = {
        name: ["".join(shift for shift, x in day.items() if solver.value(x)) for day in row]
        for name, row in rows.items()
    }
    # Before the optimum, the model may pay for both sides of a cover. The roster's own cost counts.
    return replace(answer, cost=checked_cost(path, roster))


def solve_nonogram(path: Path, limit: float) -> Answer:
    """One search that stops at the second solution, so that it presolves only once."""
    puzzle, solver = read_puzzle(path), _solver(limit, linearization=0)
    model, cells = puzzle_model(puzzle)
    grids: list[list[list[int]]] = []

    class Collector(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            grid = [[self.value(cell) for cell in row] for row in cells]
            if grid not in grids and len(grids) < 2:
                grids.append(grid)
            if len(grids) == 2:
                self.stop_search()

    solver.parameters.enumerate_all_solutions = True
    complete = solver.solve(model, Collector()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return uniqueness(puzzle, grids, complete or len(grids) == 2, solver.wall_time)


def _solver(limit: float, linearization: int, workers: int = 1) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = workers
    solver.parameters.linearization_level = linearization
    if workers > 1:
        # Its default search for several workers would override the level. Without the relaxation
        # the first solution is the hard part, so both workers search and none is left for LNS.
        searches = ["max_lp"] if linearization else ["no_lp", "quick_restart_no_lp"]
        solver.parameters.subsolvers.extend(searches)
        solver.parameters.num_full_subsolvers = len(searches)
    return solver


def _solved(model: cp_model.CpModel, solver: cp_model.CpSolver) -> Answer:
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(model.validate())
    proved = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    cost = solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    bound = solver.best_objective_bound
    return integer_answer(proved, solver.wall_time, cost, bound, solver.num_branches)
