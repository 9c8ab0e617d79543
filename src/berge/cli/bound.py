"""`berge bound`"""

import enum
import math
from typing import Annotated

import typer

from berge.cli.arguments import File, FileLimits, Filtering, Format, Globals, Json, TimeLimit, load
from berge.cli.clock import timed
from berge.cli.printing import print_fields, print_json
from berge.cli.progress import live

_IN_WORDS: dict[object, object] = {
    None: "none (stopped before any was proved)",
    math.inf: "inf (there is no solution)",
}


class Level(enum.StrEnum):
    nc = "nc"
    ac = "ac"
    tdac = "tdac"
    edac = "edac"
    vac = "vac"
    osac = "osac"


def bound(
    file: File,
    consistency: Annotated[Level, typer.Option(help="The level to enforce.")] = Level.edac,
    filtering: Globals = Filtering.decomposed,
    as_json: Json = False,
    time_limit: TimeLimit = None,
    format: Format = None,
    file_limits: FileLimits = None,
) -> None:
    """Give the bound that a consistency level proves, without search or preprocessing."""
    with timed(time_limit) as clock:
        if consistency == Level.osac:
            from berge.solving.osac import import_highs

            import_highs()  # its absence should not wait for a long file to be read
        model = proved = None
        with live(clock) as line:
            with clock.abandonable():
                model = load(file, format, file_limits, clock)
            line.phase = f"enforcing {consistency.upper()}"
            with clock.interruptible():
                if model is not None:
                    level, how = consistency.value, filtering.value
                    proved = model.bound(level, globals=how, time_limit=clock)
        if as_json:
            seconds = round(clock.elapsed, 6)
            print_json({"bound": proved, "infeasible": proved == math.inf, "seconds": seconds})
            return
        print_fields({"bound": _IN_WORDS.get(proved, proved), "seconds": f"{clock.elapsed:.3f}"})
