"""Square nonograms, with one automaton for each row and column (section 5.2 of the paper)."""

from collections.abc import Sequence
from itertools import groupby
from random import Random

from benchmarks.generators.automata import hamming
from benchmarks.network import Arc, Automaton, Network

Clue = Sequence[int]


def soft(random: Random, size: int) -> Network:
    """Each clue is drawn by itself. A line costs the cells that must change to fit it."""
    return _relaxed([_random_clue(random, size) for _ in range(2 * size)])


def clash(random: Random, size: int) -> Network:
    """A soft nonogram whose rows describe one white-noise image, and whose columns another."""
    return _relaxed(_noise_clues(random, size)[:size] + _noise_clues(random, size)[size:])


def noise(random: Random, size: int) -> Network:
    """The hard clues of a white-noise image. A black cell costs from 0 to 99."""
    automata = map(clue_automaton, _noise_clues(random, size))
    unary = [[0, random.randrange(100)] for _ in range(size * size)]
    return Network(unary, list(zip(_lines(size), automata, strict=True)))


def clue_automaton(clue: Clue) -> Automaton:
    """Spells the clue's shortest line and one more blank, and may linger on any blank."""
    word = [cell for run in clue for cell in [1] * run + [0]]
    arcs = [Arc(0, 0, 0)]
    for state, cell in enumerate(word):
        arcs.append(Arc(state, cell, state + 1))
        if cell == 0:
            arcs.append(Arc(state + 1, 0, state + 1))
    return Automaton(len(word) + 1, {0: 0}, {max(0, len(word) - 1): 0, len(word): 0}, arcs)


def _relaxed(clues: Sequence[Clue]) -> Network:
    size = len(clues) // 2
    automata = [hamming(clue_automaton(clue), 2) for clue in clues]
    unary = [[0, 0] for _ in range(size * size)]
    return Network(unary, list(zip(_lines(size), automata, strict=True)))


def _lines(size: int) -> list[range]:
    """The cells of each row, then of each column."""
    rows = [range(row * size, (row + 1) * size) for row in range(size)]
    return rows + [range(column, size * size, size) for column in range(size)]


def _noise_clues(random: Random, size: int) -> list[Clue]:
    image = [random.randrange(2) for _ in range(size * size)]
    return [
        [len(list(run)) for black, run in groupby(image[cell] for cell in line) if black]
        for line in _lines(size)
    ]


def _random_clue(random: Random, size: int) -> Clue:
    clue, room = [], size
    for still_to_place in reversed(range(random.randint(1, max(1, size // 3)))):
        clue.append(random.randint(1, room - 2 * still_to_place))
        room -= clue[-1] + 1
    return clue
