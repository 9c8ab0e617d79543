"""`berge evaluate`"""

import math
from typing import Annotated

import typer

from berge.cli.arguments import File, FileLimits, Format, Json, load, opened
from berge.cli.printing import described, print_fields, print_json


def evaluate(
    file: File,
    solution: Annotated[
        str,
        typer.Argument(
            metavar="SOLUTION",
            help="A .sol file: a value for each variable. - is standard input.",
            show_default=False,
        ),
    ],
    as_json: Json = False,
    format: Format = None,
    file_limits: FileLimits = None,
) -> None:
    """Give the cost of an assignment, function by function."""
    from berge.formats import read_solution

    model = load(file, format, file_limits)
    evaluation = model.evaluate(read_solution(opened(solution), model))
    costs = evaluation.breakdown()
    if as_json:
        print_json({"cost": evaluation.cost, "feasible": evaluation.feasible, "breakdown": costs})
        return

    charged = {name: "forbidden" if c == math.inf else str(c) for name, c in costs.items() if c}
    if charged:
        width, functions = max(map(len, charged.values())), described(model, charged)
        print_fields({name: f"{c:>{width}}  {functions[name]}" for name, c in charged.items()})
        typer.echo()
    total: object = evaluation.cost
    if not evaluation.feasible:
        beyond = f" (the total reaches the file's bound, {model.cutoff})"
        total = "forbidden" + ("" if math.inf in costs.values() else beyond)
    free = len(costs) - len(charged)
    print_fields({"functions": f"{len(costs):,}, of which {free:,} cost nothing", "cost": total})
