"""Choco on the paper's model, a REGULAR on each line and one SCALAR, timed on solving alone."""

import math
import time
from pathlib import Path

import pychoco
from pychoco.objects.automaton.finite_automaton import FiniteAutomaton

from benchmarks.answer import Answer, integer_answer
from benchmarks.network import Automaton, read_network


def solve(path: Path, limit: float) -> Answer:
    network, model = read_network(path), pychoco.Model()
    prices = network.prices_of_hard_puzzle()
    cells, total = model.intvars(len(prices), 0, 1), model.intvar(0, sum(prices))
    for scope, automaton in network.automata:
        model.regular([cells[x] for x in scope], _converted(automaton)).post()
    model.scalar(cells, prices, "=", total).post()
    solver = model.get_solver()
    started = time.perf_counter()
    best = solver.find_optimal_solution(total, maximize=False, time_limit=f"{math.ceil(limit)}s")
    seconds = time.perf_counter() - started
    cost = best.get_int_val(total) if solver.get_solution_count() else None
    proved = solver.get_search_state() == "TERMINATED"
    # In pychoco 0.4, get_node_count gives the seconds.
    return integer_answer(proved, seconds, cost, bound=None, nodes=None)


def _converted(automaton: Automaton) -> FiniteAutomaton:
    converted = FiniteAutomaton()
    for _ in range(automaton.states):
        converted.add_state()
    converted.set_initial_state(*automaton.starts)
    converted.set_final(*automaton.ends)
    for arc in automaton.arcs:
        converted.add_transition(arc.source, arc.target, arc.value)
    return converted
