"""The lower bound that a consistency level gives at the root."""

import math

from berge import _kernel
from berge.core.costs import Exact
from berge.core.deadline import Deadline, TimeUp
from berge.solving.compile import compile_network
from berge.solving.network import Network
from berge.solving.options import Options
from berge.solving.run import proved_bound


def root_bound(network: Network, consistency: str, globals: str, deadline: Deadline) -> Exact:
    options = Options(consistency, globals)
    try:
        compiled = compile_network(network, deadline, options.monolithic)
    except TimeUp:
        return -math.inf
    limits = _kernel.Limits()
    limits.seconds = deadline.remaining
    progress = _kernel.Progress(compiled.problem, limits, lambda improved: True)
    _kernel.bound(compiled.problem, options.native().level, progress)
    return proved_bound(compiled, progress.lower)
