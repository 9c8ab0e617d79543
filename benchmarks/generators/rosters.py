"""Rosters: several hard rules on each employee's row, and priced cover counts on each day."""

from collections.abc import Collection
from itertools import product
from random import Random

from benchmarks.network import Arc, Automaton, Network

VALUES = OFF, EARLY, LATE, NIGHT = range(4)
SHIFTS = EARLY, LATE, NIGHT
UNDER, OVER = 100, 1
"""What one employee too few, or too many, costs on a shift."""


def roster(random: Random, staff: int, days: int) -> Network:
    network = Network([_wishes(random) for _ in range(staff * days)])
    for employee in range(staff):
        row = range(employee * days, (employee + 1) * days)
        weekends = [cell for day, cell in enumerate(row) if day % 7 >= 5]
        workload = days * random.choice([3, 4, 4]) // 7
        network.automata += [
            (row, _forward_rotation()),
            (row, _runs(2, random.randint(4, 5), rest=2)),
            (row, _among(SHIFTS, workload, workload + 1)),
            (row, _among([NIGHT], 0, random.randint(days // 7, 2 * days // 7))),
        ]
        if weekends:
            network.automata.append((weekends, _among(SHIFTS, 0, len(weekends) // 2)))
    for day in range(days):
        # About as much work as the staff can do, so that the rules bite.
        demand = random.choices(SHIFTS, [3, 3, 2], k=round(staff * random.uniform(0.5, 0.7)))
        column = range(day, staff * days, days)
        network.automata += [(column, _cover(shift, demand.count(shift))) for shift in SHIFTS]
    return network


def _wishes(random: Random) -> list[int]:
    return [random.randint(1, 3) if random.random() < 0.15 else 0 for _ in VALUES]


def _forward_rotation() -> Automaton:
    """No shift is earlier than that of the day before. The state is the last value."""
    arcs = [Arc(a, b, b) for a, b in product(VALUES, VALUES) if b == OFF or b >= a]
    return Automaton(len(VALUES), {OFF: 0}, dict.fromkeys(VALUES, 0), arcs)


def _runs(shortest: int, longest: int, rest: int) -> Automaton:
    """States 1..longest count days worked in a row, and those above count days off."""
    rested = longest + rest
    arcs = [Arc(run, shift, run + 1) for run in range(1, longest) for shift in SHIFTS]
    arcs += [Arc(run, OFF, longest + 1) for run in range(shortest, longest + 1)]
    arcs += [Arc(state, OFF, min(state + 1, rested)) for state in range(longest + 1, rested + 1)]
    arcs += [Arc(rested, shift, 1) for shift in SHIFTS]
    return Automaton(rested + 1, {rested: 0}, dict.fromkeys(range(1, rested + 1), 0), arcs)


def _among(counted: Collection[int], least: int, most: int) -> Automaton:
    ends = dict.fromkeys(range(least, most + 1), 0)
    return Automaton(most + 1, {0: 0}, ends, _counting(counted, most))


def _cover(shift: int, required: int) -> Automaton:
    ends = {count: UNDER * (required - count) for count in range(required + 1)}
    arcs = [*_counting([shift], required), Arc(required, shift, required, OVER)]
    return Automaton(required + 1, {0: 0}, ends, arcs)


def _counting(counted: Collection[int], most: int) -> list[Arc]:
    arcs = (Arc(n, value, n + (value in counted)) for n, value in product(range(most + 1), VALUES))
    return [arc for arc in arcs if arc.target <= most]
