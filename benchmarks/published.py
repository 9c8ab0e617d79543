"""The figures of Allouche et al., Filtrage de fonctions de coût globales décomposables, JFPC 2012.

They are mean seconds of toulbar2 and Choco on a 2.66 GHz Xeon. A 0 stands for the printed 0.00.
"""

from typing import NamedTuple


class Times(NamedTuple):
    filtering: float
    solving: float


class Solved(NamedTuple):
    percent: int
    seconds: float


# Monolithic, then decomposed.
AUTOMATA = {
    "regular-25-5-10": (Times(0.12, 0.51), Times(0, 0)),
    "regular-25-5-80": (Times(2.03, 9.10), Times(0.08, 0.08)),
    "regular-25-10-10": (Times(0.64, 2.56), Times(0.01, 0.01)),
    "regular-25-10-80": (Times(10.64, 43.52), Times(0.54, 0.56)),
    "regular-25-20-10": (Times(3.60, 13.06), Times(0.03, 0.03)),
    "regular-25-20-80": (Times(45.94, 177.5), Times(1.51, 1.55)),
    "regular-50-5-10": (Times(0.45, 3.54), Times(0, 0)),
    "regular-50-5-80": (Times(11.85, 101.2), Times(0.17, 0.17)),
    "regular-50-10-10": (Times(3.22, 20.97), Times(0.02, 0.02)),
    "regular-50-10-80": (Times(51.07, 380.5), Times(1.27, 1.31)),
    "regular-50-20-10": (Times(15.91, 100.7), Times(0.06, 0.07)),
    "regular-50-20-80": (Times(186.2, 1339), Times(3.38, 3.47)),
}
# Monolithic, then decomposed.
SOFT = {
    "soft-6": (Solved(100, 1.98), Solved(100, 0)),
    "soft-8": (Solved(96, 358), Solved(100, 0.52)),
    "soft-10": (Solved(44, 2941), Solved(100, 30.2)),
    "soft-12": (Solved(2, 3556), Solved(82, 1228)),
    "soft-14": (Solved(0, 3600), Solved(14, 3316)),
}
# Choco, then toulbar2 on the decomposition.
NOISE = {
    "noise-20": (Solved(100, 1.88), Solved(100, 0.93)),
    "noise-25": (Solved(100, 14.78), Solved(100, 3.84)),
    "noise-30": (Solved(96, 143.6), Solved(96, 99.01)),
    "noise-35": (Solved(80, 459.9), Solved(94, 218.2)),
    "noise-40": (Solved(46, 1148), Solved(66, 760.8)),
    "noise-45": (Solved(14, 1627), Solved(32, 1321)),  # printed as 1.321
}
