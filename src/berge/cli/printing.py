"""Answers on standard output, for programs and for people."""

import json
import math
import shutil
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING

import typer

from berge.display import percent

if TYPE_CHECKING:
    from berge.model import Model
    from berge.result import Result

_COLOURS = {"optimal": "green", "feasible": "yellow", "infeasible": "red", "unknown": "yellow"}
_STOPS = {
    "time": "the time limit",
    "nodes": "the node limit",
    "gap": "the gap limit",
    "target": "the target",
    "interrupt": "Ctrl-C",
    "cluster": "the loss of the cluster",
}


def print_json(answer: Mapping[str, object]) -> None:
    typer.echo(_json(answer))


def print_fields(fields: Mapping[str, object]) -> None:
    """One aligned line for each field that has a value."""
    shown = {name: value for name, value in fields.items() if value is not None}
    width = max(map(len, shown), default=0)
    lines = [f"{typer.style(name.ljust(width), dim=True)}  {v}" for name, v in shown.items()]
    typer.echo("\n".join(lines))


def print_result(result: "Result", as_json: bool, more: Mapping[str, object] | None = None) -> None:
    """`more` holds further keys for the JSON."""
    solution = result.solution
    if as_json:
        print_json(
            {
                "status": result.status,
                "cost": result.cost,
                "bound": result.bound,
                "solution": solution,
                "nodes": result.nodes,
                "seconds": round(result.seconds, 6),
                **(more or {}),
            }
        )
        return
    # The verdict comes last, so that a long solution does not scroll it away.
    if solution:
        typer.echo(_filled(f"{name}={value}" for name, value in solution.items()) + "\n")
    status = typer.style(result.status, fg=_COLOURS[result.status], bold=True)
    if result.stopped_by:
        status += f" (stopped by {_STOPS.get(result.stopped_by, result.stopped_by)})"
    print_fields(
        {
            "status": status,
            "cost": result.cost,
            "bound": result.bound,
            "gap": percent(result.gap) if result.gap else None,
            "nodes": f"{result.nodes:,}",
            "seconds": f"{result.seconds:.3f}",
        }
    )


def described(model: "Model", names: Iterable[str]) -> dict[str, str]:
    """The function of each name, or how many there are if several share it."""
    groups: dict[str, list[object]] = {name: [] for name in names}
    for name, function in model.functions:
        if name in groups:
            groups[name].append(function)
    return {
        name: repr(group[0]) if len(group) == 1 else f"{len(group):,} functions"
        for name, group in groups.items()
    }


def print_unwritten(output: str) -> None:
    typer.echo(f"no solution, so {output} was not written", err=True)


def _filled(words: Iterable[str]) -> str:
    """Lines of the terminal's width, or a single one for a pipe."""
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else math.inf
    lines: list[list[str]] = []
    room = -1.0
    for word in words:
        if len(word) > room:
            lines.append([])
            room = width
        lines[-1].append(word)
        room -= len(word) + 1
    return "\n".join(map(" ".join, lines))


def _json(value: object) -> str:
    """JSON with every digit of a Decimal, and null for infinity, which JSON lacks."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if value == math.inf:
        return "null"
    try:
        return json.dumps(value, allow_nan=False)
    except (TypeError, ValueError):
        if not isinstance(value, Mapping):
            raise
        return "{" + ", ".join(f"{json.dumps(k)}: {_json(v)}" for k, v in value.items()) + "}"
