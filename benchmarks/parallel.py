"""Two threads: against one, and against CP-SAT with two workers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import geometric_mean

from benchmarks.figures import figure
from benchmarks.results import Row, by_instance
from benchmarks.solvers import (
    BERGE,
    BERGE_ROSTER,
    CPSAT,
    CPSAT_AUTOMATON,
    CPSAT_ROSTER,
    berge_with,
)
from benchmarks.targets import Verdict

LONG_PROOF = 2.0
"""In seconds, with one thread."""

ONE_THREAD = berge_with("one-thread", threads=1)
TWO, TWO_ON_ROSTERS = (replace(each, options={"threads": 2}) for each in (BERGE, BERGE_ROSTER))
FLOWS, AUTOMATA, ROSTERS = (
    replace(each, options={"workers": 2}) for each in (CPSAT, CPSAT_AUTOMATON, CPSAT_ROSTER)
)

# Each engine finishes some of these. The generated families are taken whole, easy seeds included.
PROOFS = [
    "clash-16",
    "clash-17",
    "noise-55",
    "noise-60",
    "market-8-66",
    "rostering/Instance8",
    "rostering/Instance10",
    "classic/brock200_4",
]


@dataclass(frozen=True)
class SpeedUp:
    """In geometric mean over the long proofs. A time-out with two threads counts at its limit."""

    times: float

    @property
    def goal(self) -> str:
        return f"two threads {self.times:g}× faster than one, on proofs over {LONG_PROOF:g} s"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        ratios = [
            one.seconds / two.seconds
            for runs in by_instance(rows).values()
            if (one := runs.get(ONE_THREAD.name)) and (two := runs.get(TWO.name))
            if one.solved and one.seconds > LONG_PROOF
        ]
        if not ratios:
            return None
        ratio = geometric_mean(ratios)
        spread = f"{figure(min(ratios))} to {figure(max(ratios))}"
        return f"{figure(ratio)}× on {len(ratios)} ({spread})", ratio >= self.times
