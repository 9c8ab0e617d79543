"""Several solves of one model, against brute force or against toulbar2 and each other."""

import math
from contextlib import suppress

import berge
from fuzz import brute_force, models, toulbar2
from fuzz.case import Case
from fuzz.solving import Knowledge, trial

SECONDS = 0.4
"""For each solve of a large model. Many short searches find more than a few long ones."""


def exact_knowledge(model: berge.Model) -> Knowledge:
    known, every = Knowledge(model), brute_force.solutions(model)
    known.claim(known.offer(min(every, key=every.get, default=None)))
    return known


def small(case: Case) -> None:
    known = exact_knowledge(models.small(case))
    if known.best is not None and case.rng.random() < 0.2:
        known.model.cutoff = known.sign * (known.upper + case.rng.choice([0, 1, 4]))
        known = exact_knowledge(known.model)
    for _, rng in case.steps(range(8)):
        trial(case, rng, known, None)


def large(case: Case, peer: bool = True) -> None:
    known = Knowledge(models.large(case))
    proved, values = False, None
    if peer:
        with suppress(berge.ModelError):  # too large to write out
            proved, values = toulbar2.solve(known.model)
    claimed = known.offer(values)
    for _, rng in case.steps(range(8)):
        trial(case, rng, known, SECONDS)
    # A better solution than toulbar2's optimum is priced by the meanings, so it is no fault here.
    if (proved and known.upper < claimed) or (values is not None and claimed == math.inf):
        case.counts["toulbar2 refuted"] += 1
        case.note(f"toulbar2 claims {claimed} for {values}, but {known.best} costs {known.upper}")
    elif proved and known.lower == claimed:
        case.counts["toulbar2 agrees"] += 1
