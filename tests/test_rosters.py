"""The ward's model, its review and the benchmarks' checker agree; files read and write safely."""

import csv
import io
import itertools
import math
import random
from html.parser import HTMLParser
from pathlib import Path

import pytest
from applications import EXAMPLES, answered, printed
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import wards
from berge import FormatError, ModelError
from berge.apps.rostering import Review, build_model, read_roster, read_ward, roster_of
from berge.apps.rostering.sheet import as_csv
from berge.cli.roster import roster
from berge.formats import Deadline, TimeUp

SMALL = """SECTION_HORIZON
7
SECTION_SHIFTS
E,480,
L,480,E
SECTION_STAFF
A,E=7|L=1,2400,960,3,2,2,0
B,E=0|L=7,2400,960,5,1,1,1
SECTION_DAYS_OFF
A,4
SECTION_SHIFT_ON_REQUESTS
B,0,E,2
SECTION_SHIFT_OFF_REQUESTS
A,1,E,3
SECTION_COVER
0,E,1,100,1
1,E,1,100,1
5,L,2,10,1
"""
SHEET = "Employee,Mon 0,Tue 1,Wed 2,Thu 3,Fri 4,Sat 5,Sun 6\nA,E,E,,,,,\nB,,,,,,L,L\n"
ROSTER = {"A": ["E", "E", *["off"] * 5], "B": [*["off"] * 5, "L", "L"]}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("small.txt").write_text(SMALL)


def stream(text, encoding="utf-8"):
    return io.BytesIO(text.encode(encoding))


def random_ward(rng, days, staff):
    def pick(*choices):
        return rng.choice(choices)

    def contract():
        minutes = f"{pick(2, days, 2 * days, 3 * days)},{pick(0, 0, 2)}"
        runs = f"{pick(0, 1, 3, 4, 99, 99)},{pick(0, 1, 2, 3, 99)},{pick(0, 1, 2, 3, 99)}"
        return f"E={pick(0, 2, 99, 99)}|L={pick(0, 3, 99)},{minutes},{runs},{pick(0, 1, 2)}"

    def wishes():
        return [f"{pick(*staff)},{rng.randrange(days)},{pick(*'EL')},{pick(0, 1, 4)}" for _ in "12"]

    sections = {
        "HORIZON": [str(days)],
        "SHIFTS": [f"E,{pick(0, 1, 2)},{pick('', '', 'E')}", f"L,3,{pick('', 'E', 'E|L')}"],
        "STAFF": [f"{name},{contract()}" for name in staff],
        "DAYS_OFF": [f"{pick(*staff)},{rng.randrange(days)}"],
        "SHIFT_ON_REQUESTS": wishes(),
        "SHIFT_OFF_REQUESTS": wishes(),
        "COVER": [
            f"{day},{shift},{rng.randrange(4)},{pick(0, 9)},{pick(0, 2)}"
            for day, shift in itertools.product(range(days), "EL")
        ],
    }
    lines = [line for name, rows in sections.items() for line in (f"SECTION_{name}", *rows)]
    Path("random.txt").write_text("\n".join(lines))
    return read_ward("random.txt"), wards.Ward(Path("random.txt"))


def true_cost(checker, rows):
    try:
        return checker.cost({e: [v.replace("off", "") for v in row] for e, row in rows.items()})
    except ValueError:
        return math.inf


@given(st.integers())
def test_the_model_and_the_review_price_any_roster_as_the_checker_does(seed):
    rng = random.Random(seed)
    ward, checker = random_ward(rng, rng.choice([1, 6, 9, 13, 14, 20]), "A")
    model = build_model(ward)
    for _ in range(15):
        runs = ([rng.choice(["off", "off", "E", "L"])] * rng.randint(1, 4) for _ in range(20))
        row = list(itertools.chain(*runs))[: ward.days]
        review, cost = Review(ward, {"A": row}), true_cost(checker, {"A": row})
        assert (math.inf if review.broken_rules else review.cost) == cost
        possible = all(value in model["A[0]"].domain for value in row)
        assert (model.evaluate(row).cost if possible else math.inf) == cost


@given(st.integers())
def test_the_best_roster_is_that_of_brute_force(seed):
    rng = random.Random(seed)
    days, staff = rng.choice([(6, "A"), (2, "AB"), (1, "ABC")])
    ward, checker = random_ward(rng, days, staff)
    rows = list(itertools.product(["off", "E", "L"], repeat=days))
    rosters = (dict(zip(staff, r, strict=True)) for r in itertools.product(rows, repeat=len(staff)))
    best, result = min(true_cost(checker, each) for each in rosters), build_model(ward).solve()
    found = roster_of(ward, result)
    assert (true_cost(checker, found) if found else math.inf) == best
    assert result.cost == (best if found else None)


def test_a_published_instance(corpus):
    path = corpus / "rostering" / "Instance1.txt"
    assert answered(roster, path, "--output", "out.csv")["cost"] == 607
    _, *rows = csv.reader(Path("out.csv").read_text().splitlines())
    assert wards.checked_cost(path, {name: days for name, *days in rows}) == 607


def test_every_published_instance_reads(corpus):
    for path in (corpus / "rostering").glob("*.txt"):
        ward = read_ward(path)
        assert len(ward.cover) == ward.days * len(ward.shifts)


def test_the_example_reads_back_at_its_cost():
    answer = answered(roster, EXAMPLES / "ward.txt", "--output", "out.csv")
    assert list(answer)[:6] == ["status", "cost", "bound", "solution", "nodes", "seconds"]
    assert answer["status"] == "optimal"
    checked = answered(roster, EXAMPLES / "ward.txt", "--check", "out.csv")
    assert checked["feasible"]
    assert all(checked[key] == answer[key] for key in ("cost", "roster", "breakdown"))


def test_the_check_lists_each_broken_rule_and_wish():
    Path("edited.csv").write_text("A,L,E,L,E,,,\nB,,E,,,,,\n")
    text = printed(roster, "small.txt", "--check", "edited.csv")
    for sentence in (
        "A works E on Tue 1, which may not follow L",
        "A works 4 days from Mon 0; the most is 3",
        "A has 2 of L; the most is 1",
        "B has 1 of E; the most is 0",
        "B works 480 minutes; the least is 960",
        "3  A asked not to work E on Tue 1",
        "100  E has 0 on Mon 0, and needs 1",
    ):
        assert sentence in text
    answer = answered(roster, "small.txt", "--check", "edited.csv")
    assert (answer["cost"], answer["feasible"], len(answer["broken_rules"])) == (126, False, 6)


def test_without_a_roster_nothing_is_written():
    Path("none.txt").write_text(SMALL.replace("960,3,2,2,0", "2400,3,2,2,0"))
    assert answered(roster, "none.txt", "--output", "out.csv")["status"] == "infeasible"
    assert "unknown" in printed(roster, "small.txt", "--time-limit", 0, "--output", "out.csv")
    assert not Path("out.csv").exists()


@pytest.mark.parametrize("options", ["--output a.pdf", "--check a.csv --output a.csv"])
def test_a_wrong_output_is_refused(options):
    with pytest.raises(ModelError, match="--output"):
        printed(roster, "small.txt", *options.split())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\n7\n", "\nseven\n", "line 2: the number of days must be a whole number"),
        ("\n7\n", "\n99999999\n", "line 2: .*variables="),
        ("L,480,E", "L,480,N", "line 5: the shift 'N' is not in"),
        ("L,480,E", "E,480,", "line 5: the shift 'E' is on line 4"),
        ("B,E=0", "\x1b[2JB,E=0", "line 8: .*printable"),
        (",5,1,1,1", ",5,1,1", "line 8: .*8 in all, and this one has 7"),
        ("A,4", "A,7", "line 10: there is no day 7"),
        ("B,0,E,2", "C,0,E,2", "line 12: the employee 'C'"),
        ("1,E,1,100", "0,E,1,100", "line 17: .*on line 16"),
        ("SECTION_COVER", "SECTION_COVERS", "line 15: there is no section"),
        (SMALL[SMALL.index("SECTION_COVER") :], "", "SECTION_COVER is missing"),
    ],
)
def test_a_bad_ward_gets_its_line_and_cause(old, new, message):
    with pytest.raises(FormatError, match=message):
        read_ward(stream(SMALL.replace(old, new)))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (SHEET.replace(",", ";").replace("\n", "\r\n"), "utf-8-sig"),
        (SHEET.replace(",", "\t"), "utf-16"),
        ("Août,,\r\r" + SHEET.replace("\n", "\r") + ",,,\r", "cp1252"),
        ("A\n" + SHEET, "utf-8"),
        (",1,2,3,4,5,6,7\nb, , ,-,.,OFF,l,L\nA,E,E,,,,,", "utf-8"),
        (
            ",Employee,Sun 6,Mon 0,Tue 1,Wed 2,Thu 3,Fri 4,Sat 5,Note\n,A,,E,E,,,,,x\n,B,L,,,,,,L,",
            "utf-8",
        ),
    ],
)
def test_a_sheet_reads_as_spreadsheets_save_it(text, encoding):
    assert read_roster(stream(text, encoding), read_ward("small.txt")) == ROSTER


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("A,E,E", "A,E,N", "line 2: 'N' on Tue 1 is no shift"),
        ("B,", "C,", "line 3: 'C' is not an employee"),
        ("B,", "A,", "line 3: 'A' has a row already"),
        (",L,L", ",L", "line 3: the row has 7 cells"),
        (",L,L", ",L,L,L", "line 3: the row goes on"),
        ("Sun 6", "Sun 6,Mon 7", "line 1: the roster has more than the 7 days"),
        ("B,,,,,,L,L", "", "no row starts with 'B'"),
    ],
)
def test_a_bad_sheet_gets_its_line_and_cause(old, new, message):
    with pytest.raises(FormatError, match=message):
        read_roster(stream(SHEET.replace(old, new)), read_ward("small.txt"))


def renamed(first, second, shift):
    text = SMALL.replace("\nA,", f"\n{first},").replace("\nB,", f"\n{second},")
    for before, after in ("\n", ","), ("|", "="), (",", ","):
        text = text.replace(f"{before}L{after}", f"{before}{shift}{after}")
    return text


NAMES = ["=1+1", "'=1+1", "-", "@x", "+1", "a;=1", '"q"', "Employee", "007", "7", "é", "e"]


@given(st.permutations(NAMES))
def test_no_name_becomes_a_formula_and_each_reads_back(names):
    first, second, shift = names[:3]
    ward = read_ward(stream(renamed(first, second, shift)))
    rows = {first: ROSTER["A"], second: [v.replace("L", shift) for v in ROSTER["B"]]}
    written = as_csv(ward, rows)
    assert read_roster(io.BytesIO(written), ward) == rows
    for separator in ",;":
        table = csv.reader(written.decode("utf-8-sig").splitlines(), delimiter=separator)
        assert not any(cell.startswith(tuple("=+-@")) for row in table for cell in row)


def test_no_name_becomes_markup():
    names = '<b onclick="x">A', "[red]B[/blue]:smile:", "</style><i>"
    Path("odd.txt").write_text(renamed(*names))
    text, tags, words = printed(roster, "odd.txt", "--output", "out.html"), set(), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.update([tag, *dict(attributes)])
    parser.handle_data = words.append
    parser.feed(Path("out.html").read_text())
    assert all(name in text and name in words for name in names)
    assert not tags & {"i", "onclick", "script", "src", "href"}


def test_building_minds_the_deadline():
    with pytest.raises(TimeUp):
        build_model(read_ward("small.txt"), Deadline(0))
