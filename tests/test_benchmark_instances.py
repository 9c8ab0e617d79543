"""The generated instances are what their families claim, and the corpus is found."""

import itertools
import math

import pytest

import berge.formats
from benchmarks.errors import BenchmarkError
from benchmarks.generators import generate, write_instance
from benchmarks.generators.nonograms import clue_automaton
from benchmarks.instances import Source
from benchmarks.network import read_network
from benchmarks.suites import SUITES

FAMILIES = ["regular-6-3-5", "soft-6", "noise-5", "clash-4", "market-2-8", "planted-2-8"]
FAMILIES += ["roster-2-7"]


def accepts(automaton, word):
    states = set(automaton.starts)
    for value in word:
        states = {a.target for a in automaton.arcs if a.source in states and a.value == value}
    return not states.isdisjoint(automaton.ends)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_seed_repeats_and_the_file_reads_back(family, tmp_path):
    text = generate(family, 7).wcsp("name")
    assert text == generate(family, 7).wcsp("name") != generate(family, 8).wcsp("name")
    assert read_network(write_instance(family, 7, tmp_path)).wcsp("name") == text


@pytest.mark.parametrize("clue", [[], [1], [6], [2, 1], [1, 1, 2]])
def test_a_clue_accepts_exactly_its_lines(clue):
    for line in itertools.product([0, 1], repeat=6):
        runs = [len(list(run)) for black, run in itertools.groupby(line) if black]
        assert accepts(clue_automaton(clue), line) == (runs == clue)


def test_random_automata_have_the_papers_proportions_at_any_length():
    short, long = (generate(f"regular-{n}-10-20", 1).automata[0][1] for n in (5, 50))
    assert short == long
    assert sum(arc.cost == 0 for arc in short.arcs) == 60
    assert len(short.ends) == 10


@pytest.mark.parametrize("family", ["noise-6", "soft-6", "planted-2-8", "roster-1-14"])
@pytest.mark.parametrize("seed", range(3))
def test_families_that_promise_a_solution_have_one(family, seed, tmp_path):
    assert berge.formats.read(write_instance(family, seed, tmp_path)).solve().status == "optimal"


@pytest.mark.parametrize("family", ["sudoku-9", "clash", "clash-0", "clash-x", "market-4"])
def test_a_bad_family_is_refused(family):
    with pytest.raises(BenchmarkError, match=family):
        generate(family, 1)


def test_a_corpus_comes_first_and_seeds_fill_in(tmp_path):
    (tmp_path / "paper").mkdir()
    (tmp_path / "paper" / "expected.tsv").write_text(
        "file\toptimum\nsoft-3-1.wcsp\t4\nsoft-3-2.wcsp.xz\tinfeasible\nsoft-30-1.wcsp\tunknown\n"
    )

    def found(family, **options):
        instances = Source(tmp_path, tmp_path, **options).instances(family)
        return {each.name: each.optimum for each in instances}

    assert found("soft-3") == {"soft-3-1": 4, "soft-3-2": math.inf}
    assert found("soft-3", first=1, seeds=[9]) == {"soft-3-1": 4, "soft-3-s9": None}
    assert list(found("soft-4")) == ["soft-4-s1", "soft-4-s2", "soft-4-s3"]
    assert list(found("marketsplit-3", first=1)) == ["planted-3-20-s1"]
    assert found("classic/zebra") == {}


def test_qoblib_files_are_converted(tmp_path):
    (tmp_path / "marketsplit").mkdir()
    (tmp_path / "marketsplit" / "ms_03_9.dat").write_text("# note\n\n2 3\n1 2 3 3\n4 5 6 9\n")
    (instance,) = Source(tmp_path, tmp_path).instances("marketsplit-3")
    rows = [(each.weights, each.total) for each in read_network(instance.path).equalities]
    assert rows == [([1, 2, 3], 3), ([4, 5, 6], 9)]


def test_the_corpus_has_every_family(corpus, tmp_path):
    suites = [suite for suite in SUITES if not suite.generated and suite.name != "threads"]
    for family in (f for suite in suites for f in suite.families):
        if family.startswith("bulk-"):
            continue  # written on demand, by the megabyte
        instances = Source(tmp_path, corpus).instances(family)
        assert instances and all(each.path.exists() for each in instances)
        assert not any(each.name.endswith("-s1") for each in instances)
