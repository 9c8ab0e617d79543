"""The paper's four experiments, and VAC against EDAC, which it left open."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks import published
from benchmarks.generators import write_instance
from benchmarks.instances import Instance
from benchmarks.running import Job
from benchmarks.solvers import BERGE, CHOCO, CPLEX, Solver, berge_with

# The paper maintains EDAC everywhere, without preprocessing.
EDAC = berge_with("edac", consistency="edac")
EDAC_ROOT = berge_with("edac-root", "root_bound", consistency="edac")
FLOW = berge_with("monolithic", consistency="edac", globals="monolithic")
FLOW_ROOT = berge_with("monolithic-root", "root_bound", consistency="edac", globals="monolithic")
PARTIAL_SUMS = berge_with("partial-sums", "solve_partial_sums", consistency="edac")
VAC = berge_with("vac", consistency="vac")
VAC_ROOT = berge_with("vac-root", "root_bound", consistency="vac")


@dataclass(frozen=True)
class Setting:
    samples: int
    limit: float


@dataclass(frozen=True)
class Experiment:
    name: str
    families: Sequence[str]
    solvers: Sequence[Solver]
    quick: Setting
    full: Setting

    @property
    def suite(self) -> str:
        return f"paper-{self.name}"

    def jobs(self, setting: Setting, folder: Path) -> list[Job]:
        """Seed by seed, so that a run cut short has as many samples of each size."""
        instances = [
            Instance(family, write_instance(family, seed, folder))
            for seed in range(1, setting.samples + 1)
            for family in self.families
        ]
        return [
            Job(self.suite, instance, solver, setting.limit, repeat=False)
            for instance in instances
            for solver in self.solvers
        ]


AUTOMATA = Experiment(
    "automata",
    list(published.AUTOMATA),
    [FLOW_ROOT, FLOW, EDAC_ROOT, EDAC, BERGE],
    quick=Setting(2, 5),
    full=Setting(100, 3600),
)
SOFT = Experiment(
    "soft", list(published.SOFT), [FLOW, EDAC, BERGE], Setting(3, 3), Setting(100, 3600)
)
NOISE = Experiment(
    "noise", list(published.NOISE), [CHOCO, EDAC, BERGE], Setting(2, 5), Setting(50, 1800)
)
MARKET = Experiment(
    "market",
    ["market-3-20", "market-4-30"],
    [CPLEX, PARTIAL_SUMS, BERGE],
    quick=Setting(2, 20),
    full=Setting(50, 3600),
)
VIRTUAL = Experiment(
    "vac",
    ["soft-14", "soft-30", "clash-8", "noise-25"],
    [EDAC_ROOT, VAC_ROOT, EDAC, VAC],
    quick=Setting(2, 3),
    full=Setting(50, 1800),
)
EXPERIMENTS = [AUTOMATA, SOFT, NOISE, MARKET, VIRTUAL]
