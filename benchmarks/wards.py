"""The rostering instances of Curtois and Qu, read and checked without any of Berge's code."""

import re
import runpy
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

Roster = Mapping[str, Sequence[str]]
"""For each employee, a shift or "" on each day."""


class Terms(NamedTuple):
    quotas: dict[str, int]
    max_minutes: int
    min_minutes: int
    max_on: int
    min_on: int
    min_off: int
    weekends: int


class Ward:
    def __init__(self, path: Path) -> None:
        _, *parts = re.split(r"SECTION_(\w+)", re.sub(r"(?m)^#.*", "", path.read_text()))
        rows = {
            name: [line.split(",") for line in body.split()]
            for name, body in zip(parts[::2], parts[1::2], strict=True)
        }
        self.days = int(rows["HORIZON"][0][0])
        self.minutes = {shift: int(length) for shift, length, _ in rows["SHIFTS"]}
        self.banned = {
            shift: tuple(sorted(filter(None, after.split("|"))))
            for shift, _, after in rows["SHIFTS"]
        }
        self.staff = {
            name: Terms({s: int(n) for s, n in re.findall(r"([^|]+)=(\d+)", most)}, *map(int, rest))
            for name, most, *rest in rows["STAFF"]
        }
        self.absent = {(name, int(day)) for name, *days in rows["DAYS_OFF"] for day in days}
        self.requests = [
            (name, int(day), shift, int(weight), kind == "ON")
            for kind in ("ON", "OFF")
            for name, day, shift, weight in rows[f"SHIFT_{kind}_REQUESTS"]
        ]
        self.demands = [(s, int(d), int(n), int(u), int(o)) for d, s, n, u, o in rows["COVER"]]

    def cost(self, roster: Roster) -> int:
        """Raises ValueError if a hard rule is broken."""
        for name in self.staff:
            for rule, holds in self._rules(name, roster[name]).items():
                if not holds:
                    raise ValueError(f"the roster of {name} breaks the rule on {rule}")
        total = sum(w for e, day, s, w, on in self.requests if on != (roster[e][day] == s))
        for shift, day, needed, under, over in self.demands:
            surplus = [row[day] for row in roster.values()].count(shift) - needed
            total += over * surplus if surplus > 0 else -under * surplus
        return total

    def _rules(self, name: str, row: Sequence[str]) -> dict[str, bool]:
        terms, word = self.staff[name], "".join("w" if shift else "o" for shift in row)
        minutes = sum(self.minutes[shift] for shift in row if shift)
        weekends = [word[day : day + 2] for day in range(5, self.days, 7)]
        return {
            "the horizon": len(row) == self.days,
            "days off": all((name, d) not in self.absent for d, s in enumerate(row) if s),
            "successions": all(s not in self.banned.get(row[d], ()) for d, s in enumerate(row[1:])),
            "shifts": all(row.count(shift) <= most for shift, most in terms.quotas.items()),
            "minutes": terms.min_minutes <= minutes <= terms.max_minutes,
            "long runs": "w" * (terms.max_on + 1) not in word,
            "short runs": all(f"o{'w' * n}o" not in word for n in range(1, terms.min_on)),
            "short rests": all(f"w{'o' * n}w" not in word for n in range(1, terms.min_off)),
            "weekends": sum("w" in weekend for weekend in weekends) <= terms.weekends,
        }


def corpus_tools(path: Path) -> dict[str, Any] | None:
    """The names in `tools/nrp.py`, if that lies beside the instance's corpus."""
    script = path.resolve().parent / "../../tools/nrp.py"
    return runpy.run_path(str(script)) if script.is_file() else None


def checked_cost(path: Path, roster: Roster) -> int:
    """By our checker, and by the corpus's own if there is one."""
    cost, tools = Ward(path).cost(roster), corpus_tools(path)
    if tools and (other := tools["check"](path, roster)) != cost:
        raise ValueError(f"the roster costs {cost}, but nrp.py says {other}")
    return cost
