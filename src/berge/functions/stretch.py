"""How long the runs of some values are."""

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from berge.automata.automaton import Automaton
from berge.automata.graph import Move, explore
from berge.automata.minimise import minimised
from berge.core.costs import Exact, Number
from berge.core.errors import ModelError
from berge.core.limits import Limits
from berge.core.variables import Scope, Value, limits_of
from berge.functions.base import CostFunction
from berge.functions.count_limits import CountLimits, LimitArguments, chosen_values
from berge.functions.regular import chain_of

_Run = tuple[int, int, bool]
"""The group being read, the length of its run so far, and whether that run may be short."""


class Stretch(CostFunction):
    """Every maximal run of `values` is from `at_least` to `at_most` long.

    A run of length L costs `under_weight · f(at_least - L)` if it is too short, and
    `over_weight · f(L - at_most)` if it is too long. The weights and f are those of `Among`.

    Args:
        values: one value, or several that may mix within a run. A mapping gives several kinds of
            run each its own `(at_least, at_most)`; a key is a value or a tuple of values.
        hard_at_least: a shorter run, of any kind, is forbidden whatever the weights.
        hard_at_most: so is a longer one.
        open_start: a run that touches the first variable may have begun earlier, so it is never
            too short. It can still be too long.
        open_end: the same for a run that touches the last variable.
    """

    def __init__(
        self,
        scope: Scope,
        values: Value | Iterable[Value] | Mapping[Value, tuple[int | None, int | None]],
        *,
        at_least: int | None = None,
        at_most: int | None = None,
        weight: Number | None = None,
        under_weight: Number | None = None,
        over_weight: Number | None = None,
        penalty: str = "linear",
        hard_at_least: int | None = None,
        hard_at_most: int | None = None,
        open_start: bool = False,
        open_end: bool = False,
    ) -> None:
        super().__init__(scope)
        if not isinstance(values, Mapping):
            kinds = [(values, (at_least, at_most))]
        elif at_least is None and at_most is None:
            kinds = list(values.items())
        else:
            raise ModelError("a mapping of values holds the limits: leave out at_least and at_most")
        self._open = bool(open_start), bool(open_end)
        # Group 0 holds the other values, whose runs are free.
        self._limits = [CountLimits(0, None, 0, 0, 1)]
        self._groups: dict[Value, int] = {}
        weights = weight, under_weight, over_weight
        for members, pair in kinds:
            if not isinstance(pair, tuple | list) or len(pair) != 2:
                raise ModelError(
                    f"values must map {members!r} to (at_least, at_most), not {pair!r}"
                )
            for value in chosen_values(self.scope, members):
                if self._groups.setdefault(value, len(self._limits)) != len(self._limits):
                    raise ModelError(f"values lists {value!r} in two kinds of run")
            given = LimitArguments(pair[0], pair[1], hard_at_least, hard_at_most, weights, penalty)
            self._limits.append(CountLimits.read(given))

    def cost(self, values: Sequence[Value]) -> Exact:
        runs = [
            (self._limits[group], len(list(run))) for group, run in groupby(values, self._group)
        ]
        open_start, open_end = self._open
        closed = runs[open_start : len(runs) - open_end]
        too_long = sum(limits.excess(length) for limits, length in runs)
        return too_long + sum(limits.shortfall(length) for limits, length in closed)

    def decompose(self) -> Iterator[CostFunction]:
        automaton = _runs(tuple(self._limits), len(self.scope), *self._open, limits_of(self.scope))
        yield chain_of(self.scope, automaton, self._group)

    def _group(self, value: Value) -> int:
        return self._groups.get(value, 0)


@functools.lru_cache(maxsize=1024)
def _runs(
    groups: Sequence[CountLimits], longest: int, open_start: bool, open_end: bool, room: Limits
) -> Automaton:
    limits = [each.within(longest) for each in groups]

    def stopping(run: _Run) -> Exact:
        group, length, excused = run
        return 0 if excused else limits[group].shortfall(length)

    def extended(run: _Run, paid: Exact) -> Move:
        group, length, excused = run
        longer = min(length + 1, limits[group].ceiling(longest))
        return group, (group, longer, excused), paid + limits[group].surcharge(length)

    def moves(run: _Run | None) -> Iterator[Move]:
        for group in range(len(limits)):
            if run is None:
                yield extended((group, 0, open_start), 0)
            elif run[0] == group:
                yield extended(run, 0)
            else:
                yield extended((group, 0, False), stopping(run))

    def ending(run: _Run | None) -> Exact:
        return 0 if run is None or open_end else stopping(run)

    graph = explore({None: 0}, moves, ending, room)
    return Automaton.from_graph(range(len(limits)), minimised(graph))
