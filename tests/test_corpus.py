"""Proved optima of the reference instances that are quick to solve."""

import csv
import gzip
import json
from decimal import Decimal

import pytest

from berge.formats import read

FAMILIES = [
    *["regular-25-5-10", "regular-50-10-80", "regular-50-20-80"],
    *["soft-14", "soft-30", "soft-60", "noise-20", "noise-30", "clash-10"],
]
CLASSIC = [
    *["example.wcsp.xz", "warehouse.wcsp", "cap131.wcsp", "zebra.wcsp"],
    *["GEOM40_6.wcsp.xz", "spot5-54_VAC.wcsp", "oconnell.wcsp"],
]
KEYWORDS = [
    *["knapsack_1", "knapsack_2", "knapsack_infeasible_1"],
    *["wregular_1", "wregular_2", "wregular_nfa_1", "wregular_nfa_2"],
    *["table_shared_1", "table_shared_2", "table_sparse_1", "table_sparse_2"],
    *["table_bound_reached_1", "table_bound_tight_1"],
]
FILES = [
    *(f"paper/{family}-{seed}.wcsp.xz" for family in FAMILIES for seed in (1, 2, 3)),
    *(f"classic/{name}" for name in CLASSIC),
    *(f"keywords/{name}.wcsp" for name in KEYWORDS),
    *(f"keywords/packed_1.wcsp.{suffix}" for suffix in ("gz", "bz2", "xz")),
]


@pytest.mark.parametrize("name", FILES)
def test_the_expected_optimum_is_proved(corpus, name):
    path = corpus / name
    # The limit only keeps a search that has gone wrong from hanging the tests.
    result = read(path).solve(time_limit=120)
    answer = result.cost if result.status == "optimal" else result.status
    assert str(answer) == expected(path.parent)[path.name]


def expected(folder):
    with (folder / "expected.tsv").open() as table:
        return {row["file"]: row["optimum"] for row in csv.DictReader(table, delimiter="\t")}


@pytest.mark.parametrize("family", ["table", "net", "sat", "pb", "quad", "packed"])
def test_every_format_gives_the_expected_answer(corpus, family):
    answers = {
        name: answer if answer == "infeasible" else float(answer)
        for name, answer in expected(corpus / "keywords").items()
        if name.startswith(f"{family}_")
    }
    results = {name: read(corpus / "keywords" / name).solve(threads=1) for name in answers}
    found = {name: r.cost if r.status == "optimal" else r.status for name, r in results.items()}
    assert found and found == pytest.approx(answers, abs=2e-6)


def test_every_classic_file_loads(corpus):
    for name in expected(corpus / "classic"):
        assert read(corpus / "classic" / name).functions


def test_alarm_costs_what_its_tables_add_up_to(corpus):
    """The corpus has toulbar2's figure, which is too high: see docs/toulbar2.md."""
    path = corpus / "classic" / "alarm.cfn.gz"
    listed, result = json.loads(gzip.decompress(path.read_bytes())), read(path).solve()
    total = 0
    for table in listed["functions"].values():
        cell = 0
        for name in table["scope"]:
            values = listed["variables"][name]
            cell = cell * len(values) + values.index(result.solution[name])
        total += Decimal(table["costs"][cell])
    assert result.status == "optimal"
    assert total == Decimal(str(result.cost)) == Decimal("3.086727")
