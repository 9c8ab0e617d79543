"""Asks toulbar2 for a solution. It keeps state and can crash, so each problem gets a process."""

import functools
import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

SECONDS = 0.3


def solve(model) -> tuple[bool, tuple | None]:
    """Whether toulbar2 claims a proof, and the values that it found."""
    import berge

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.cfn")
        berge.write(model, path)
        server = _server()
        print(path, file=server.stdin, flush=True)
        if not server.stdout.readline():
            raise RuntimeError("toulbar2 does not start; pip install '.[fuzz]'")
        if not path.with_suffix(".json").exists():
            return False, None
        indices = json.loads(path.with_suffix(".json").read_text())
    return True, indices and tuple(x.domain[i] for x, i in zip(model.scope, indices, strict=False))


@functools.cache
def _server() -> subprocess.Popen:
    unsanitised = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-P", __file__], env=unsanitised, text=True, **pipes)


def _serve() -> None:
    import pytoulbar2

    for line in sys.stdin:
        if not os.fork():
            try:
                _answer(pytoulbar2, Path(line.strip()))
            finally:
                os._exit(0)
        os.wait()
        print(flush=True)


def _answer(pytoulbar2, path: Path) -> None:
    for stream in 1, 2:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    signal.setitimer(signal.ITIMER_PROF, SECONDS)  # toulbar2 overruns its own limit
    problem = pytoulbar2.CFN()
    try:
        problem.Read(str(path))
        found = problem.Solve()
    except problem.Contradiction:
        found = None
    path.with_suffix(".json").write_text(json.dumps(found and found[0]))


if __name__ == "__main__":
    _serve()
