"""`berge inspect`"""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from berge.cli.arguments import File, FileLimits, Format, Json, check_output, load, output_suffix
from berge.cli.printing import print_fields, print_json
from berge.core.errors import ModelError

if TYPE_CHECKING:
    from berge.filtering.inspection import Global, Inspection, Shape
    from berge.model import Model

_LONGEST_LIST = 12


def inspect(
    file: File,
    as_json: Json = False,
    draw: Annotated[
        str | None,
        typer.Option(metavar="OUT.svg|OUT.dot", help="Draw the incidence graph in this file."),
    ] = None,
    function: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Draw only this function's decomposition."),
    ] = None,
    format: Format = None,
    file_limits: FileLimits = None,
) -> None:
    """Give the sizes, and the structure of each global's decomposition."""
    if draw is None and function is not None:
        raise ModelError("--function chooses what --draw draws, and goes with it")
    output_suffix(draw, (".svg", ".dot"), "--draw")
    check_output(draw, file, "--draw")
    from berge.filtering import inspection

    model = load(file, format, file_limits)
    if draw is not None:
        _draw(model, function, draw)
    report = inspection.inspect(model)
    if as_json:
        print_json(asdict(report))
    else:
        _print(report)


def _draw(model: "Model", name: str | None, path: str) -> None:
    from berge.core.output import write_atomically
    from berge.filtering import drawing
    from berge.filtering.incidence import Decomposition

    named = [function for each, function in model.functions if each == name]
    if name is not None and len(named) != 1:
        raise ModelError(f"--function must name one function, and {name!r} names {len(named)}")
    render = drawing.svg if path.lower().endswith(".svg") else drawing.dot
    write_atomically(path, render(Decomposition(named[0] if named else model)).encode())


def _print(report: "Inspection") -> None:
    arities = [f"{count:,} of arity {arity}" for arity, count in report.arities.items()]
    print_fields(
        {
            "name": report.name,
            "variables": f"{report.variables:,}",
            "values": f"{report.values:,}, at most {report.largest_domain:,} a variable",
            "functions": f"{report.functions:,}" + (f": {_listed(arities)}" if arities else ""),
            "globals": f"{len(report.globals):,}",
            "Berge-acyclic": _verdict(report.cycle, "yes, so T-DAC's bound is the optimum"),
        }
    )
    # Globals that differ in sizes alone are shown once.
    alike: dict[object, list[Global]] = {}
    for each in report.globals:
        shape = each.decomposition
        verdicts = shape and (shape.berge_acyclic, shape.acyclic, shape.order_suits)
        removable = bool(shape and shape.removable)
        alike.setdefault((each.kind, verdicts, removable, *each.factors), []).append(each)
    for group in alike.values():
        typer.echo()
        print_fields(_fields(group))


def _fields(group: Sequence["Global"]) -> dict[str, object]:
    first = group[0]
    kind = first.kind if len(group) == 1 else f"{len(group):,} × {first.kind}"
    shapes = [each.decomposition for each in group if each.decomposition]
    factors = [f"{_span([g.factors[k] for g in group])} {k}" for k in first.factors] or ["nothing"]
    left = _span([each.auxiliaries_left for each in group])
    return {
        "global": f"{kind}: {_listed([each.name for each in group])}",
        "arity": _span([each.arity for each in group]),
        **(_shape_fields(shapes) if shapes else {"tables": "too large to write out"}),
        "compiles to": f"{', '.join(factors)}; auxiliaries left: {left}",
    }


def _shape_fields(shapes: Sequence["Shape"]) -> dict[str, object]:
    first = shapes[0]
    arity = max(shape.largest_arity for shape in shapes)
    values = max(shape.largest_auxiliary for shape in shapes)
    auxiliaries = _span([shape.auxiliaries for shape in shapes])
    return {
        "tables": f"{_span([shape.tables for shape in shapes])}, of arity at most {arity}",
        "auxiliaries": f"{auxiliaries}, of at most {values:,} values" if values else "none",
        "removable": _listed(first.removable) or None,
        "Berge-acyclic": _verdict(first.cycle, "yes"),
        "join tree": None if first.berge_acyclic else "yes" if first.acyclic else "no",
        "order suits": ("yes" if first.order_suits else "no") if first.berge_acyclic else None,
    }


def _verdict(cycle: Sequence[str] | None, yes: str) -> str:
    return f"no: {_listed([*cycle, cycle[0]], ' - ')}" if cycle else yes


def _span(numbers: Sequence[int]) -> str:
    least, most = min(numbers), max(numbers)
    return f"{least:,}" if least == most else f"{least:,} to {most:,}"


def _listed(names: Sequence[str], separator: str = ", ") -> str:
    return separator.join(names if len(names) <= _LONGEST_LIST else [*names[:4], "...", names[-1]])
