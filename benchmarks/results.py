"""The measurements, one JSON line each, appended as they come."""

import json
from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from benchmarks import files
from benchmarks.answer import Answer
from benchmarks.errors import BenchmarkError

Key = tuple[str, str, str]
"""The suite, the instance and the solver."""
TRIVIAL = 0.05
"""Seconds. A file that the peer solves so soon says nothing about the speed of a search."""


@dataclass(frozen=True)
class Row:
    suite: str
    family: str
    instance: str
    solver: str
    limit: float
    answer: Answer
    optimum: float | None = None
    """What the corpus expects."""
    version: str = ""
    machine: str = ""

    @property
    def key(self) -> Key:
        return self.suite, self.instance, self.solver

    @property
    def solved(self) -> bool:
        return self.answer.finished and self.answer.seconds <= self.limit

    @property
    def seconds(self) -> float:
        """An unsolved run counts at its limit."""
        return self.answer.seconds if self.solved else self.limit

    def stands_for(self, limit: float) -> bool:
        """Whether a run with this limit would tell nothing new."""
        return self.answer.status != "error" and (self.solved or limit <= self.limit)


class Results:
    """A later line replaces an earlier one with the same key."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "results.jsonl"
        self.rows: dict[Key, Row] = {}
        text = self.path.read_text() if self.path.exists() else ""
        *lines, cut_short = text.split("\n")
        for number, line in enumerate(lines, 1):
            try:
                fields = json.loads(line)
                row = Row(**fields | {"answer": Answer(**fields["answer"])})
            except (ValueError, TypeError, KeyError) as error:
                raise BenchmarkError(f"{self.path}, line {number}: no result ({error})") from None
            self.rows[row.key] = row
        self._ends_badly = bool(cut_short)

    def of(self, suite: str) -> list[Row]:
        return [row for row in self.rows.values() if row.suite == suite]

    def add(self, row: Row) -> None:
        self.rows[row.key] = row
        if self._ends_badly or not self.path.exists():
            self._rewrite()
        else:
            with self.path.open("a") as file:
                file.write(_line(row))

    def forget(self, keys: Collection[Key]) -> None:
        self.rows = {key: row for key, row in self.rows.items() if key not in keys}
        self._rewrite()

    def _rewrite(self) -> None:
        files.write(self.path, "".join(map(_line, self.rows.values())))
        self._ends_badly = False


def by_instance(rows: Iterable[Row]) -> dict[str, dict[str, Row]]:
    """For each instance, each solver's row."""
    table: dict[str, dict[str, Row]] = {}
    for row in rows:
        table.setdefault(row.instance, {})[row.solver] = row
    return table


def _line(row: Row) -> str:
    return json.dumps(asdict(row)) + "\n"
