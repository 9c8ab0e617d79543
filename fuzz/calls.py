"""Random sequences of calls on a model that keeps changing, each checked by brute force."""

import copy
import gc
import itertools
import math
import tempfile
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from random import Random
from unittest import mock

import networks
import numpy as np
from samples import SAMPLES

import berge
from berge.core.costs import exact
from berge.filtering import enforce
from berge.solving.options import GLOBALS, LEVELS
from fuzz import brute_force, models
from fuzz.case import Case
from fuzz.differential import exact_knowledge
from fuzz.solving import options, trial, values_of

ODD = [None, -1, 0, 1, 2.5, 2**31, 2**63, 10**30, math.nan, math.inf, -math.inf, True, "", "a"]
ODD += [[], [[]], [0, 0], (None, None), {}, {0: None}, np.int8(2), np.array([1]), Decimal("NaN")]
ODD += [{0: [1, 2]}, [(0, 0, 0, [1, 2])], np.zeros((2, 2)), np.array(1), b"a", {1}, lambda *_: [1]]
PUBLIC = [kind for kind in SAMPLES if kind.__name__ in berge.__all__]
PUBLIC.remove(berge.StateMachine)  # an odd state would only trip the generator's own function


class Session:
    def __init__(self, case: Case) -> None:
        self.case, self.model = case, berge.Model()
        self.model.variables("first", 2, 3)
        self.unfinished: list[tuple[berge.Solutions, set]] = []

    def add_variable(self, rng: Random) -> None:
        if len(self.model.scope) < 6:
            self.model.variable(f"x{len(self.model.scope)}", rng.choice([1, 2, 3, [2, 0]]))

    def add_table(self, rng: Random) -> None:
        scope = networks.scope(rng, list(self.model.scope), rng.randint(0, 3))
        self.model.add(networks.table(rng, networks.costs(rng, "signed", 0.05), scope))

    def add_global(self, rng: Random) -> None:
        made = self.model.add(models.function(rng, list(self.model.scope), 4))
        self.case.note(" ", made)
        if not brute_force.solutions(self.model) and rng.random() < 0.8:
            self.model._functions.pop()

    def add_with_an_odd_argument(self, rng: Random) -> None:
        """It is refused, or it makes a function that is solved as it is priced."""
        kind = rng.choice(PUBLIC)
        with mock.patch.object(berge, kind.__name__) as called:
            SAMPLES[kind](rng, list(self.model.scope[:4]), rng.choice(models.WEIGHTS))
        given = dict(enumerate(called.call_args.args)) | called.call_args.kwargs
        names = [name for name in given if not isinstance(given[name], bool)]  # anything is a flag
        odd = {rng.choice(names): rng.choice(ODD)}
        self.case.note(" ", kind.__name__, given, "with", odd)
        given |= odd
        positional = [given.pop(i) for i in range(len(called.call_args.args))]
        aside = copy.copy(self.model)
        aside._functions = []
        with suppress(berge.BergeError, TypeError):
            aside.add(kind(*positional, **given))
            result = aside.solve(threads=1)
            exact_knowledge(aside).check(result)

    def change_the_goal(self, rng: Random) -> None:
        self.model.maximize = rng.random() < 0.4
        self.model.cutoff = rng.choice([None, None, None, -3, 0, 4.5, 20])

    def clone(self, rng: Random) -> None:
        before, self.model = brute_force.solutions(self.model), copy.deepcopy(self.model)
        assert brute_force.solutions(self.model) == before

    def solve(self, rng: Random) -> None:
        trial(self.case, rng, exact_knowledge(self.model), None)

    def solve_with_an_odd_argument(self, rng: Random) -> None:
        names = "time_limit node_limit gap target start consistency without seed memory_limit"
        odd = {rng.choice(names.split()): rng.choice(ODD)}
        self.case.note(" ", odd)
        with suppress(berge.BergeError, TypeError):
            exact_knowledge(self.model).check(self.model.solve(threads=1, **odd))

    def solve_with_values_fixed(self, rng: Random) -> None:
        fixed, every = self._restricted(rng)
        chosen = options(rng, exact_knowledge(self.model))
        chosen |= {"audit": None, "node_limit": None, "gap": 0, "target": None}
        result = self.model.solve(fixed=fixed, **chosen)
        assert result.status == ("optimal" if every else "infeasible")
        assert not every or every[values_of(result)] == min(every.values())

    def misbehave_in_a_callback(self, rng: Random) -> None:
        known = exact_knowledge(self.model)

        def interrupt(_: object) -> None:
            raise KeyboardInterrupt

        def solve_again(_: object) -> None:
            known.check(self.model.solve(threads=1))

        callback = rng.choice([interrupt, solve_again, lambda _: True, lambda _: 1 / 0])
        listener = {rng.choice(["on_solution", "on_progress"]): callback}
        with suppress(ZeroDivisionError):
            known.check(self.model.solve(**options(rng, known), **listener))

    def start_listing(self, rng: Random) -> None:
        fixed, every = self._restricted(rng)
        self.unfinished.append((self.model.solutions(fixed=fixed), set(every)))

    def go_on_listing(self, rng: Random) -> None:
        """A listing sees the model as it was, and outlives it."""
        gc.collect(0)
        for listing, expected in self.unfinished:
            for result in itertools.islice(listing, rng.choice([1, 30])):
                expected.remove(values_of(result))
            assert not (listing.complete and expected)

    def best(self, rng: Random) -> None:
        (fixed, every), k = self._restricted(rng), rng.choice([0, 1, 3, 3, 23])
        found = [values_of(result) for result in self.model.best(k, fixed=fixed)]
        assert len(set(found)) == len(found)
        assert [every[values] for values in found] == sorted(every.values())[:k]

    def diverse(self, rng: Random) -> None:
        left, distance = brute_force.solutions(self.model), rng.randint(1, 3)
        found = [values_of(result) for result in self.model.diverse(3, distance)]
        for values in found:
            assert left[values] == min(left.values())
            left = {w: c for w, c in left.items() if np.not_equal(w, values).sum() >= distance}
        assert len(found) == 3 or not left

    def explain(self, rng: Random) -> None:
        fixed, every = self._restricted(rng)
        assert self.model.explain(fixed=fixed).status == ("feasible" if every else "infeasible")

    def bound(self, rng: Random) -> None:
        known, level = exact_knowledge(self.model), rng.choice([*LEVELS, "osac"])
        bound = self.model.bound(level, globals=rng.choice(GLOBALS))
        known.claim(math.inf if abs(bound) == math.inf else known.sign * exact(bound))

    def enforce(self, rng: Random) -> None:
        level = rng.choice([name for name in LEVELS if name != "auto"])
        same = enforce(self.model, level, globals=rng.choice(GLOBALS)).model
        assert brute_force.solutions(same) == brute_force.solutions(self.model)
        trial(self.case, rng, exact_knowledge(same), None)

    def save_and_read(self, rng: Random) -> None:
        with tempfile.TemporaryDirectory() as folder:
            berge.write(self.model, Path(folder, "a.cfn"), decompose=rng.random() < 0.2)
            same = berge.read(Path(folder, "a.cfn"))
        result = same.solve(threads=1)
        exact_knowledge(self.model).check(result)

    def _restricted(self, rng: Random) -> tuple[dict, dict]:
        """Values for some variables, and the solutions that have them."""
        scope, every = self.model.scope, brute_force.solutions(self.model)
        fixed = {i: rng.choice(x.domain) for i, x in enumerate(scope) if rng.random() < 0.2}
        kept = {w: c for w, c in every.items() if all(w[i] == v for i, v in fixed.items())}
        return {scope[i]: value for i, value in fixed.items()}, kept


CALLS = [name for name in vars(Session) if not name.startswith("_")]


def calls(case: Case) -> None:
    session = Session(case)
    names = case.rng.choices(CALLS + ["add_variable", "add_global", "add_table"] * 2, k=30)
    for name, rng in case.steps(names):
        case.note(name)
        getattr(session, name)(rng)
        case.counts["calls"] += 1
