"""Solves with random options, and checks each claim against what is known of the model."""

import math
import tempfile
from pathlib import Path
from random import Random
from typing import Any

from oracle import all_but, short_turns

import berge
from berge.core.costs import Exact, exact, plain
from berge.core.variables import Value
from berge.solving.options import GLOBALS, LEVELS, TECHNIQUES
from fuzz import brute_force
from fuzz.case import Case

Values = tuple[Value, ...]
ENGINES = ["branching", "smoothing", "learning", "equalities", "tree-decomposition", "local-search"]
PRESOLVE = ["merging", "elimination", "dominance", "decoding"]


class Knowledge:
    """The best solution seen and the best bound claimed, both minimised. They must never cross."""

    def __init__(self, model: berge.Model) -> None:
        self.model, self.sign = model, -1 if model.maximize else 1
        self.best: Values | None = None
        self.upper: Exact = math.inf
        self.lower: Exact = -math.inf

    def offer(self, values: Values | None) -> Exact:
        total = brute_force.total(self.model, values)
        if total < self.upper:
            self.best, self.upper = values, total
        self.claim(self.lower)
        return total

    def claim(self, bound: Exact) -> None:
        self.lower = max(self.lower, bound)
        assert self.lower <= self.upper, f"{self.best} costs {self.upper}, under {self.lower}"

    def hear(self, standing: berge.Progress) -> None:
        if standing.bound is not None:
            self.claim(self.sign * exact(standing.bound))

    def check(self, result: berge.Result) -> None:
        self.hear(result)
        if result.status == "infeasible":
            self.claim(math.inf)
        if result.solution is None:
            assert result.status in ("infeasible", "unknown") and result.cost is None
        else:
            assert result.cost == plain(self.sign * self.offer(values_of(result)))
            assert result.status == ("optimal" if result.bound == result.cost else "feasible")


def values_of(result: berge.Result) -> Values:
    return tuple(result.solution.values())


def techniques_off(rng: Random) -> list[str]:
    """Mostly so that one engine runs alone: otherwise the quickest would hide the others."""
    if rng.random() < 0.35:
        return rng.sample(list(TECHNIQUES), rng.choice([0, 0, 1, 3, 9]))
    rivals = rng.sample(ENGINES, len(ENGINES) - 1)
    rivals += PRESOLVE if rng.random() < 0.6 else []
    return all_but(*(name for name in TECHNIQUES if name not in rivals and rng.random() < 0.85))


def options(rng: Random, known: Knowledge) -> dict[str, Any]:
    scope = known.model.scope
    chosen: dict[str, Any] = {
        "consistency": rng.choice(["auto"] * 14 + list(LEVELS)),
        "globals": rng.choice(["decomposed", *GLOBALS]),
        "without": techniques_off(rng),
        "seed": rng.randrange(100),
        "threads": rng.choice([1, 1, 1, 2, 3, 5]),
        "memory_limit": rng.choice([None, None, None, 1e-4, 0.05]),
        "audit": rng.choice([None, known.best, known.best]),
    }
    guess = {x.name: rng.choice(x.domain) for x in scope if rng.random() < 0.9}
    rare = {"start": guess, "node_limit": rng.choice([0, 1, 7, 100]), "gap": rng.random() / 2}
    if known.best is not None:
        rare["target"] = known.sign * (known.upper + rng.choice([-1, 0, 3]))
    return chosen | {name: value for name, value in rare.items() if rng.random() < 0.07}


def trial(case: Case, rng: Random, known: Knowledge, seconds: float | None) -> None:
    """One solve. Only a limit that was given may keep it from a proof."""
    chosen, grain = options(rng, known), rng.choice([200, 2000, 50_000, 1_000_000])
    with short_turns(grain), tempfile.TemporaryDirectory() as folder:
        if rng.random() < 0.08:
            chosen |= {"checkpoint": Path(folder, "search")}
        case.note(f"solve with turns of {grain}:", chosen)
        listeners = {"on_progress": known.hear, "on_solution": known.check}
        result = known.model.solve(seconds, **chosen, **listeners)
        known.check(result)
        if "checkpoint" in chosen:
            known.check(known.model.solve(seconds, **chosen | {"node_limit": None}))
    limits = {"time": seconds, "nodes": chosen.get("node_limit"), **chosen}
    proved = result.status in ("optimal", "infeasible")
    assert result.stopped_by is None if proved else limits[result.stopped_by] is not None
    case.counts.update(solves=1, proofs=int(proved))
