"""Solving again and again takes no more memory. BERGE_SOLVES=10000 makes a longer run."""

import contextlib
import ctypes
import gc
import os
import random
import sys

import networks
import pytest
from oracle import all_but, short_turns

import berge

SOLVES = int(os.environ.get("BERGE_SOLVES", 200))
ENGINES = "branching", "smoothing", "learning", "tree-decomposition", "equalities"
WAYS = [
    {},
    {"threads": 2},
    {"node_limit": 1},
    {"consistency": "vac", "globals": "monolithic"},
    {"on_solution": lambda _: True},
    {"on_progress": lambda _: 1 / 0},
    *({"without": all_but(engine, "lattice", "lns")} for engine in ENGINES),
]
KINDS = 50


class Heap(ctypes.Structure):
    """glibc's mallinfo2."""

    _fields_ = [("counts", ctypes.c_size_t * 10)]


def in_use(mallinfo):
    """The bytes that malloc has given out, and the objects in Python's own pools."""
    gc.collect()
    counts = mallinfo().counts
    return counts[4] + counts[7], sys.getallocatedblocks()


def solve(count):
    """The same few models and options in turn, each built afresh."""
    for seed in (number % KINDS for number in range(count)):
        rng = random.Random(seed)
        model = networks.grid(rng, 2, 3, "small")
        model.add(berge.Linear(model.scope, [1, 2, 3, 4, 5, 6], "==", 9))
        with short_turns(200), contextlib.suppress(ZeroDivisionError):
            model.solve(**WAYS[seed % len(WAYS)])


def test_solves_leak_nothing():
    mallinfo = sys.platform == "linux" and getattr(ctypes.CDLL(None), "mallinfo2", None)
    if not mallinfo:
        pytest.skip("only glibc counts its bytes")
    mallinfo.restype = Heap
    solve(KINDS)
    before = in_use(mallinfo)
    solve(SOLVES)
    grown = [now - then for now, then in zip(in_use(mallinfo), before, strict=True)]
    print(f"{SOLVES} solves: {grown[0]} more bytes, {grown[1]} more objects")
    # The allocators' caches settle slowly, but do not grow with the solves.
    assert grown[0] < 50_000
    assert grown[1] < 150
