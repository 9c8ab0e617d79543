"""Runs cases in a child process, so that a crash or a hang is a finding like any other."""

import multiprocessing
import traceback
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from multiprocessing.connection import Connection

import berge
from fuzz.case import Case

Target = Callable[[Case], None]
Verdict = tuple[str | None, Counter[str]]
"""The fault, if there is one, and what was checked."""

PATIENCE = 120
"""The seconds after which a case is taken to hang."""
_MOST_STEPS = 10_000


def check(target: Target, case: Case) -> None:
    try:
        target(case)
    except berge.ModelError as error:
        if "bits" not in str(error):
            raise
        case.counts["overflows refused"] += 1


def verdicts(target: Target, cases: Iterable[Case]) -> Iterator[tuple[Case, Verdict]]:
    context, child = multiprocessing.get_context("fork"), None
    try:
        for case in cases:
            if child is None or not child.is_alive():
                ours, theirs = context.Pipe()
                child = context.Process(target=_work, args=(target, theirs), daemon=True)
                child.start()
                theirs.close()
            ours.send((case.seed, case.left_out, case.verbose))
            yield case, _awaited(ours, child)
    finally:
        if child is not None:
            child.kill()
            child.join()


def shrunk(target: Target, seed: int) -> Case:
    """The case without all the steps that its fault can do without."""
    [(_, (_, counts))] = verdicts(target, [Case(seed, frozenset(range(_MOST_STEPS)))])
    case, width = Case(seed), 1 << counts["steps"].bit_length()
    while width := width // 2:
        for first in range(0, counts["steps"], width):
            smaller = replace(case, left_out=case.left_out.union(range(first, first + width)))
            if smaller.left_out != case.left_out:
                [(_, (fault, _))] = verdicts(target, [smaller])
                case = smaller if fault else case
    return case


def _awaited(connection: Connection, child: multiprocessing.Process) -> Verdict:
    try:
        if connection.poll(PATIENCE):
            return connection.recv()
        child.kill()
        fault = f"no answer in {PATIENCE} s"
    except EOFError:
        fault = "a crash"
    child.join()
    return f"{fault}; exit status {child.exitcode}", Counter()


def _work(target: Target, connection: Connection) -> None:
    while True:
        case, fault = Case(*connection.recv()), None
        try:
            check(target, case)
        except Exception:
            fault = traceback.format_exc(-6)
        connection.send((fault, case.counts))
