"""Finds the instances of a family: in a corpus, from seeds, or both."""

import csv
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks import files
from benchmarks.generators import KINDS, write_instance
from benchmarks.generators.bulk import write_bulk
from benchmarks.network import Equality, Network

_STAND_INS = {f"marketsplit-{m}": f"planted-{m}-{10 * (m - 1)}" for m in range(3, 8)}
"""The generated family that is most like a family of the corpus."""
OPEN_PUZZLES = "nonograms/knotty", "nonograms/faase"
"""The family `nonograms` is all the others."""
_MISPRICED = "alarm.cfn.gz"
"""Left out: toulbar2, and the corpus after it, report more than toulbar2's own solution costs."""


@dataclass(frozen=True)
class Instance:
    family: str
    path: Path
    optimum: float | None = None
    """If it is known; infinite when there is no solution."""

    @property
    def name(self) -> str:
        return re.sub(r"\.(wcsp.*|txt|non|xml)$", "", self.path.name)


@dataclass(frozen=True)
class Source:
    folder: Path
    """Where generated and converted files go."""
    corpus: Path | None = None
    seeds: Sequence[int] = ()
    first: int | None = None
    """Keeps only so many of a family's files in the corpus."""

    def instances(self, family: str) -> list[Instance]:
        """A family that the corpus lacks gets the seeds 1 to 3, unless others are given."""
        if family.startswith("bulk-"):
            _, megabytes, suffix = family.split("-")
            return [Instance(family, write_bulk(suffix, float(megabytes), self.folder))]
        found = self._listed(family, self.corpus)[: self.first] if self.corpus else []
        generated = _STAND_INS.get(family, family)
        if generated.partition("-")[0] not in KINDS:
            return found
        seeds = self.seeds or ([] if found else [1, 2, 3][: self.first])
        return found + [Instance(family, write_instance(generated, s, self.folder)) for s in seeds]

    def _listed(self, family: str, corpus: Path) -> list[Instance]:
        if family in _STAND_INS:
            pattern = f"ms_{int(family.partition('-')[2]):02}_*.dat"
            paths = sorted((corpus / "marketsplit").glob(pattern))
            return [Instance(family, self._converted(path), optimum=0) for path in paths]
        if family.startswith("nonograms"):
            puzzles = sorted(p for p in corpus.glob("nonograms/*") if p.suffix in (".non", ".xml"))
            return [Instance(family, p) for p in puzzles if _puzzle_family(p) == family]
        if family in ("classic", "classic-open"):
            known = family == "classic"
            every = _expected(family, corpus / "classic", f"(?!{re.escape(_MISPRICED)}).*")
            return [each for each in every if (each.optimum is not None) == known]
        # Either `folder/name`, one file; or the files of paper/ that differ by their last number.
        folder, _, name = family.rpartition("/")
        pattern = re.escape(name) + (r"\..*" if folder else r"-\d+\..*")
        return _expected(family, corpus / (folder or "paper"), pattern)

    def _converted(self, path: Path) -> Path:
        """QOBLIB's market split: the sizes, then each row's weights and total."""
        lines = [line.partition("#")[0].split() for line in path.read_text().splitlines()]
        (_, columns), *rows = ([int(word) for word in line] for line in lines if line)
        equalities = [Equality(range(columns), row[:-1], row[-1]) for row in rows]
        network = Network([[0, 0] for _ in range(columns)], equalities=equalities)
        return files.write(self.folder / f"{path.stem}.wcsp", network.wcsp(path.stem))


def _expected(family: str, folder: Path, pattern: str) -> list[Instance]:
    table = folder / "expected.tsv"
    if not table.exists():
        return []
    return [
        Instance(family, folder / row["file"], _optimum(row))
        for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")
        if re.fullmatch(pattern, row["file"])
    ]


def _puzzle_family(path: Path) -> str:
    return own if (own := f"nonograms/{path.stem}") in OPEN_PUZZLES else "nonograms"


def _optimum(row: dict[str, str]) -> float | None:
    if "best_known" in row:
        return float(row["best_known"]) if row["best_known"] == row["lower_bound"] else None
    text = row["optimum"]
    return None if text == "unknown" else math.inf if text == "infeasible" else float(text)
