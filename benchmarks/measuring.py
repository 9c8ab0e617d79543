"""Times a solver, each run in a process of its own."""

import json
import multiprocessing
import os
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

from benchmarks import files
from benchmarks.answer import Answer
from benchmarks.solvers import Solver

T = TypeVar("T")

GRACE = 30.0
"""Seconds past the limit before a process is killed. They cover imports and building a model."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def in_new_process(work: Callable[..., T], *arguments: object) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def measure(solver: Solver, path: Path, limit: float, toy: Path, repeat: bool) -> Answer:
    """With `repeat`, the median of five runs under 0.2 s, or of three under a second."""
    answers = [run_once(solver, path, limit, toy)]
    first = answers[0]
    if repeat and first.finished and first.seconds < 1:
        more = 4 if first.seconds < 0.2 else 2
        answers += [run_once(solver, path, limit, toy) for _ in range(more)]
    for answer in answers:
        if answer.status == "error":
            return answer
        if answer.finished and str(answer) != str(first):
            return Answer("error", limit, message=f"one run says {first}, and another {answer}")
    return sorted(answers, key=lambda answer: answer.seconds)[len(answers) // 2]


def run_once(solver: Solver, path: Path, limit: float, toy: Path, grace: float = GRACE) -> Answer:
    toy = solver.toy or toy
    request = vars(solver) | {"path": str(path.resolve()), "toy": str(toy.resolve())}
    try:
        process = subprocess.run(
            [sys.executable, "-m", "benchmarks.worker"],
            input=json.dumps(request | {"limit": limit}),
            capture_output=True,
            text=True,
            errors="replace",
            cwd=files.CHECKOUT,
            env=os.environ | _ONE_THREAD,
            timeout=limit + grace,
        )
    except subprocess.TimeoutExpired:
        return Answer("killed", limit + grace)
    if process.returncode or not process.stdout:
        last_words = process.stderr.strip().rpartition("\n")[2]
        return Answer("error", limit, message=f"(exit status {process.returncode}) {last_words}")
    return Answer(**json.loads(process.stdout))
