"""The comparisons with other solvers: which instances, against whom, and to what end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from benchmarks import parallel
from benchmarks.instances import OPEN_PUZZLES, Source
from benchmarks.running import Job
from benchmarks.solvers import (
    BERGE,
    BERGE_NONOGRAM,
    BERGE_READING,
    BERGE_ROSTER,
    CHOCO,
    CPLEX,
    CPSAT,
    CPSAT_AUTOMATON,
    CPSAT_NONOGRAM,
    CPSAT_ROSTER,
    HIGHS,
    TOULBAR2,
    TOULBAR2_FLAGS,
    TOULBAR2_READING,
    Solver,
)
from benchmarks.targets import (
    AsGoodOnMost,
    Faster,
    FasterWhereItCounts,
    Feasible,
    Growth,
    Memory,
    NearOptimum,
    NeverFarSlower,
    NoDearer,
    Proved,
    SmallerGap,
    Target,
)

LIMIT = 60.0
FLAGS_LIMIT = 15.0
"""For a peer with other options than its defaults."""


@dataclass(frozen=True)
class Suite:
    name: str
    families: Sequence[str]
    targets: Sequence[Target]
    peers: Sequence[Solver] = ()
    """Those that the targets need."""
    able: Sequence[Solver] = ()
    """Those that can take the instances."""
    generated: bool = False
    """Whether to leave the corpus aside."""
    ours: Solver = BERGE
    limit: float = LIMIT
    """Unless another is given."""
    on_request: bool = False
    """Whether it is too long to run without being named."""
    flags: Sequence[Solver] = ()
    """The first peer with other options. Each runs only as long as the best of them so far."""

    def jobs(self, source: Source, limit: float | None, all_peers: bool) -> list[Job]:
        source = replace(source, corpus=None) if self.generated else source
        limit = limit or self.limit
        solvers = [self.ours, *(self.able if all_peers else self.peers)]
        instances = [each for family in self.families for each in source.instances(family)]
        jobs = [Job(self.name, each, solver, limit) for each in instances for solver in solvers]
        for k, solver in enumerate(self.flags):
            rivals, brief = [self.peers[0], *self.flags[:k]], min(limit, FLAGS_LIMIT)
            jobs += [Job(self.name, each, solver, brief, rivals=rivals) for each in instances]
        return jobs


def _wards(numbers: Sequence[int]) -> list[str]:
    return [f"rostering/Instance{n}" for n in numbers]


def _rosters(name: str, numbers: Sequence[int], targets: Sequence[Target], limit: float) -> Suite:
    families, peers = _wards(numbers), [CPSAT_ROSTER]
    return Suite(
        name, families, targets, peers, peers, ours=BERGE_ROSTER, limit=limit, on_request=True
    )


def _nonograms(name: str, families: Sequence[str], targets: Sequence[Target]) -> Suite:
    peers = [CPSAT_NONOGRAM]
    return Suite(name, families, targets, peers, peers, ours=BERGE_NONOGRAM, on_request=True)


def _two(name: str, families: Sequence[str], target: Target, peer: Solver, limit: float) -> Suite:
    ours = parallel.TWO_ON_ROSTERS if peer is parallel.ROSTERS else parallel.TWO
    return Suite(name, families, [target], [peer], [peer], ours=ours, limit=limit, on_request=True)


_GENERAL = [TOULBAR2, CPSAT, HIGHS]
_ON_PUZZLES = [TOULBAR2, CPSAT_AUTOMATON, HIGHS, CHOCO]
_ON_MARKETS = [*_GENERAL, CPLEX]
_SMALL_WARDS, _MEDIUM_WARDS = (1, 2, 3, 4, 6, 7), (8, 10, 12, 13, 15, 16, 18, 19)
_SHORT, _LONG = "regular-50-20-80", "regular-500-20-80"
_CLASSIC = "example", "warehouse", "cap131", "zebra", "GEOM40_6", "spot5-54_VAC"

# The quickest first.
SUITES = [
    Suite(
        "proofs",
        ["regular-25-5-10", "soft-14", "noise-20", "clash-10", *(f"classic/{n}" for n in _CLASSIC)],
        [Proved()],
        able=[TOULBAR2],
    ),
    Suite(
        "scaling",
        [_SHORT, _LONG],
        # Linear growth gives 10; the rest is room for caches and noise.
        [Growth(_SHORT, _LONG, 12), Growth(_SHORT, _LONG, 12, memory=True)],
        generated=True,  # so that a seed gives the same automaton at both lengths
    ),
    Suite(
        "regular",
        ["regular-50-10-80", _SHORT],
        [Faster(TOULBAR2, 20), Memory(150, _SHORT)],
        [TOULBAR2],
        _GENERAL,
    ),
    Suite(
        "soft",
        ["soft-30", "soft-60"],
        [Faster(TOULBAR2, 3), Faster(HIGHS, 3)],
        [TOULBAR2, HIGHS],
        _GENERAL,
    ),
    Suite("noise-30", ["noise-30"], [Faster(TOULBAR2, 1)], [TOULBAR2], _ON_PUZZLES),
    Suite(
        "noise",
        ["noise-40", "noise-45", "noise-50"],
        [Faster(CPSAT_AUTOMATON, 2)],
        [CPSAT_AUTOMATON],
        _ON_PUZZLES,
    ),
    Suite("clash", ["clash-12", "clash-14"], [Faster(CPSAT, 15)], [CPSAT], _GENERAL),
    Suite(
        "marketsplit",
        [f"marketsplit-{m}" for m in range(3, 7)],
        [Proved(), Memory(2000)],
        able=_ON_MARKETS,
    ),
    Suite("market", ["market-4-30", "market-5-40"], [Faster(CPLEX, 20)], [CPLEX], _ON_MARKETS),
    Suite(
        "gaps",
        ["clash-16", "clash-20"],
        [SmallerGap(_GENERAL, 0.5), Proved("clash-16")],
        _GENERAL,
        _GENERAL,
    ),
    Suite(
        "reading",
        ["bulk-50-wcsp", "bulk-50-uai"],
        [Faster(TOULBAR2_READING, 1), NeverFarSlower(TOULBAR2_READING, 1)],
        [TOULBAR2_READING],
        [TOULBAR2_READING],
        ours=BERGE_READING,
        on_request=True,
    ),
    Suite(
        "classic",
        ["classic"],
        [
            Proved(),
            FasterWhereItCounts(TOULBAR2, 1.5),
            NeverFarSlower(TOULBAR2, 5),
            FasterWhereItCounts(TOULBAR2, 1, TOULBAR2_FLAGS),
        ],
        [TOULBAR2],
        [TOULBAR2],
        on_request=True,
        flags=TOULBAR2_FLAGS,
    ),
    Suite(
        "classic-open",
        ["classic-open"],
        [AsGoodOnMost(TOULBAR2), AsGoodOnMost(TOULBAR2, bound=True)],
        [TOULBAR2],
        [TOULBAR2],
        on_request=True,
    ),
    _nonograms("nonograms", ["nonograms"], [Proved(), Faster(CPSAT_NONOGRAM, 1)]),
    _nonograms("nonograms-open", OPEN_PUZZLES, []),
    _rosters("rosters-small", _SMALL_WARDS, [Proved(), Faster(CPSAT_ROSTER, 1)], 120),
    _rosters("rosters-medium", _MEDIUM_WARDS, [NoDearer(CPSAT_ROSTER), NearOptimum(0.05)], 60),
    _rosters("rosters-large", range(20, 25), [Feasible(), Memory(4000)], 300),
    _two("threads", parallel.PROOFS, parallel.SpeedUp(1.6), parallel.ONE_THREAD, 30),
    _two("clash-two", ["clash-12", "clash-14"], Faster(CPSAT, 1), parallel.FLOWS, 10),
    _two("noise-two", ["noise-45", "noise-50"], Faster(CPSAT_AUTOMATON, 1), parallel.AUTOMATA, 10),
    _two("rosters-two", _wards(_SMALL_WARDS), Faster(CPSAT_ROSTER, 1), parallel.ROSTERS, 10),
    _two("rosters-two-medium", _wards(_MEDIUM_WARDS), NoDearer(CPSAT_ROSTER), parallel.ROSTERS, 10),
]
