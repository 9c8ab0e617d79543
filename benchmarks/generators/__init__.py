"""Seeded instances. A family is a kind and its sizes, such as `clash-12` or `regular-50-20-80`."""

import inspect
from collections.abc import Callable
from pathlib import Path
from random import Random

from benchmarks import files
from benchmarks.errors import BenchmarkError
from benchmarks.generators import automata, markets, nonograms, rosters
from benchmarks.network import Network

KINDS: dict[str, Callable[..., Network]] = {
    "regular": automata.regular,
    "soft": nonograms.soft,
    "noise": nonograms.noise,
    "clash": nonograms.clash,
    "market": markets.market,
    "planted": markets.planted,
    "roster": rosters.roster,
}
FORMS = {
    kind: "-".join([kind, *map(str.upper, list(inspect.signature(make).parameters)[1:])])
    for kind, make in KINDS.items()
}


def generate(family: str, seed: int) -> Network:
    kind, *sizes = family.split("-")
    if kind not in KINDS:
        raise BenchmarkError(f"{family} is none of the families {', '.join(FORMS.values())}")
    if len(sizes) != FORMS[kind].count("-") or not all(s.isdecimal() and int(s) for s in sizes):
        raise BenchmarkError(f"{family} must be {FORMS[kind]}, with positive whole numbers")
    return KINDS[kind](Random(f"{kind} {seed}"), *map(int, sizes))


def write_instance(family: str, seed: int, folder: Path) -> Path:
    """The `s` in its name tells a generated file from a corpus file of the same family."""
    name = f"{family}-s{seed}"
    return files.write(folder / f"{name}.wcsp", generate(family, seed).wcsp(name))
