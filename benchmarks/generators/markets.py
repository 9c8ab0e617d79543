"""Market split: a few dense equalities on the same 0/1 variables (section 6 of the paper)."""

from random import Random

from benchmarks.network import Equality, Network


def market(random: Random, rows: int, columns: int) -> Network:
    """Weights and prices from 0 to 99; each row is to be halved. Most have no solution."""
    unary = [[0, random.randrange(100)] for _ in range(columns)]
    halves = [Equality(range(columns), a, sum(a) // 2) for a in _matrix(random, rows, columns)]
    return Network(unary, equalities=halves)


def planted(random: Random, rows: int, columns: int) -> Network:
    """No prices, and totals that a hidden half of the variables meets."""
    hidden = random.sample(range(columns), columns // 2)
    equalities = [
        Equality(range(columns), a, sum(a[x] for x in hidden))
        for a in _matrix(random, rows, columns)
    ]
    return Network([[0, 0] for _ in range(columns)], equalities=equalities)


def _matrix(random: Random, rows: int, columns: int) -> list[list[int]]:
    return [[random.randrange(100) for _ in range(columns)] for _ in range(rows)]
