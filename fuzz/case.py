"""One random case, which a seed repeats and which can be shrunk by leaving out its steps."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

T = TypeVar("T")


@dataclass
class Case:
    seed: int
    left_out: frozenset[int] = frozenset()
    verbose: bool = False
    counts: Counter[str] = field(default_factory=Counter)
    """What was checked, for the summary."""

    def __post_init__(self) -> None:
        self.rng = random.Random(self.seed)

    def steps(self, items: Iterable[T]) -> Iterator[tuple[T, random.Random]]:
        """Those not left out. Each has a generator of its own, so the rest stay as they were."""
        numbered = list(enumerate(items, self.counts["steps"]))
        self.counts["steps"] += len(numbered)
        for number, item in numbered:
            if number not in self.left_out:
                yield item, random.Random(f"{self.seed} {number}")

    def note(self, *what: object) -> None:
        if self.verbose:
            print(*what, flush=True)
