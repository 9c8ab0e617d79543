"""What each technique contributes: Berge without it, on families where it should matter."""

from collections.abc import Collection
from dataclasses import replace

from benchmarks.instances import Source
from benchmarks.running import Job
from benchmarks.solvers import BERGE, Solver, berge_with

SUITE = "ablation"
LIMIT = 6.0
FAMILIES = {
    "decoding": ["regular-50-20-80"],
    "branching": ["soft-30"],
    "best-first": ["soft-30"],
    "smoothing": ["clash-12", "soft-60", "roster-8-14"],
    "reduced-costs": ["clash-14", "soft-60", "clash-18", "roster-8-14"],
    "granularity": ["clash-14", "clash-16", "clash-18"],
    "learning": ["noise-40"],
    "restarts": ["noise-45"],
    "probing": ["noise-45"],
    "components": ["noise-45", "classic/scen06"],
    "products": ["roster-8-14", "roster-16-28"],
    "lns": ["roster-16-28", "clash-20"],
    "descent": ["roster-16-28", "roster-60-84"],
    "merging": ["classic/CELAR6SUB1"],
    "elimination": ["classic/pedigree9"],
    "dominance": ["classic/1cb6"],
    "tree-decomposition": ["classic/505"],
    "message-passing": ["classic/CELAR6SUB1", "classic/bqp100-1"],
    "local-search": ["classic/scen06"],
    "equalities": ["market-4-30"],
    "lattice": ["market-5-40", "planted-6-50"],
}


def without(technique: str) -> Solver:
    return berge_with(f"without-{technique}", without=[technique])


def jobs(techniques: Collection[str], source: Source, limit: float) -> list[Job]:
    """Only a family with a folder in its name comes from the corpus."""
    generated = replace(source, corpus=None)
    listed = [
        Job(SUITE, instance, solver, limit)
        for technique in techniques
        for family in FAMILIES[technique]
        for instance in (source if "/" in family else generated).instances(family)
        for solver in (BERGE, without(technique))
    ]
    return list({job.key: job for job in listed}.values())
