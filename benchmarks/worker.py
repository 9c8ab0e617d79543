"""The process that runs one solver once. It reads a JSON request, and prints a JSON answer."""

import json
import os
import resource
import sys
from dataclasses import asdict, replace
from importlib import import_module
from pathlib import Path


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would count the parent's memory too
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6  # bytes on macOS


def main() -> None:
    request = json.load(sys.stdin)
    # Whatever the solver prints goes to standard error.
    with os.fdopen(os.dup(1), "w") as output:
        os.dup2(2, 1)
        solve = getattr(import_module(f"benchmarks.solvers.{request['package']}"), request["entry"])
        # A toy first, so that what a solver imports lazily is not timed either. toulbar2 imports
        # nothing lazily, and its global state makes a second problem in one process unsafe.
        if request["package"] != "pytoulbar2":
            solve(Path(request["toy"]), 1, **request["options"])
        idle = peak_megabytes()
        answer = solve(Path(request["path"]), request["limit"], **request["options"])
        json.dump(asdict(replace(answer, megabytes=peak_megabytes(), idle_megabytes=idle)), output)
    os._exit(0)  # freeing a large search tree takes seconds


if __name__ == "__main__":
    main()
