"""One small, whole file for each reader, and a way to compare what is read from two."""

import io
import warnings

from oracle import totals

from berge.apps.nonograms import read_puzzle
from berge.apps.rostering import read_roster, read_ward
from berge.formats import read, read_solution

WARD = """# Août
SECTION_HORIZON
9
SECTION_SHIFTS
É,480,
SECTION_STAFF
Zoé,É=7,2400,960,3,2,2,1
B,É=9,2400,960,5,1,1,1
SECTION_DAYS_OFF
Zoé,4
SECTION_SHIFT_ON_REQUESTS
B,0,É,2
SECTION_COVER
""" + "".join(f"{day},É,1,100,10\n" for day in range(9))
SPECIMENS = {
    "wcsp": "café 3 3 4 500\n2 3 2\n-1 0 4 1\n1 12\n1 2 4 -1\n2 0 1 -1 wsum lin 10 == 2\n"
    "2 1 2 0 2\n0 1 30\n2 0 25\n",
    "cfn": '{"problem": {"name": "café", "mustbe": "<90.0"},\n'
    '"variables": {"thé": ["léger", "fort"], "n": 2},\n"functions": {\n'
    '"f": {"scope": ["thé"], "costs": [0.5, 13]},\n'
    '"g": {"scope": ["thé", "n"], "defaultcost": 1, "costs": ["fort", 0, 12]},\n'
    '"h": {"scope": [0, 1], "type": "salldiff", "params": {"metric": "var", "cost": 15}}}}\n',
    "uai": "MARKOV\n2\n2 2\n2\n1 0\n2 0 1\n\n2\n1 0.5\n4\n1 0 0.25 0.125\n",
    "LG": "MARKOV\n2\n2 2\n2\n1 0\n2 0 1\n\n2\n1 -0.5\n4\n1 0 -inf 12.5\n",
    "cnf": "c café\np cnf 3 3\n1 2 0\n-1 3 0\n-2 -3 0\n",
    "wcnf": "p wcnf 3 3 100\n100 1 2 0\n12 -1 3 0\n15 -2 0\n",
    "opb": "* #variable= 2 #constraint= 2\nmin: 12 x1 -3 x2;\n1 x1 +1 x2 >= 1;\n10 x2 <= 5;\n",
    "wbo": "* #variable= 2 #constraint= 2\nsoft: 70;\n[14] 1 x1 +1 x2 = 1;\n[3] -9 x1 >= -1;\n",
    "qpbo": "2 3\n1 1 1.5\n1 2 -2\n2 2 12\n",
    "sol": "thé=fort\nn=1\n",
    "ward": WARD,
    "csv": "Employee,Mon 0,Tue 1,Wed 2,Thu 3,Fri 4,Sat 5,Sun 6,Mon 7,Tue 8\n"
    "Zoé,É,É,,,,,,,\nB,,,,,,É,É,,É\n",
    "non": 'title "Clé"\nwidth 3\nheight 3\nrows\n1,1\n0\n3\n\ncolumns\n1,1\n1\n1,1\n',
    "xml": '<?xml version="1.0"?>\n<puzzleset><puzzle type="grid">\n<title>Clé</title>\n'
    '<clues type="columns"><line><count>1</count></line><line/></clues>\n'
    '<clues type="rows"><line><count>1</count></line></clues>\n</puzzle></puzzleset>\n',
}


def meaning(kind, content):
    """What the reader makes of these bytes, and the warnings that it gives."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return _read(kind, io.BytesIO(content)), [str(each.message) for each in caught]


def _read(kind, stream):
    if kind == "sol":
        return read_solution(stream, read(io.BytesIO(SPECIMENS["cfn"].encode()), format="cfn"))
    if kind == "csv":
        return read_roster(stream, read_ward(io.BytesIO(WARD.encode())))
    if kind in ("ward", "non", "xml"):
        return (read_ward if kind == "ward" else read_puzzle)(stream)
    model = read(stream, format=kind)
    return [x.name for x in model.scope], totals(model)
