"""python -m fuzz [TARGET ...] [--seconds S] [--seed N] [--shrink]"""

import argparse
import itertools
import os
import random
import subprocess
import sys
import time
from collections import Counter
from dataclasses import replace

from fuzz import calls, campaign, differential
from fuzz.case import Case

TARGETS = {"small": differential.small, "large": differential.large, "calls": calls.calls}
NAMES = [*TARGETS, "readers"]


def main() -> int:
    parser = argparse.ArgumentParser("python -m fuzz", description="See docs/testing.md.")
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"{', '.join(NAMES)}; or all")
    parser.add_argument("--seconds", type=float, default=300, help="for each target")
    parser.add_argument("--seed", type=int, default=random.randrange(2**31), help="the first one")
    parser.add_argument("--shrink", action="store_true", help="shrink and show that seed's case")
    given = parser.parse_args()
    if unknown := set(given.targets) - set(TARGETS if given.shrink else NAMES):
        parser.error(f"not a target here: {', '.join(unknown)}")
    if given.shrink:
        return max(shrink(name, given.seed) for name in given.targets or TARGETS)
    return max(
        read(given.seed, given.seconds)
        if name == "readers"
        else run(name, given.seed, given.seconds)
        for name in given.targets or NAMES
    )


def run(name: str, first: int, seconds: float) -> bool:
    """Whether there was a fault."""
    started, before, counts = time.monotonic(), _cpu_seconds(), Counter(cases=0, faults=0)
    seeds = itertools.takewhile(
        lambda _: time.monotonic() < started + seconds, itertools.count(first)
    )
    for case, (fault, checked) in campaign.verdicts(TARGETS[name], map(Case, seeds)):
        counts.update(checked, cases=1, faults=int(bool(fault)))
        if fault:
            print(f"FAULT: python -m fuzz {name} --seed {case.seed} --shrink\n{fault}", flush=True)
    times = f"{time.monotonic() - started:.0f} s ({_cpu_seconds() - before:.0f} s of CPU)"
    tally = ", ".join(f"{what} {count:,}" for what, count in counts.items())
    print(f"{name} from seed {first}, {times}: {tally}", flush=True)
    return counts["faults"] > 0


def shrink(name: str, seed: int) -> bool:
    case = replace(campaign.shrunk(TARGETS[name], seed), verbose=True)
    [(_, (fault, _))] = campaign.verdicts(TARGETS[name], [case])
    print(fault or "No fault.")
    return bool(fault)


def read(seed: int, seconds: float) -> bool:
    """In a process of its own, since atheris must instrument Berge as it is imported."""
    flags = f"-seed={seed % 2**31}", f"-max_total_time={max(1, round(seconds))}"
    python = [sys.executable, "-S"] if sys.flags.no_site else [sys.executable]
    return subprocess.run([*python, "-m", "fuzz.readers", *flags]).returncode != 0


def _cpu_seconds() -> float:
    return sum(os.times()[:4])


if __name__ == "__main__":
    sys.exit(main())
