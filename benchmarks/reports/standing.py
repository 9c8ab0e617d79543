"""The figures that stand on docs/performance.md. A suite without new results keeps them."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Standing:
    page: str = ""

    def lines(self, section: str, first_cell: str) -> list[list[str]]:
        """The cells of a table's lines that start so."""
        lines = [line.strip("| ").split(" | ") for line in self._section(section).splitlines()]
        return [cells for cells in lines if cells[0] == first_cell]

    def runs(self, suite: str) -> str:
        """A suite's heading and table, or nothing."""
        blocks = re.split(r"(?m)^(?=### )", self._section("runs"))
        return next((each.strip() for each in blocks if each.startswith(f"### {suite}\n")), "")

    def conditions(self) -> tuple[list[str], list[str]]:
        """The machines and the versions."""
        found = re.search(r"Measured on (.*), with (.*)\.", self._section("conditions"))
        return (found[1].split("; "), found[2].split(", ")) if found else ([], [])

    def _section(self, name: str) -> str:
        return self.page.partition(f"<!-- begin {name} -->")[2].partition("<!-- end")[0]
