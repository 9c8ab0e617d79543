"""The usual CP-SAT models of a ward and of a nonogram."""

from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.wards import Ward
from berge.apps.nonograms.puzzle import Clue, Puzzle

total = cp_model.LinearExpr.sum
Day = dict[str, Any]
"""A Boolean for each shift that the employee may work that day."""


def roster_model(ward: Ward) -> tuple[cp_model.CpModel, dict[str, list[Day]]]:
    model = cp_model.CpModel()
    rows = {name: _employee(model, ward, name) for name in ward.staff}
    costs = []
    for name, day, shift, weight, on in ward.requests:
        works = rows[name][day].get(shift, 0)
        costs.append(weight * (1 - works if on else works))
    for shift, day, needed, under, over in ward.demands:
        able = [row[day][shift] for row in rows.values() if shift in row[day]]
        short, spare = model.new_int_var(0, needed, ""), model.new_int_var(0, len(able), "")
        model.add(total(able) + short - spare == needed)
        costs += [under * short, over * spare]
    model.minimize(total(costs))
    return model, rows


def _employee(model: cp_model.CpModel, ward: Ward, name: str) -> list[Day]:
    terms = ward.staff[name]
    shifts = [shift for shift in ward.minutes if terms.quotas.get(shift) != 0]
    row = [
        {} if (name, day) in ward.absent else {s: model.new_bool_var("") for s in shifts}
        for day in range(ward.days)
    ]
    on = [model.new_bool_var("") for _ in row]
    off = [~working for working in on]
    for choices, resting in zip(row, off, strict=True):
        model.add_exactly_one([*choices.values(), resting])

    # One maximal clique for each set of banned shifts is tighter than one for each shift.
    for banned in dict.fromkeys(ward.banned[shift] for shift in shifts if ward.banned[shift]):
        before = [shift for shift in shifts if set(banned) <= set(ward.banned[shift])]
        for today, tomorrow in pairwise(row):
            clique = [today[s] for s in before if s in today]
            model.add_at_most_one(clique + [tomorrow[s] for s in banned if s in tomorrow])

    for day in range(ward.days - terms.max_on):
        model.add_bool_or(off[day : day + terms.max_on + 1])
    for inside, outside, least in (on, off, terms.min_on), (off, on, terms.min_off):
        for length in range(1, least):
            for day in range(1, ward.days - length):
                edges = [inside[day - 1], inside[day + length]]
                model.add_bool_or(edges + outside[day : day + length])

    counts = {shift: total([day[shift] for day in row if day]) for shift in shifts}
    for shift, count in counts.items():
        model.add(count <= terms.quotas.get(shift, ward.days))
    minutes = total([ward.minutes[shift] * count for shift, count in counts.items()])
    model.add_linear_constraint(minutes, terms.min_minutes, terms.max_minutes)
    weekends = {day: model.new_bool_var("") for day in range(5, ward.days, 7)}
    for day, worked in weekends.items():
        model.add_max_equality(worked, on[day : day + 2])
    model.add(total(list(weekends.values())) <= terms.weekends)
    return row


def puzzle_model(puzzle: Puzzle) -> tuple[cp_model.CpModel, list[list[Any]]]:
    model, last = cp_model.CpModel(), len(puzzle.palette) - 1
    cells = [[model.new_int_var(0, last, "") for _ in puzzle.columns] for _ in puzzle.rows]
    for (_, clue), line in zip(puzzle.clues(), [*cells, *zip(*cells, strict=True)], strict=True):
        model.add_automaton(list(line), 0, *_automaton(clue))
    return model, cells


def _automaton(clue: Clue) -> tuple[list[int], list[tuple[int, int, int]]]:
    """The final states and the transitions. A state is a place in the clue, spelt cell by cell."""
    word = [0]
    for length, colour in clue:
        word += [colour] * length + [0]
    arcs = [(place, 0, place) for place, colour in enumerate(word) if not colour]
    arcs += [(place, colour, place + 1) for place, colour in enumerate(word[1:])]
    for gap in range(1, len(word) - 1):
        if not word[gap] and word[gap - 1] != word[gap + 1]:
            arcs.append((gap - 1, word[gap + 1], gap + 1))
    return list(range(len(word))[-2:]), arcs
