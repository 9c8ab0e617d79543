"""What a consistency level gives at the root: a reformulated problem and its lower bound."""

from __future__ import annotations

import math
from contextlib import suppress

from berge import _kernel
from berge.core.arguments import check_choice
from berge.core.costs import Exact
from berge.core.deadline import Deadline, TimeUp
from berge.solving.compile import Compiled, compile_network
from berge.solving.network import Network
from berge.solving.options import GLOBALS, LEVELS
from berge.solving.osac import import_highs, raise_to_osac
from berge.solving.run import proved_bound

ROOT_LEVELS = (*LEVELS, "osac")


def root_bound(network: Network, consistency: str, globals: str, deadline: Deadline) -> Exact:
    check_choice("consistency", consistency, ROOT_LEVELS)
    check_choice("globals", globals, GLOBALS)
    try:
        compiled = compile_network(network, deadline, globals == "monolithic")
    except TimeUp:
        return -math.inf
    return reformulate(compiled, consistency, deadline)[1]


def reformulate(
    compiled: Compiled, level: str, deadline: Deadline
) -> tuple[_kernel.Reformulation, Exact]:
    """The problem at `level`, and its bound. If time runs out, only the bound is of use."""
    limits = _kernel.Limits()
    limits.seconds = deadline.remaining
    # Being Python code, the observer is where Ctrl-C surfaces.
    progress = _kernel.Progress(compiled.problem, limits, lambda improved: True)
    reformulation = _kernel.Reformulation(compiled.problem, progress)
    with suppress(_kernel.Stopped, TimeUp):
        if level == "osac":
            import_highs()
            # VAC first is a bound to fall back on; VAC last makes up for what floats lose.
            reformulation.enforce(_kernel.Level.vac)
            raise_to_osac(reformulation, compiled.encoder, deadline)
            reformulation.enforce(_kernel.Level.vac)
        else:
            reformulation.enforce(_kernel.Level[level])
    return reformulation, proved_bound(compiled, progress.lower)
