"""What Berge is expected to achieve on a suite, and how to judge it from the results."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean
from typing import Protocol

from benchmarks.answer import exceeds
from benchmarks.figures import figure
from benchmarks.results import TRIVIAL, Row, by_instance
from benchmarks.solvers import BERGE, Solver

Verdict = tuple[str, bool] | None
"""What was measured, and whether that meets the target; None if the runs are missing."""


class Target(Protocol):
    @property
    def goal(self) -> str: ...

    def judge(self, rows: Sequence[Row]) -> Verdict: ...


@dataclass(frozen=True)
class Faster:
    """In geometric mean. A peer's time-out counts at its limit, and one of Berge's is a miss."""

    peer: Solver
    times: float

    @property
    def goal(self) -> str:
        if self.times == 1:
            return f"no slower than {self.peer.name}"
        return f"{self.times:g}× faster than {self.peer.name}"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        pairs = _side_by_side(rows, [self.peer])
        if not pairs:
            return None
        ratio = geometric_mean(peer.seconds / ours.seconds for ours, peer in pairs)
        if unproved := sum(not ours.solved for ours, _ in pairs):
            return f"{figure(ratio)}×, with {unproved} of {len(pairs)} unproved", False
        sign = "" if all(peer.solved for _, peer in pairs) else ">"
        return f"{sign}{figure(ratio)}× on {len(pairs)}", ratio >= self.times


@dataclass(frozen=True)
class FasterWhereItCounts:
    """On the files that are not trivial for the peer. Time-outs count at the limit."""

    peer: Solver
    times: float
    flags: Sequence[Solver] = ()
    """The peer with other options. On each file it gets the best of its times."""

    @property
    def goal(self) -> str:
        pace = "no slower" if self.times == 1 else f"{self.times:g}× faster"
        flags = " with its best flags" if self.flags else ""
        return f"{pace} than {self.peer.name}{flags}, where it takes over {TRIVIAL:g} s"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        ratios = _speed_ups(rows, self.peer, self.flags).values()
        if not ratios:
            return None
        ratio = geometric_mean(ratios)
        return f"{figure(ratio)}× on {len(ratios)}", ratio >= self.times


@dataclass(frozen=True)
class NeverFarSlower:
    """On the files that are not trivial for the peer."""

    peer: Solver
    times: float

    @property
    def goal(self) -> str:
        pace = "slower" if self.times == 1 else f"over {self.times:g}× slower"
        return f"none of those {pace} than {self.peer.name}"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        ratios = _speed_ups(rows, self.peer, ())
        if not ratios:
            return None
        worst = min(ratios, key=ratios.__getitem__)
        slowdown = 1 / ratios[worst]
        return f"at worst {figure(slowdown)}× the time, on {worst}", slowdown <= self.times


@dataclass(frozen=True)
class AsGoodOnMost:
    """The cost, or the bound, at the limit."""

    peer: Solver
    bound: bool = False

    @property
    def goal(self) -> str:
        return f"a {'bound' if self.bound else 'cost'} as good as {self.peer.name}'s on most"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        pairs = _side_by_side(rows, [self.peer])
        met = [not exceeds(self._badness(ours), self._badness(peer)) for ours, peer in pairs]
        return (f"{sum(met)} of {len(met)}", 2 * sum(met) > len(met)) if met else None

    def _badness(self, row: Row) -> float:
        if not self.bound:
            return _cost(row)
        return math.inf if row.answer.bound is None else -row.answer.bound


@dataclass(frozen=True)
class SmallerGap:
    """Cost minus bound, over the least that a peer leaves on the same instance.

    A closed gap counts as 1, lest one proof decide the whole geometric mean.
    """

    peers: Sequence[Solver]
    fraction: float

    @property
    def goal(self) -> str:
        return f"at most {self.fraction:g} of the best peer's gap"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        gaps = [[max(1, row.answer.gap) for row in g] for g in _side_by_side(rows, self.peers)]
        if not gaps:
            return None
        if any(ours == math.inf for ours, *_ in gaps):
            return "no solution on some", False
        ratio = math.prod(ours / min(theirs) for ours, *theirs in gaps) ** (1 / len(gaps))
        return f"{figure(ratio)} on {len(gaps)}", ratio <= self.fraction


@dataclass(frozen=True)
class NoDearer:
    """On every instance. Having no solution is the dearest of all."""

    peer: Solver

    @property
    def goal(self) -> str:
        return f"no dearer than {self.peer.name} on any"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        met = [_cost(ours) <= _cost(peer) for ours, peer in _side_by_side(rows, [self.peer])]
        return (f"{sum(met)} of {len(met)}", all(met)) if met else None


@dataclass(frozen=True)
class NearOptimum:
    """In geometric mean, over the instances whose optimum the corpus gives."""

    excess: float

    @property
    def goal(self) -> str:
        return f"within {self.excess:.0%} of the optimum"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        ratios = [_cost(row) / row.optimum for row in _ours(rows, None) if row.optimum]
        if not ratios:
            return None
        if math.inf in ratios:
            return "no solution on some", False
        excess = geometric_mean(ratios) - 1
        return f"{excess:.1%} on {len(ratios)}", excess <= self.excess


@dataclass(frozen=True)
class Feasible:
    @property
    def goal(self) -> str:
        return "a solution to each"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        found = [row.answer.cost is not None for row in _ours(rows, None)]
        return (f"{sum(found)} of {len(found)}", all(found)) if found else None


@dataclass(frozen=True)
class Proved:
    family: str | None = None
    """By default, the whole suite."""

    @property
    def goal(self) -> str:
        return f"{self.family or 'all'} proved"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        solved = [row.solved for row in _ours(rows, self.family)]
        return (f"{sum(solved)} of {len(solved)}", all(solved)) if solved else None


@dataclass(frozen=True)
class Memory:
    """The peak of the whole process."""

    megabytes: float
    family: str | None = None

    @property
    def goal(self) -> str:
        return f"{self.family or 'all'} under {self.megabytes:,g} MB"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        peaks = [row.answer.megabytes or math.inf for row in _ours(rows, self.family)]
        return (f"{figure(max(peaks))} MB", max(peaks) < self.megabytes) if peaks else None


@dataclass(frozen=True)
class Growth:
    """From one family to another, in time or in the memory that the instance adds."""

    small: str
    large: str
    times: float
    memory: bool = False

    @property
    def goal(self) -> str:
        return f"at most {self.times:g}× the {'memory' if self.memory else 'time'}"

    def judge(self, rows: Sequence[Row]) -> Verdict:
        small, large = _ours(rows, self.small), _ours(rows, self.large)
        if not (small and large):
            return None
        if not all(row.solved for row in small + large):
            return "some unproved", False
        ratio = geometric_mean(map(self._used, large)) / geometric_mean(map(self._used, small))
        return f"{figure(ratio)}×", ratio <= self.times

    def _used(self, row: Row) -> float:
        added = (row.answer.megabytes or 0) - (row.answer.idle_megabytes or 0)
        return max(added, 0.1) if self.memory else row.seconds


def _speed_ups(rows: Sequence[Row], peer: Solver, flags: Sequence[Solver]) -> dict[str, float]:
    runs, ratios = by_instance(rows), {}
    for ours, theirs in _side_by_side(rows, [peer]):
        others = [runs[ours.instance].get(solver.name) for solver in flags]
        if theirs.seconds > TRIVIAL and all(others):
            best = min([theirs.seconds, *(row.seconds for row in others if row and row.solved)])
            ratios[ours.instance] = best / ours.seconds
    return ratios


def _cost(row: Row) -> float:
    return math.inf if row.answer.cost is None else row.answer.cost


def _ours(rows: Sequence[Row], family: str | None) -> list[Row]:
    return [row for row in rows if row.solver == BERGE.name and family in (None, row.family)]


def _side_by_side(rows: Sequence[Row], peers: Sequence[Solver]) -> list[list[Row]]:
    """Berge's row and then the peers', for each instance that they have all run on equal terms."""
    names = [solver.name for solver in (BERGE, *peers)]
    groups = [
        [runs[name] for name in names]
        for runs in by_instance(rows).values()
        if all(name in runs for name in names)
    ]
    return [g for g in groups if all(row.stands_for(max(r.limit for r in g)) for row in g[1:])]
