"""What a roster costs and which rules it breaks, day by day and in words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

from berge.apps.rostering.ward import OFF, Contract, Roster, Ward, day_name


@dataclass(frozen=True)
class Fault:
    rule: str
    subject: str
    """An employee, or the shift whose cover is missed."""
    days: Sequence[int]
    """Empty for a rule on the whole horizon."""
    text: str
    cost: int | None = None
    """None for a hard rule."""


@dataclass(frozen=True)
class Review:
    ward: Ward
    roster: Roster

    @property
    def cost(self) -> int:
        """Of the wishes and the cover, whether or not a hard rule is broken."""
        return sum(self.breakdown.values())

    @property
    def breakdown(self) -> dict[str, int]:
        parts = {"cover": self.missed_cover, "wishes": self.broken_wishes}
        return {name: sum(fault.cost or 0 for fault in faults) for name, faults in parts.items()}

    @property
    def lists(self) -> dict[str, list[Fault]]:
        """Those that are not empty, by title, the gravest last."""
        lists = {
            "Broken wishes": self.broken_wishes,
            "Missed cover": self.missed_cover,
            "Broken hard rules": self.broken_rules,
        }
        return {title: faults for title, faults in lists.items() if faults}

    @cached_property
    def assigned(self) -> Counter[tuple[str, int]]:
        """How many work each shift on each day."""
        return Counter((v, day) for row in self.roster.values() for day, v in enumerate(row))

    @cached_property
    def missed_cover(self) -> list[Fault]:
        faults = []
        for cover in self.ward.cover:
            count = self.assigned[cover.shift, cover.day]
            if surplus := count - cover.required:
                side, weight = ("over", cover.over_weight)
                if surplus < 0:
                    side, weight = "under", cover.under_weight
                text = f"has {count} on {day_name(cover.day)}, and needs {cover.required}"
                faults.append(Fault(side, cover.shift, [cover.day], text, weight * abs(surplus)))
        return faults

    @cached_property
    def broken_wishes(self) -> list[Fault]:
        faults = []
        for wish in self.ward.wishes:
            if (self.roster[wish.employee][wish.day] == wish.shift) != wish.wanted:
                verb = "to work" if wish.wanted else "not to work"
                text = f"asked {verb} {wish.shift} on {day_name(wish.day)}"
                faults.append(Fault("wish", wish.employee, [wish.day], text, wish.weight))
        places = {employee: place for place, employee in enumerate(self.ward.staff)}
        return sorted(faults, key=lambda fault: (places[fault.subject], fault.days))

    @cached_property
    def broken_rules(self) -> list[Fault]:
        days_off: dict[str, list[int]] = {employee: [] for employee in self.ward.staff}
        for employee, day in self.ward.days_off:
            days_off[employee].append(day)
        return [
            Fault(rule, employee, days, text)
            for employee, contract in self.ward.staff.items()
            for rule, days, text in (
                *self._days(days_off[employee], self.roster[employee]),
                *_runs(contract, self.roster[employee]),
                *self._totals(contract, self.roster[employee]),
            )
        ]

    def _days(
        self, days_off: list[int], row: Sequence[str]
    ) -> Iterator[tuple[str, list[int], str]]:
        for day in days_off:
            if row[day] != OFF:
                yield "day off", [day], f"works {row[day]} on {day_name(day)}, a day off"
        for day, (before, shift) in enumerate(pairwise(row), 1):
            if before != OFF and shift in self.ward.shifts[before].not_followed_by:
                text = f"works {shift} on {day_name(day)}, which may not follow {before}"
                yield "succession", [day - 1, day], text

    def _totals(self, terms: Contract, row: Sequence[str]) -> Iterator[tuple[str, list[int], str]]:
        counts = Counter(shift for shift in row if shift != OFF)
        for shift, most in terms.most_shifts.items():
            if counts[shift] > most:
                yield "shifts", [], f"has {counts[shift]} of {shift}; the most is {most}"
        minutes = sum(self.ward.shifts[shift].minutes * count for shift, count in counts.items())
        if minutes < terms.least_minutes:
            yield "minutes", [], f"works {minutes} minutes; the least is {terms.least_minutes}"
        if minutes > terms.most_minutes:
            yield "minutes", [], f"works {minutes} minutes; the most is {terms.most_minutes}"
        weekends = sum(set(row[day : day + 2]) != {OFF} for day in range(5, len(row), 7))
        if weekends > terms.most_weekends:
            worked = _counted(weekends, "weekend")
            yield "weekends", [], f"works {worked}; the most is {terms.most_weekends}"


def _runs(contract: Contract, row: Sequence[str]) -> Iterator[tuple[str, list[int], str]]:
    for working, group in groupby(range(len(row)), lambda day: row[day] != OFF):
        days = list(group)
        verb = "works" if working else "rests"
        run = f"{verb} {_counted(len(days), 'day')} from {day_name(days[0])}"
        least = contract.shortest_run if working else contract.shortest_rest
        if working and len(days) > contract.longest_run:
            yield "long run", days, f"{run}; the most is {contract.longest_run}"
        if len(days) < least and days[0] > 0 and days[-1] < len(row) - 1:
            yield "short run" if working else "short rest", days, f"{run}; the least is {least}"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)
