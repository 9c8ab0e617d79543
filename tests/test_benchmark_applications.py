"""The suites of rosters and nonograms."""

from importlib.util import find_spec

import pytest
from applications import EXAMPLES

from benchmarks import measuring, solvers
from benchmarks.answer import Answer
from benchmarks.instances import Source
from benchmarks.results import Row
from benchmarks.targets import Feasible, NearOptimum, NoDearer

WARD = """SECTION_HORIZON\n7\nSECTION_SHIFTS\nE,480,\nL,480,E\nSECTION_STAFF
A,E=2|L=7,2400,960,4,2,2,0\nSECTION_DAYS_OFF\nA,0\nSECTION_SHIFT_ON_REQUESTS\nA,1,L,2\nA,0,E,1
SECTION_SHIFT_OFF_REQUESTS\nSECTION_COVER\n2,E,1,100,1\n5,L,1,10,1\n"""
TWO_WAYS = "color r #f00\nrows\n1r,1\n1r,1\ncolumns\n1r\n1r\n1\n1\n"


@pytest.mark.parametrize(
    ("solver", "text", "cost"),
    [
        (solvers.BERGE_ROSTER, WARD, 13),
        (solvers.CPSAT_ROSTER, WARD, 13),
        (solvers.BERGE_NONOGRAM, TWO_WAYS, 2),
        (solvers.CPSAT_NONOGRAM, TWO_WAYS, 2),
        (solvers.CPSAT_NONOGRAM, (EXAMPLES / "key.non").read_text(), 1),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_each_solver_finds_the_known_answer(solver, text, cost, tmp_path):
    if not find_spec(solver.package):
        pytest.skip(f"{solver.package} is not installed")
    (tmp_path / "instance").write_text(text)
    answer = measuring.run_once(solver, tmp_path / "instance", 60, tmp_path)
    assert (answer.status, answer.cost) == ("optimal", cost), answer.message


def test_the_targets_on_costs():
    def rows(*costs):
        runs = zip("aabb", ["berge", "cpsat"] * 2, costs, strict=True)
        return [Row("s", on, on, name, 60, Answer("feasible", 60, c), 100) for on, name, c in runs]

    assert NoDearer(solvers.CPSAT).judge(rows(100, 100, 121, None)) == ("2 of 2", True)
    assert NoDearer(solvers.CPSAT).judge(rows(100, 100, None, 500)) == ("1 of 2", False)
    assert NearOptimum(0.05).judge(rows(100, 100, 121, 100)) == ("10.0% on 2", False)
    assert NearOptimum(0.05).judge(rows(102, 200, 102, 200)) == ("2.0% on 2", True)
    assert Feasible().judge(rows(100, 100, None, 100)) == ("1 of 2", False)


def test_only_a_closed_gap_counts_as_the_optimum(tmp_path):
    (tmp_path / "rostering").mkdir()
    table = "file\tbest_known\tlower_bound\nI1.txt\t5\t5\nI2.txt\t5\t4\n"
    (tmp_path / "rostering" / "expected.tsv").write_text(table)
    found = [Source(tmp_path, tmp_path).instances(f"rostering/I{n}")[0] for n in (1, 2)]
    assert [(each.name, each.optimum) for each in found] == [("I1", 5), ("I2", None)]
