"""Coverage-guided fuzzing of the readers and the pattern parser, by atheris.

    python -m fuzz.readers [TARGET ...] [-max_total_time=60] [other flags of libFuzzer]

An input's first byte picks the target. Any exception but Berge's own errors is a fault, and so is
an input that takes 10 seconds or 1 GB. libFuzzer saves it as crash-*, timeout-* or oom-* in the
current folder. Give that file after the same targets to repeat it, and add -minimize_crash=1 to
shrink it.
"""

import contextlib
import io
import random
import re
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["berge"], enable_loader_override=False):
    import berge
    from berge.apps import nonograms, rostering
    from berge.formats import read_solution

from keywords import GENERATORS, WCSP_ONLY, Draw
from specimens import SPECIMENS
from test_keywords import CfnStyle, wcsp_text

# Low, so that whatever is within them must be quick.
LIMITS = berge.Limits(
    size=100_000,
    variables=200,
    domain=50,
    values=2000,
    cells=10_000,
    tuples=10_000,
    states=300,
    automaton=300,
    transitions=20_000,
    repeats=300,
    pattern=300,
)
VALUES = ["a", "b", "off day", 0, 1, -1, 2.5]
FLAGS = ["-timeout=10", "-rss_limit_mb=1024", "-max_len=1500", "-max_total_time=60"]


def exercise(model: berge.Model) -> None:
    """Some faults of a reader only show when its model is priced or compiled."""
    model.evaluate([x.domain[0] for x in model.scope])
    model.bound("nc", time_limit=1)


def problem(suffix: str, content: bytes) -> None:
    exercise(berge.read(io.BytesIO(content), format=suffix, limits=LIMITS))


def evidence(content: bytes) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.uai").write_text(SPECIMENS["uai"])
        Path(folder, "a.uai.evid").write_bytes(content)
        exercise(berge.read(Path(folder, "a.uai"), limits=LIMITS))


def solution(content: bytes) -> None:
    model = berge.read(io.BytesIO(SPECIMENS["cfn"].encode()), format="cfn", limits=LIMITS)
    model.evaluate(read_solution(io.BytesIO(content), model))


def ward(content: bytes) -> None:
    found = rostering.read_ward(io.BytesIO(content), limits=LIMITS)
    exercise(rostering.build_model(found, limits=LIMITS))


def roster(content: bytes) -> None:
    known = rostering.read_ward(io.BytesIO(SPECIMENS["ward"].encode()))
    rostering.Review(known, rostering.read_roster(io.BytesIO(content), known, limits=LIMITS))


def puzzle(content: bytes) -> None:
    found = nonograms.read_puzzle(io.BytesIO(content), limits=LIMITS)
    exercise(nonograms.build_model(found, limits=LIMITS))


def pattern(content: bytes) -> None:
    text = content.decode(errors="replace")
    berge.Automaton.from_pattern(text, VALUES, limits=LIMITS).cost(VALUES)


def grammar(content: bytes) -> None:
    model = berge.Model(limits=LIMITS)
    model.add(berge.Grammar(model.variables("x", 3, VALUES), content.decode(errors="replace")))
    exercise(model)


def keyword_seeds(suffix: str) -> Iterator[str]:
    rng = random.Random(1)
    for word, (generator, arities) in GENERATORS.items():
        scope = list(range(max(arities)))
        parameters, _ = generator(Draw(rng, [3] * len(scope), 1))
        if suffix == "wcsp" or (suffix == "cfn" and word not in WCSP_ONLY):
            write = wcsp_text if suffix == "wcsp" else CfnStyle(rng, word).text
            yield write(word, parameters, [3] * len(scope), scope)
    if suffix == "wcsp":
        yield "p^aux=1 2 2 2 9 2 2 2 0 1 0 1 0 0 3 1 0 -1 wcsp 0 5 0 0 q 1 2 1 9 2 1 0 0 1 0 7"
    if suffix == "cfn":
        yield (
            "{{p <9} {x 2 ^aux0 2} {f#0 {[0 1] [1 2 3 4]} g {[1 0] f#0} {[0] cfnconstraint "
            "{{{q <9} {2} {{[0] [1 7]}}} 0 5 0 0}}}"
            '"written by berge": {"variables": {"x": "y"}, "values": {"x": [[1], null]}}}'
        )


SUFFIXES = "wcsp", "cfn", "uai", "LG", "cnf", "wcnf", "opb", "wbo", "qpbo"
TARGETS: dict[str, tuple[Callable[[bytes], None], list[str]]] = {
    **{
        suffix: (partial(problem, suffix), [SPECIMENS[suffix], *keyword_seeds(suffix)])
        for suffix in SUFFIXES
    },
    "evid": (evidence, ["2 0 1 1 0", "1\n1 0 1"]),
    "sol": (solution, [SPECIMENS["sol"], "1 v0"]),
    "ward": (ward, [SPECIMENS["ward"]]),
    "csv": (roster, [SPECIMENS["csv"]]),
    "non": (puzzle, [SPECIMENS["non"], "color r #f00\nrows\n1r 1\ncolumns\n1r\n1\n"]),
    "xml": (
        puzzle,
        [SPECIMENS["xml"], "<puzzle><solution><image>|X.|</image></solution></puzzle>"],
    ),
    "pattern": (pattern, ["(a | b{2,4}:3 'off day')* [^0-1 2.5]+:-0.5 .{,3} -1?"]),
    "grammar": (grammar, ['S -> a S b [2.5] | ε | T; T -> "off day" T [inf] | 0 # note']),
}
"""Each with the inputs to start from."""
NUMBERS = [
    b"%d" % (sign * n) for sign in (1, -1) for n in (0, 1, 2, 3, 2**31, 2**62, 2**63, 10**40)
]


def main() -> None:
    names = [word for word in sys.argv[1:] if word in TARGETS] or list(TARGETS)
    others = [word for word in sys.argv[1:] if word not in TARGETS]
    warnings.simplefilter("error")  # NumPy warns of overflows
    warnings.simplefilter("ignore", UserWarning)

    def run(content: bytes) -> None:
        if content:
            with contextlib.suppress(berge.BergeError):
                TARGETS[names[content[0] % len(names)]][0](content[1:])

    with tempfile.TemporaryDirectory() as folder:
        for byte, name in enumerate(names):
            for number, text in enumerate(TARGETS[name][1]):
                Path(folder, f"{name}-{number}").write_bytes(bytes([byte]) + text.encode())
        repeats = any(Path(word).is_file() for word in others)
        arguments = [sys.argv[0], *FLAGS, *others, *([] if repeats else [folder])]
        atheris.Setup(arguments, run, custom_mutator=mutate)
        atheris.Fuzz()


def mutate(content: bytes, longest: int, seed: int) -> bytes:
    """The kernel parses the numbers, so coverage cannot lead to the extreme ones: put them in."""
    rng, words = random.Random(seed), list(re.finditer(rb"-?[0-9]+|\w+", content[1:]))
    if not words or rng.random() < 0.4:
        return bytes(atheris.Mutate(content, longest))
    start, end = rng.choice(words).span()
    word = rng.choice([*NUMBERS, b"", b"inf", *(each[0] for each in rng.choices(words, k=6))])
    return (content[: start + 1] + word + content[end + 1 :])[:longest]


if __name__ == "__main__":
    main()
