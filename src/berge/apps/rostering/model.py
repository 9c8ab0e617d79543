"""A ward as a model: one variable for each employee and day, whose value is a shift or `OFF`.

Each rule is stated by itself. The solver merges those of one employee as far as they fit.
"""

import math
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from typing import Any

from berge import (
    Among,
    Automaton,
    CostFunction,
    Limits,
    Linear,
    Model,
    Regular,
    Result,
    Table,
    Variable,
)
from berge.apps.rostering.ward import OFF, Contract, Roster, Shift, Ward, is_weekend
from berge.formats import Deadline


def build_model(
    ward: Ward, deadline: Deadline | None = None, *, limits: Limits | None = None
) -> Model:
    """The variable `A[3]` is what the employee A does on day 3.

    Args:
        deadline: raises `TimeUp` if it passes.
    """
    model, shifts = Model(ward.name, limits=limits), tuple(ward.shifts)
    rows, deadline = {}, deadline or Deadline()
    for employee, contract in ward.staff.items():
        deadline.check()
        allowed = [shift for shift in shifts if contract.most_shifts.get(shift) != 0]
        rows[employee] = model.variables(employee, ward.days, [OFF, *allowed])

    # Employees on like terms share their automata.
    successions = _successions(ward.shifts)
    pattern = cache(lambda *lengths: successions & _runs(shifts, ward.days, *lengths))
    weekends = cache(lambda most: _weekends(shifts, most))
    weekend_days = [day for day in range(ward.days) if is_weekend(day)]

    for employee, contract in ward.staff.items():
        deadline.check()
        row = rows[employee]
        lengths = contract.longest_run, contract.shortest_run, contract.shortest_rest
        model.add(Regular(row, pattern(*lengths)), f"{employee}: successions and runs")
        if 2 * contract.most_weekends < len(weekend_days):
            rule = Regular(row[weekend_days], weekends(contract.most_weekends))
            model.add(rule, f"{employee}: weekends")
        for name, total in _totals(ward, contract, row):
            model.add(total, f"{employee}: {name}")

    costs = cache(_costs)  # thousands of tables hold the same few rows

    def priced(cell: Variable, value: str, if_taken: float, otherwise: float) -> Table:
        deadline.check()
        return Table([cell], costs(len(cell.domain), cell.domain.find(value), if_taken, otherwise))

    for employee, day in ward.days_off:
        model.add(priced(rows[employee][day], OFF, 0, math.inf), f"{employee}: days off")

    for wish in ward.wishes:
        prices = (0, wish.weight) if wish.wanted else (wish.weight, 0)
        model.add(priced(rows[wish.employee][wish.day], wish.shift, *prices), "wishes")

    able = {shift: [row for row in rows.values() if shift in row[0].domain] for shift in shifts}
    for cover in ward.cover:
        deadline.check()
        column = [row[cover.day] for row in able[cover.shift]]
        if not column:
            model.add(Table([], cover.required * cover.under_weight), "cover")
            continue
        count = Among(
            column,
            [cover.shift],
            at_least=cover.required,
            at_most=cover.required,
            under_weight=cover.under_weight,
            over_weight=cover.over_weight,
        )
        model.add(count, "cover")
    return model


def roster_of(ward: Ward, result: Result) -> Roster | None:
    """The roster in a result of the ward's model, if it has a solution."""
    if (solution := result.solution) is None:
        return None
    days = range(ward.days)
    return {name: [str(solution[f"{name}[{day}]"]) for day in days] for name in ward.staff}


def _totals(ward: Ward, contract: Contract, row: Any) -> Iterator[tuple[str, CostFunction]]:
    minutes = {name: shift.minutes for name, shift in ward.shifts.items() if name in row[0].domain}
    least, greatest = contract.least_minutes, contract.most_minutes
    if least > greatest:
        yield "minutes", Table([], math.inf)
        return
    yield "minutes", Linear(row, minutes, "between", (least, greatest))
    for shift, most in contract.most_shifts.items():
        # A limit that the horizon or the minutes already enforce would only add work.
        if 0 < most < ward.days and (most + 1) * minutes[shift] <= greatest:
            yield f"number of {shift}", Among(row, [shift], at_most=most)


def _costs(size: int, place: int | None, if_taken: float, otherwise: float) -> Any:
    costs = [if_taken if each == place else otherwise for each in range(size)]
    return Table([Model().variable("cell", size)], costs).costs


def _successions(shifts: Mapping[str, Shift]) -> Automaton:
    """The state is the set of shifts that yesterday's shift rules out."""
    free: frozenset[str] = frozenset()
    after = {OFF: free} | {name: shift.not_followed_by for name, shift in shifts.items()}
    states = list(dict.fromkeys(after.values()))
    arcs = [(banned, v, after[v]) for banned in states for v in after if v not in banned]
    return Automaton(arcs, start=[free], accept=states)


def _runs(shifts: Collection[str], days: int, longest: int, shortest: int, rest: int) -> Automaton:
    """The state counts the days of the current run: those it may still last, and those it must.

    The first run and the last may be short, for they go on outside the horizon.
    """
    Run = tuple[str, float, int]
    may = longest if longest < days else math.inf

    def moves(kind: str, left: float, owed: int) -> Iterator[tuple[Collection[str], Run]]:
        if left > 0:
            yield shifts if kind == "work" else [OFF], (kind, left - 1, max(0, owed - 1))
        if owed == 0 and kind == "work":
            yield [OFF], ("rest", math.inf, max(0, min(rest, days) - 1))
        elif owed == 0 and may > 0:
            yield shifts, ("work", may - 1, max(0, min(shortest, days) - 1))

    states: list[Run] = [("rest", math.inf, 0), *([("work", may - 1, 0)] if may else [])]
    arcs: list[tuple[object, str, Run]] = [("start", OFF, states[0])]
    arcs += [("start", shift, state) for shift in shifts for state in states[1:]]
    met = set(states)
    for state in states:  # the list grows as states are met
        for values, target in moves(*state):
            arcs += [(state, value, target) for value in values]
            if target not in met:
                met.add(target)
                states.append(target)
    return Automaton(arcs, start="start", accept=states)


def _weekends(shifts: Collection[str], most: int) -> Automaton:
    """Reads the Saturdays and Sundays alone, and counts the weekends with a shift."""
    arcs = []
    for count in range(most + 1):
        saturday, free, worked = ((count, day) for day in ("Saturday", "free Sunday", "Sunday"))
        arcs += [(saturday, OFF, free), (free, OFF, saturday)]
        arcs += [(worked, value, saturday) for value in (OFF, *shifts)]
        if count < most:
            arcs += [(saturday, shift, (count + 1, "Sunday")) for shift in shifts]
            arcs += [(free, shift, (count + 1, "Saturday")) for shift in shifts]
    return Automaton(arcs, start=[(0, "Saturday")], accept=[arc[0] for arc in arcs])
