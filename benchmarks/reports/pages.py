"""Rewrites the measured parts of a page, and leaves its prose alone."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from benchmarks import files
from benchmarks.errors import BenchmarkError
from benchmarks.results import Row


def rewrite(page: Path, sections: Mapping[str, str]) -> Path:
    text = page.read_text(encoding="utf-8")
    for name, content in sections.items():
        begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
        before, _, rest = text.partition(begin)
        if end not in rest:
            raise BenchmarkError(f"{page} lacks the markers {begin} and {end}")
        text = f"{before}{begin}\n\n{content}\n\n{end}{rest.partition(end)[2]}"
    return files.write(page, text)


def conditions(
    rows: Sequence[Row], machines: Sequence[str] = (), versions: Sequence[str] = ()
) -> str:
    """Those of the rows, together with the given ones."""
    machines = sorted({*machines, *(row.machine for row in rows)})
    versions = sorted({*versions, *(row.version for row in rows)})
    if not machines:
        return "Not measured."
    return f"Measured on {'; '.join(machines)}, with {', '.join(versions)}."


def limits(rows: Sequence[Row]) -> str:
    return " or ".join(f"{limit:,g} s" for limit in sorted({row.limit for row in rows}))
