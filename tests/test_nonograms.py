"""Nonograms against brute force, both formats, and the pictures."""

import io
import itertools
import random
import struct
import zlib
from pathlib import Path
from xml.etree import ElementTree

import pytest
from applications import EXAMPLES, answered, printed
from hypothesis import given
from hypothesis import strategies as st

from berge import FormatError
from berge.apps.nonograms import build_model, read_puzzle
from berge.apps.nonograms.pictures import BROKEN
from berge.cli.nonogram import nonogram
from berge.formats import Deadline, TimeUp

pytestmark = pytest.mark.filterwarnings("ignore:.*cut short")  # some clues contradict each other

NON = "width 3\nheight 2\nrows\n1,1\n0\n\ncolumns\n1\n0\n1\n"
XML = """<?xml version="1.0"?>
<!DOCTYPE pbn SYSTEM "pbn-0.3.dtd">
<puzzleset><puzzle type="grid" defaultcolor="black">
<title>&copy; &lt;b&gt; [red]</title>
<color name="red" char="r">f00</color><color name="white" char=".">fff</color>
<clues type="columns"><line><count>1</count></line><line><count color="red">1</count></line></clues>
<clues type="rows"><line><count>1</count><count color="red">1</count></line><line/></clues>
</puzzle></puzzleset>
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("p.xml").write_text(XML)


def read(text, **options):
    return read_puzzle(io.BytesIO(text.encode()), **options)


def spelt(cells):
    blocks = [f"{len(list(run))}{' ab'[c]}" for c, run in itertools.groupby(cells) if c]
    return ",".join(blocks) or "0"


def lines_of(grid):
    return [*grid, *zip(*grid, strict=True)]


@given(st.integers())
def test_solutions_uniqueness_and_the_closest_picture_are_those_of_brute_force(seed):
    rng = random.Random(seed)
    height, width, colours = rng.choice([(3, 3, 2), (2, 4, 2), (2, 3, 3), (1, 4, 3)])
    words = {n: list(itertools.product(range(colours), repeat=n)) for n in (height, width)}
    grids = list(itertools.product(words[width], repeat=height))
    across = rng.choice(grids)
    down = rng.choice([across, across, rng.choice(grids)])
    clues = [spelt(line) for line in lines_of(across)[:height] + lines_of(down)[height:]]
    header = ["color a #f00", "color b #00f", "rows"]
    Path("p.non").write_text("\n".join([*header, *clues[:height], "columns", *clues[height:]]))

    distances = []
    for clue, length in zip(clues, [width] * height + [height] * width, strict=True):
        fits = [word for word in words[length] if spelt(word) == clue]
        distances.append({w: min(sum(map(int.__ne__, w, f)) for f in fits) for w in words[length]})
    used = {0} | {colour for colour in (1, 2) if " ab"[colour] in "".join(clues)}
    costs = {
        grid: sum(map(dict.get, distances, lines_of(grid)))
        for grid in grids
        if set(itertools.chain(*grid)) <= used
    }
    soft = rng.random() < 0.5
    least = min(costs.values()) if soft else 0
    best = [[list(row) for row in grid] for grid, cost in costs.items() if cost == least]

    answer = answered(nonogram, "p.non", "--unique", *["--soft"] * soft)
    assert answer["unique"] == (len(best) == 1)
    assert answer["cost"] == (least if best else None)
    assert answer["grid"] in (best or [None])
    assert answer["other_grid"] in ([g for g in best if g != answer["grid"]] or [None])
    if soft:
        broken = answer["broken_lines"]
        wrong = [i for i, line in enumerate(lines_of(answer["grid"])) if spelt(line) != clues[i]]
        assert broken["rows"] + [height + column for column in broken["columns"]] == wrong


def test_two_solutions_are_both_drawn():
    Path("p.non").write_text("rows\n1\n1\ncolumns\n1\n1\n")
    text = printed(nonogram, "p.non", "--unique")
    assert "##. \n. ##" in text
    assert ". ##\n##. " in text
    assert text.endswith("unique   no\n")


def test_a_limit_leaves_uniqueness_undecided():
    answer = answered(nonogram, EXAMPLES / "key.non", "--unique", "--time-limit", 0)
    assert (answer["status"], answer["grid"], answer["unique"]) == ("unknown", None, None)


def test_a_clue_that_is_too_long_is_a_contradiction():
    Path("p.non").write_text("rows\n3\ncolumns\n1\n1\n")
    assert "--soft" in printed(nonogram, "p.non")
    text = printed(nonogram, "p.non", "--soft", "--output", "p.svg")
    assert "#### <\n\nrow 1 asks for 3 and has 2\n" in text
    assert Path("p.svg").read_text().count(BROKEN) == 2


def test_every_published_puzzle_reads_and_adds_up(corpus):
    for path in [*corpus.glob("nonograms/*.non"), *corpus.glob("nonograms/*.xml")]:
        puzzle = read_puzzle(path)
        rows, columns = (
            sorted(block.colour for clue in clues for block in clue for _ in range(block.length))
            for clues in (puzzle.rows, puzzle.columns)
        )
        assert rows == columns != []


def test_xml_reads_without_its_dtd():
    Path("pbn-0.3.dtd").write_text('<!ENTITY copy "loaded">')
    assert printed(nonogram, "p.xml").startswith("© <b> [red] (2 x 2)\n")
    assert answered(nonogram, "p.xml")["grid"] == [[2, 1], [0, 0]]
    assert read(XML).palette == ["#ffffff", "#ff0000", "#000000"]


def test_clues_come_from_the_goal_if_there_are_none():
    goal = "<solution><image>\n|Xr|\n|..|\n</image></solution></puzzle></puzzleset>"
    assert read(XML[: XML.index("<clues")] + goal) == read(XML)


def test_one_of_several_puzzles_is_chosen():
    several = XML.replace("<puzzleset>", "<puzzleset><puzzle/>")
    assert read(several, number=2) == read(XML)
    with pytest.raises(FormatError, match="--puzzle, from 1 to 2"):
        read(several)


@pytest.mark.parametrize(
    "text", [NON.replace("\n0\n", "\n\n"), NON.replace(",", " ").upper(), NON + 'goal "101000"']
)
def test_other_spellings_of_non(text):
    assert read(text) == read(NON)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NON.replace("1,1", "1,-1"), "line 4: a block's length must be a whole number"),
        (NON.replace("1,1", "1r"), "line 4: no line such as 'color r"),
        (NON.replace("1,1", "99999999999"), "line 4: the clue needs 99999999999 cells"),
        (NON.replace("1,1\n", ""), "line 3: the height is 2, but the rows have 1 clues"),
        (NON + "1\n", "line 7: the width is 3, but the columns have 4"),
        (NON + "rows\n", "line 11: rows is on line 3"),
        ("", "no clues for the rows"),
        (XML.replace('.dtd">', '.dtd" [<!ENTITY a "1">]>'), "line 2: a DOCTYPE may not declare"),
        (XML.replace("<count>1", "<count>&a;1"), "line 6: a block's length"),
        (XML.replace('color="red"', 'color="blue"'), "line 6: no <color> declares 'blue'"),
        (XML.replace('color="red"', 'color="white"'), "line 6: .*background"),
        (XML.replace("f00", '"/&gt;'), "line 5: a colour is 3 or 6"),
        (XML.replace("<line/>", "<line>1</line>"), "line 7: <line> may hold only <count>"),
        (XML.replace('"grid"', '"triddler"'), "line 3: only puzzles of the type grid"),
        (XML[:-20], "line 8: the XML is malformed"),
    ],
)
def test_a_bad_puzzle_gets_its_line_and_cause(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


def test_the_png_has_each_cells_colour():
    printed(nonogram, "p.xml", "--output", "p.png")
    data, chunks = Path("p.png").read_bytes()[8:], {}
    while data:
        end = 8 + int.from_bytes(data[:4])
        assert zlib.crc32(data[4:end]) == int.from_bytes(data[end : end + 4])
        chunks[data[4:8]], data = data[8:end], data[end + 4 :]
    (width,), pixels = struct.unpack_from(">I", chunks[b"IHDR"]), zlib.decompress(chunks[b"IDAT"])
    centres = [pixels[y * (width + 1) + 1 + x] for y in (36, 60) for x in (36, 60)]
    colours = [chunks[b"PLTE"][3 * index : 3 * index + 3].hex() for index in centres]
    assert colours == ["000000", "ff0000", "ffffff", "ffffff"]


def test_the_svg_keeps_the_title_as_text():
    printed(nonogram, "p.xml", "--output", "p.svg")
    title, *rectangles = ElementTree.parse("p.svg").getroot()
    assert title.text == "© <b> [red]"
    assert [each.get("x") for each in rectangles if each.get("fill") == "#ff0000"] == ["48"]


def test_building_minds_the_deadline():
    with pytest.raises(TimeUp):
        build_model(read_puzzle(EXAMPLES / "key.non"), Deadline(0))
