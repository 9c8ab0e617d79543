"""The solvers. Each module wraps one package, and only a worker process imports it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path

from benchmarks import files
from benchmarks.errors import BenchmarkError


@dataclass(frozen=True)
class Solver:
    """The function `entry(path, limit, **options)` of the module that is named after `package`."""

    name: str
    package: str
    entry: str = "solve"
    options: Mapping[str, object] = field(default_factory=dict)
    toy: Path | None = None
    """What it warms up on, if it does not read .wcsp."""

    def version(self) -> str:
        if self.package == "berge":
            import berge  # it may run from the source tree, without being installed

            return f"berge {berge.__version__}"
        try:
            return f"{self.package} {metadata.version(self.package)}"
        except metadata.PackageNotFoundError:
            raise BenchmarkError(
                f"{self.name} needs {self.package}: pip install -r benchmarks/requirements.txt, "
                "or leave it out with --solvers"
            ) from None


def berge_with(variant: str, entry: str = "solve", **options: object) -> Solver:
    return Solver(f"berge-{variant}", "berge", entry, options)


BERGE = Solver("berge", "berge")
TOULBAR2 = Solver("toulbar2", "pytoulbar2")
TOULBAR2_FLAGS = [
    Solver("toulbar2-btd", "pytoulbar2", options={"decomposition": True}),
    Solver("toulbar2-vac", "pytoulbar2", options={"vac": True}),
]
BERGE_READING = Solver(BERGE.name, "berge", "read")
TOULBAR2_READING = Solver(TOULBAR2.name, "pytoulbar2", "read")
CPSAT = Solver("cpsat", "ortools", "solve_flows")
CPSAT_AUTOMATON = Solver("cpsat-automaton", "ortools", "solve_automata")
HIGHS = Solver("highs", "highspy")
CHOCO = Solver("choco", "pychoco")
CPLEX = Solver("cplex", "cplex")

_WARD, _PUZZLE = files.CHECKOUT / "examples" / "ward.txt", files.CHECKOUT / "examples" / "key.non"
BERGE_ROSTER = Solver(BERGE.name, "berge", "solve_roster", toy=_WARD)
CPSAT_ROSTER = Solver(CPSAT.name, "ortools", "solve_roster", toy=_WARD)
BERGE_NONOGRAM = Solver(BERGE.name, "berge", "solve_nonogram", toy=_PUZZLE)
CPSAT_NONOGRAM = Solver(CPSAT_AUTOMATON.name, "ortools", "solve_nonogram", toy=_PUZZLE)
