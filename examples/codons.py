"""Codon optimisation: the best-liked DNA for a protein, without some motifs, and with even GC."""

import itertools

import berge

PROTEIN = "MEFGSKLAAGGPRKKKNDIYW*"
# The standard genetic code, for the codons TTT, TTC, TTA, TTG, TCT and so on.
CODE = "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG"
CODONS = dict(zip(itertools.product("TCAG", repeat=3), CODE, strict=True))
# An invented host, which likes a codon by its last base.
DISLIKE = {"C": 0, "G": 1, "T": 3, "A": 4}
SITES = ["GAATTC", "GGATCC", "AAGCTT", "GCGGCCGC"]  # EcoRI, BamHI, HindIII and NotI cut here

model = berge.Model("codons")
base = model.variables("base", (len(PROTEIN), 3), "ACGT")

for triplet, acid in zip(base, PROTEIN, strict=True):
    spellings = [codon for codon, coded in CODONS.items() if coded == acid]
    model.add(berge.Table.allowing(triplet, spellings), name="protein")
    model.add(berge.Table([triplet[2]], DISLIKE), name="codon usage")

# An array is read row by row, so these rules run across the codons' boundaries.
model.add(berge.Motif(base, SITES), name="restriction sites")
model.add(berge.Motif(base, [letter * 4 for letter in "ACGT"], weight=2), name="repeats")
gc = berge.Window(base, ["G", "C"], width=10, at_least=4, at_most=7, weight=1, hard_at_most=9)
model.add(gc, name="GC content")

result = model.solve(time_limit=60)

print(*(f" {acid} " for acid in PROTEIN))
print(*("".join(codon) for codon in result[base]))
print(f"\n{result.status}: cost {result.cost}, {result.breakdown()}")
