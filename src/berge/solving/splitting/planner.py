"""Decides what each worker does next: search a subproblem, split one, or give one up."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from berge.solving.splitting.subproblems import Frontier, Node
from berge.solving.splitting.tasks import Report


@dataclass(frozen=True)
class Policy:
    patience: float = 0.5
    """The seconds that a search runs before an idle worker splits its subproblem."""
    shortest_turn: float = 60.0
    longest_turn: float = 3600.0
    """A search is given up, and its subproblem split, after a quarter of the run's time so far but
    within these seconds. So a checkpoint lacks no more than that."""
    fewest_pieces: int = 8
    most_pieces: int = 64
    crowd: int = 4
    """From this many workers, one stays on the whole problem, which splitting may not help."""
    hedge: float = 3.0
    """With fewer, the whole is tried again and again, each time twice as long, until it proves far
    harder than any piece. The pieces get this many times as long."""


@dataclass
class Assignment:
    """A task that has not ended."""

    node: Node
    pieces: int
    allowance: int | None
    """Of nodes."""
    started: float | None = None
    """When it first reported. Until then it may be waiting for a worker."""
    heard: float = 0.0
    nodes: int = 0
    grace: float = math.inf
    """Once its subproblem is split, the time from which it makes way for others."""
    halted: bool = False

    def age(self, now: float) -> float:
        return 0.0 if self.started is None else now - self.started


class Planner:
    def __init__(
        self, frontier: Frontier, policy: Policy, clock: Callable[[], float], node_limit: int | None
    ) -> None:
        self.running: dict[int, Assignment] = {}
        self.nodes = 0
        self._frontier, self._policy, self._clock = frontier, policy, clock
        self._node_limit = node_limit
        self._numbers = itertools.count()
        self._patience = policy.patience
        self._whole_turn = policy.shortest_turn
        self._on_pieces = self._longest_piece = 0.0

    def assign(self, workers: int, seconds: float) -> Iterator[int]:
        """Numbers new tasks for those workers that are idle. The run has `seconds` left."""
        idle = workers - len(self.running)
        for node, splits in itertools.islice(self._candidates(workers, seconds), max(0, idle)):
            allowance = None if splits else self._allowance(workers - len(self.running))
            if allowance == 0 and self.running:
                return
            number = next(self._numbers)
            pieces = self._pieces(workers) if splits else 0
            self.running[number] = Assignment(node, pieces, allowance)
            if node.children:
                self._frontier.raise_bound(node, self._frontier.bound)
                self._whole_turn = max(self._whole_turn, self._on_pieces / self._policy.hedge)
                self._on_pieces = self._longest_piece = 0.0
                self.running[number].grace = self._clock() + self._whole_turn
            yield number

    def halt_some(self, workers: int) -> None:
        """Halts the tasks that are of no more use, and those whose turn is over."""
        now, turn, waiting = self._clock(), self._turn(), len(self._waiting())
        waiting -= workers - sum(not each.halted for each in self.running.values())
        for each in self.running.values():
            node = each.node
            stays = workers >= self._policy.crowd and node is self._frontier.root
            if node.closed:
                each.halted = True
            elif each.halted or each.pieces or stays or not node.divisible:
                continue
            elif not node.children:
                each.halted = each.age(now) >= turn
            elif waiting > 0 and now >= each.grace:
                each.halted, waiting = True, waiting - 1

    def note(self, report: Report) -> Assignment:
        """Counts the time and the nodes of a running task."""
        each, now = self.running[report.number], self._clock()
        if each.started is None:
            each.started = each.heard = now
        if not each.pieces:
            spent = each.node.subproblem.seconds + now - each.heard
            each.node.subproblem = replace(each.node.subproblem, seconds=spent)
        self.nodes += max(0, report.nodes - each.nodes)
        each.nodes, each.heard = max(each.nodes, report.nodes), now
        if report.is_last:
            del self.running[report.number]
            if each.pieces:
                self._note_split(each, now)
            elif each.node.parent:
                self._on_pieces += each.age(now)
                needed = math.inf if each.halted and not each.node.closed else each.age(now)
                self._longest_piece = max(self._longest_piece, needed)
        return each

    def _note_split(self, split: Assignment, now: float) -> None:
        # A search begins with the same work as a split, so until then it has shown nothing.
        self._patience = max(self._policy.patience, split.age(now))
        for each in self.running.values():
            if each.node is split.node:
                each.grace = now + each.age(now)

    def _candidates(self, workers: int, seconds: float) -> Iterator[tuple[Node, bool]]:
        """Subproblems by urgency, each with whether to split it."""
        if self._wants_whole(workers):
            yield self._frontier.root, False
        # To search one again is of use only if it can now have much longer.
        enough = min(self._turn(), seconds) / 2 if self._node_limit is None else 0
        for node in sorted(self._waiting(), key=lambda node: node.subproblem.bound):
            spent = node.subproblem.seconds
            yield node, node.divisible and spent > 0 and spent >= enough
        now = self._clock()
        taken = {each.node for each in self.running.values() if each.pieces}
        for each in sorted(self.running.values(), key=lambda each: -each.age(now)):
            node = each.node
            is_leaf = node.divisible and not node.children and not node.closed
            if is_leaf and node not in taken and each.age(now) >= self._patience:
                yield node, True

    def _wants_whole(self, workers: int) -> bool:
        root, policy = self._frontier.root, self._policy
        if not root.children or root.closed or self._node_limit is not None:
            return False
        is_due = self._whole_turn < min(self._on_pieces / policy.hedge / 2, 2 * self._longest_piece)
        is_running = any(each.node is root for each in self.running.values())
        return (is_due or workers >= policy.crowd) and not is_running

    def _waiting(self) -> list[Node]:
        taken = {each.node for each in self.running.values()}
        return [node for node in self._frontier if node not in taken]

    def _turn(self) -> float:
        return min(max(self._clock() / 4, self._policy.shortest_turn), self._policy.longest_turn)

    def _pieces(self, workers: int) -> int:
        wanted = 2 * workers // len(self._frontier)
        return min(max(wanted, self._policy.fewest_pieces), self._policy.most_pieces)

    def _allowance(self, idle: int) -> int | None:
        """A fair share of the nodes that are neither spent nor promised."""
        if self._node_limit is None:
            return None
        promised = sum(max(0, (each.allowance or 0) - each.nodes) for each in self.running.values())
        return -(-max(0, int(self._node_limit) - self.nodes - promised) // idle)
