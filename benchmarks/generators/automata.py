"""Random automata under the Hamming distance (section 5.1 of the paper)."""

from dataclasses import replace
from itertools import product
from random import Random

from benchmarks.network import Arc, Automaton, Network


def regular(random: Random, length: int, symbols: int, states: int) -> Network:
    """Unary costs from 0 to 9, and one soft automaton that does not depend on `length`."""
    automaton = hamming(_random_automaton(random, symbols, states), symbols)
    unary = [[random.randrange(10) for _ in range(symbols)] for _ in range(length)]
    return Network(unary, [(range(length), automaton)])


def hamming(automaton: Automaton, symbols: int) -> Automaton:
    """Any value may follow an arc, at a cost of 1 if the arc does not spell it."""
    spelled = {(arc.source, arc.value, arc.target) for arc in automaton.arcs}
    relaxed = {(source, value, target) for source, _, target in spelled for value in range(symbols)}
    return replace(automaton, arcs=[Arc(*arc, int(arc not in spelled)) for arc in sorted(relaxed)])


def _random_automaton(random: Random, symbols: int, states: int) -> Automaton:
    """30% of the pairs of a state and a symbol have a transition, and half of the states accept."""
    pairs = list(product(range(states), range(symbols)))
    while True:
        chosen = random.sample(pairs, max(1, round(0.3 * len(pairs))))
        arcs = [Arc(source, value, random.randrange(states)) for source, value in chosen]
        ends = dict.fromkeys(sorted(random.sample(range(states), max(1, states // 2))), 0)
        automaton = Automaton(states, {0: 0}, ends, arcs)
        # A sparse draw often has finitely many words, and then no solution to look for.
        if _has_long_words(automaton):
            return automaton


def _has_long_words(automaton: Automaton) -> bool:
    reached = set(automaton.starts)
    for length in range(2 * automaton.states):
        if length >= automaton.states and not reached.isdisjoint(automaton.ends):
            return True
        reached = {arc.target for arc in automaton.arcs if arc.source in reached}
    return False
