"""The checkpoint file: JSON, as docs/cluster.md describes it."""

import hashlib
import json
import math
import os
import re
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from berge.core.costs import Exact, digits_of, exact
from berge.core.errors import FormatError, ModelError
from berge.core.output import Output, check_writable, write_atomically
from berge.solving.run import Run
from berge.solving.splitting.fingerprint import fingerprint
from berge.solving.splitting.subproblems import Decision, Subproblem
from berge.solving.splitting.tasks import Solution

FORMAT = "berge-checkpoint"
VERSION = 1

_INTERVAL = 1.0
_MOST_OF_THE_TIME = 0.02
"""Saving is rarer than every `_INTERVAL` seconds if it would take more of the time than this."""
_DECIMAL = re.compile(r"-?\d+(\.\d+)?")


@dataclass(frozen=True)
class State:
    solution: Solution | None = None
    subproblems: Sequence[Subproblem] = (Subproblem(),)


class Checkpoint:
    """A run's file. It is written only after `load` has accepted what was there."""

    def __init__(self, path: Output, run: Run) -> None:
        """Refuses at once a file that could serve no model."""
        if not isinstance(path, str | os.PathLike) or not os.fspath(path):
            raise ModelError(f"checkpoint must be the path of a file, not {path!r}")
        self._path, self._run = os.fspath(path), run
        self._fields = self._read()
        check_writable(path)
        self._model = ""
        self._due = 0.0

    def load(self) -> State:
        """Where the last run left off; or the whole problem, if there was none."""
        self._model = fingerprint(self._run.network, self._run.fixed, self._run.deadline)
        if self._fields is None:
            return State()
        if self._fields.get("model") != self._model:
            raise self._refusal("was made for another model, or with other fixed values")
        try:
            if not isinstance(self._fields["open"], list):
                raise TypeError("its open subproblems are not a list")
            subproblems = [self._subproblem(each) for each in self._fields["open"]]
            return State(
                self._solution(self._fields["solution"], self._fields["cost"]), subproblems
            )
        except FormatError:
            raise
        except (KeyError, TypeError, ValueError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise self._refusal(f"is damaged: {cause}") from None

    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def save(self, state: Callable[[], State]) -> None:
        """A full disk is only a warning: it should not cost the search too."""
        started = time.monotonic()
        fields = {"format": FORMAT, "version": VERSION, "model": self._model, **_fields(state())}
        try:
            write_atomically(self._path, _compact(fields | {"checksum": _checksum(fields)}) + b"\n")
        except FormatError as error:
            warnings.warn(f"{error}; the search goes on unsaved", RuntimeWarning, stacklevel=1)
        ended = time.monotonic()
        self._due = ended + max(_INTERVAL, (ended - started) / _MOST_OF_THE_TIME)

    def _read(self) -> dict[str, Any] | None:
        if not os.path.exists(self._path):
            return None
        if not os.path.isfile(self._path):
            raise FormatError(self._path, None, "cannot be a checkpoint: it is not a plain file")
        try:
            with open(self._path, "rb") as stream:
                content = stream.read()
        except OSError as error:
            raise FormatError(self._path, None, f"cannot be read: {error.strerror}") from None
        return self._parsed(content) if content else None

    def _parsed(self, content: bytes) -> dict[str, Any]:
        try:
            fields = json.loads(content)
        except (ValueError, RecursionError):
            if FORMAT.encode() in content[:100]:
                raise self._refusal("is damaged: it is cut short, or no longer JSON") from None
            fields = None
        if not isinstance(fields, dict) or fields.get("format") != FORMAT:
            raise self._refusal("is not a checkpoint")
        version = fields.get("version")
        if type(version) is int and version > VERSION:
            raise self._refusal(
                f"is a checkpoint of version {version}, from a newer Berge; this one reads "
                f"version {VERSION}"
            )
        if fields.pop("checksum", None) != _checksum(fields) or version != VERSION:
            raise self._refusal("is damaged: its checksum does not match")
        return fields

    def _solution(self, values: Any, cost: Any) -> Solution | None:
        if values is None:
            return None
        network = self._run.network
        if len(values) != len(network.variables):
            raise ValueError("its solution does not have a value for each variable")
        assignment = {
            x: x.domain[_index(a, len(x.domain))]
            for x, a in zip(network.variables, values, strict=True)
        }
        priced = network.total(network.costs(assignment))
        if priced != _number(cost) or any(assignment[x] != v for x, v in self._run.fixed.items()):
            raise self._refusal("holds a solution that has another cost in this model")
        return Solution(priced, values)

    def _subproblem(self, fields: Any) -> Subproblem:
        variables, decisions = self._run.network.variables, []
        for x, first, last, inside in fields["decisions"]:
            size = len(variables[_index(x, len(variables))].domain)
            decisions.append(Decision(x, _index(first, size), _index(last, size), bool(inside)))
        bound = -math.inf if fields["bound"] is None else _number(fields["bound"])
        return Subproblem(tuple(decisions), bound, int(fields["milliseconds"]) / 1000)

    def _refusal(self, cause: str) -> FormatError:
        advice = "It is left as it is: name another file, or delete it to start again"
        return FormatError(self._path, None, f"{cause}. {advice}")


def _fields(state: State) -> dict[str, Any]:
    return {
        "cost": state.solution and _text(state.solution.cost),
        "solution": state.solution and list(state.solution.values),
        "open": [
            {
                "bound": None if each.bound == -math.inf else _text(each.bound),
                "milliseconds": math.ceil(1000 * each.seconds),
                "decisions": each.decisions,
            }
            for each in state.subproblems
        ],
    }


def _compact(fields: dict[str, Any], sort_keys: bool = False) -> bytes:
    return json.dumps(fields, separators=(",", ":"), sort_keys=sort_keys).encode()


def _checksum(fields: dict[str, Any]) -> str:
    return hashlib.sha256(_compact(fields, sort_keys=True)).hexdigest()


def _text(cost: Exact) -> str:
    digits = digits_of(cost)
    return f"{Decimal(f'{cost * 10**digits}e-{digits}'):f}"


def _number(text: Any) -> Exact:
    if not isinstance(text, str) or not _DECIMAL.fullmatch(text):
        raise ValueError(f"{text!r} is not a cost")
    return exact(Fraction(text))


def _index(number: Any, size: int) -> int:
    if type(number) is not int or not 0 <= number < size:
        raise ValueError(f"{number!r} is not an index below {size}")
    return number
