"""The command, as scripts and people see it."""

import gzip
import io
import itertools
import json
import os
import random
import re
import signal
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import berge
from berge import _kernel, cli
from berge.answers import Answers
from berge.apps import rostering
from berge.cli.printing import print_json
from berge.formats.reading import READERS

DEPOTS = Path(__file__).parents[1] / "examples" / "depots.wcsp"
SMALL = "small 3 3 3 50\n2 3 3\n1 1 4 2  1 1  2 9\n-2 0 1 3 1  0 1 0\n2 0 2 3 -1\n"
KEYS = ["status", "cost", "bound", "solution", "nodes", "seconds"]
COMMAND = [sys.executable, "-m", "berge"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("small.wcsp").write_text(SMALL)
    Path("none.wcsp").write_text("none 1 2 1 5  2  1 0 5 0")
    rng, pairs = random.Random(0), list(itertools.combinations(range(60), 2))
    tables = [
        f"2 {i} {j} 9 4 " + " ".join(f"{a} {rng.randrange(4)} {rng.randrange(9)}" for a in range(4))
        for i, j in pairs
    ]
    Path("hard.wcsp").write_text("\n".join([f"hard 60 4 {len(pairs)} 99999", "4 " * 60, *tables]))


@pytest.fixture
def run(capsys, monkeypatch):
    """Runs the command in this process, checks its exit status, and returns its two streams."""

    def command(line, status=0):
        monkeypatch.setattr(sys, "argv", ["berge", *line.split()])
        with pytest.raises(SystemExit) as ending:
            cli.main()
        streams = capsys.readouterr()
        assert ending.value.code == status, streams.err
        return streams

    return command


@pytest.fixture
def answer(run):
    return lambda line, status=0: json.loads(run(f"{line} --json", status).out)


def test_solve_prints_one_json_object_and_nothing_else(run):
    out, err = run("solve small.wcsp --json")
    found = json.loads(out)
    assert (list(found), err) == (KEYS, "")
    assert (found["status"], found["cost"], found["bound"]) == ("optimal", 1, 1)
    assert list(found["solution"].items()) == [("x0", 0), ("x1", 1), ("x2", 1)]


def test_solve_for_people(run):
    assert run("solve small.wcsp").out.startswith(
        "x0=0 x1=1 x2=1\n\nstatus   optimal\ncost     1\nbound    1\n"
    )
    out = run("solve hard.wcsp --target 99999").out
    assert re.search(r"status +feasible \(stopped by the target\).*gap +[\d.]+%", out, re.S)


def test_no_solution_is_not_a_failure(run, answer):
    found = answer("solve none.wcsp")
    assert [found[key] for key in KEYS[:4]] == ["infeasible", None, None, None]
    assert "none.sol was not written" in run("solve none.wcsp --output none.sol").err
    assert not Path("none.sol").exists()


def test_the_time_limit_covers_reading(answer):
    found = answer("solve small.wcsp --time-limit 0")
    assert [found[key] for key in KEYS[:5]] == ["unknown", None, None, None, 0]
    assert answer("bound small.wcsp --time-limit 0")["bound"] is None


@pytest.mark.parametrize("limit", ["--node-limit 150", "--gap 1", "--target 99999.5"])
def test_a_limit_leaves_a_solution_that_evaluates_and_restarts(answer, limit):
    found = answer(f"solve hard.wcsp {limit} --output best.sol")
    assert found["status"] == "feasible"
    assert found["bound"] < found["cost"] == answer("evaluate hard.wcsp best.sol")["cost"]
    assert answer("solve hard.wcsp --start best.sol --node-limit 0")["cost"] <= found["cost"]


def test_the_options_reach_the_model(answer, monkeypatch):
    from berge.solving.options import TECHNIQUES

    solve, given, off = berge.Model.solve, {}, list(TECHNIQUES)[:3]
    monkeypatch.setattr(
        berge.Model, "solve", lambda *args, **kw: given.update(kw) or solve(*args, **kw)
    )
    Path("known.sol").write_text("0 1 1")
    flags = "--consistency tdac --globals monolithic --seed 7 --threads 1 --audit known.sol"
    without = f"--without {off[0]},{off[1]} --without {off[2]}"
    assert answer(f"solve small.wcsp {flags} {without}")["cost"] == 1
    names = ["consistency", "globals", "seed", "threads", "without", "audit"]
    known = {"x0": 0, "x1": 1, "x2": 1}
    assert [given[name] for name in names] == ["tdac", "monolithic", 7, 1, off, known]


@pytest.mark.parametrize("level", ["nc", "ac", "tdac", "edac", "vac", "osac"])
def test_bound(answer, level):
    found = answer(f"bound small.wcsp --consistency {level} --globals monolithic")
    assert (list(found), found["bound"]) == (["bound", "infeasible", "seconds"], 1)
    assert found["infeasible"] is False


def test_a_bound_that_proves_there_is_no_solution(run, answer):
    proved, stopped = answer("bound none.wcsp"), answer("bound none.wcsp --time-limit 0")
    assert (proved["bound"], proved["infeasible"]) == (None, True)
    assert (stopped["bound"], stopped["infeasible"]) == (None, False)
    assert "there is no solution" in run("bound none.wcsp").out


def test_evaluate(run, answer):
    Path("a.sol").write_text("0 2 1")
    costs = {"f0": 9, "f1": 3, "f2": 0}
    assert answer("evaluate small.wcsp a.sol") == {"cost": 12, "feasible": True, "breakdown": costs}
    assert run("evaluate small.wcsp a.sol").out.startswith("f0  9  Table(x1)\nf1  3  Table(x0, x1)")
    assert answer("evaluate none.wcsp a.sol") == {
        "cost": None,
        "feasible": False,
        "breakdown": {"f0": None},
    }
    Path("tight.wcsp").write_text(SMALL.replace("50", "12"))
    assert "the total reaches the file's bound, 12" in run("evaluate tight.wcsp a.sol").out


def test_evaluate_counts_the_functions_that_share_a_name(run):
    Path("a.opb").write_text("min: 2 a +3 b;")
    Path("a.sol").write_text("1 0")
    assert run("evaluate a.opb a.sol").out.startswith("objective  2  2 functions\n")


def test_inspect_is_a_command(answer):
    assert answer("inspect small.wcsp")["variables"] == 3


def test_json_keeps_every_digit(capsys):
    numbers = {"cost": Decimal("1234567890.123456789"), "parts": {"a": 2**62 + 1}}
    print_json(numbers)
    assert json.loads(capsys.readouterr().out, parse_float=Decimal) == numbers


def test_standard_input(answer, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(SMALL.encode()))))
    assert answer("solve - --format wcsp")["cost"] == 1


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve missing.wcsp", "missing.wcsp: cannot be read"),
        ("solve cut.wcsp", "cut.wcsp, line 5: the file ends before"),
        ("bound cut.wcsp", "cut.wcsp, line 5"),
        ("evaluate small.wcsp cut.wcsp", "cut.wcsp, line 1"),
        ("solve small.wcsp --start missing.sol", "missing.sol"),
        ("solve hard.wcsp --output missing/a.sol", "cannot be written"),
        ("solve hard.wcsp --output .", "it is a folder"),
        ("solve small.wcsp --output ./small.wcsp", "would overwrite the input"),
        ("convert small.wcsp small.wcsp", "would overwrite the input"),
        ("solve small.wcsp --output -", "the name of a file"),
        ("small.wcsp", "berge solve small.wcsp"),
        ("nonogram missing.non --unique --threads 0", "1 or more"),
        ("inspect missing.wcsp --draw missing/a.svg", "cannot be written"),
        ("solve small.wcsp --time-limit -1", "--time-limit must be seconds, 0 or more"),
        ("solve small.wcsp --threads 0", "--threads must be a whole number, 1 or more"),
        ("solve small.wcsp --target nan", "not a number"),
        ("solve small.wcsp --without magic", "--without must be one of"),
        ("solve small.wcsp --consistency osac", "osac"),
        ("solve small.wcsp --format txt", "not .txt"),
        ("solve ward.txt", "berge roster reads a ward"),
        ("inspect key.non.gz", "berge nonogram reads a puzzle"),
        ("solve small.wcsp --file-limit variables=2", "beyond the limit variables=2"),
        ("solve small.wcsp --file-limit colours=2", "NAME is one of"),
        ("solve", "FILE"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(run, line, cause):
    Path("cut.wcsp").write_text(SMALL[:-4])
    out, err = run(f"{line} --json", status=2)
    assert out == ""
    assert cause in err


@pytest.mark.parametrize("command", ["solve", "bound"])
def test_ctrl_c_while_reading(answer, monkeypatch, command):
    monkeypatch.setitem(READERS, "wcsp", lambda _: signal.raise_signal(signal.SIGINT))
    assert answer(f"{command} small.wcsp", status=130)["bound"] is None


@pytest.mark.skipif(sys.platform == "win32", reason="needs an alarm")
@pytest.mark.parametrize(
    "command", ["solve --format wcsp", "bound --format wcsp", "roster", "nonogram"]
)
def test_the_time_limit_ends_a_read_that_would_wait_for_ever(answer, monkeypatch, command):
    reading, writing = os.pipe()
    with open(reading) as silent, open(writing, "w"):
        monkeypatch.setattr(sys, "stdin", silent)
        assert answer(f"{command} - --time-limit 0.05")["bound"] is None


def test_ctrl_c_ends_the_check_of_a_roster(run, monkeypatch):
    monkeypatch.setattr(rostering, "read_ward", lambda *_, **__: signal.raise_signal(signal.SIGINT))
    assert run("roster ward.txt --check roster.csv", status=130).out == ""


def test_a_missing_extra_is_named_before_the_file_is_read(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert "pip install highspy" in run("bound missing.wcsp --consistency osac", status=2).err


def test_ctrl_c_keeps_the_bound_proved_so_far(answer, monkeypatch):
    enforce = _kernel.Reformulation.enforce

    def interrupted(*args):
        enforce(*args)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(_kernel.Reformulation, "enforce", interrupted)
    assert answer("bound small.wcsp --consistency osac", status=130)["bound"] == 1


@pytest.mark.parametrize(
    ("step", "status"), [((berge.Model, "network"), "feasible"), ((Answers, "result"), "optimal")]
)
def test_ctrl_c_before_or_after_the_search_keeps_the_solution(answer, monkeypatch, step, status):
    original = getattr(*step)

    def interrupted(*args):
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)  # wrappers such as timeout send it twice
        return original(*args)

    monkeypatch.setattr(*step, interrupted)
    Path("a.sol").write_text("0 1 1")
    found = answer("solve small.wcsp --start a.sol", status=130)
    assert (found["status"], found["cost"]) == (status, 1)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best(answer):
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [*COMMAND, "solve", "hard.wcsp", "--json", "--output", "best.sol", "--time-limit", "60"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm", "COLUMNS": "120"},
    ) as process:
        os.close(terminal)
        drawn = b""
        while not re.search(rb"best\S* \d+ .*bound\S* \d+ .*gap\S* [\d.]+%", drawn):
            drawn += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        found = json.loads(process.communicate()[0])
    os.close(screen)
    assert (process.returncode, found["status"]) == (130, "feasible")
    assert found["bound"] < found["cost"] == answer("evaluate hard.wcsp best.sol")["cost"]


@pytest.mark.parametrize(
    ("line", "printed", "unwanted"),
    [
        ("--version", f"berge {berge.__version__}", "numpy"),
        ("--help", "evaluate", "numpy"),
        ("solve small.wcsp --json", "optimal", "rich"),
    ],
)
def test_the_start_is_lean(line, printed, unwanted):
    command = [sys.executable, "-X", "importtime", "-m", "berge", *line.split()]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert printed in done.stdout
    assert not re.search(rf"\| +{unwanted}\b", done.stderr)


@pytest.mark.parametrize(
    "line", ["solve depots.wcsp", "roster ward.txt", "nonogram key.non --unique"]
)
def test_a_checkpoint_is_resumed_by_its_own_problem_only(run, answer, line):
    name = line.split()[1]
    Path(name).write_bytes(DEPOTS.with_name(name).read_bytes())
    first, second = (answer(f"{line} --checkpoint search.json") for _ in range(2))
    assert first["status"] == "optimal"
    assert second == first | {"nodes": 0, "seconds": second["seconds"]}
    assert "another model" in run("solve small.wcsp --checkpoint search.json", status=2).err


def test_a_checkpoint_is_neither_the_problem_nor_the_output(run):
    assert "not a checkpoint" in run("solve small.wcsp --checkpoint small.wcsp", status=2).err
    assert Path("small.wcsp").read_text() == SMALL
    line = "solve small.wcsp --checkpoint a.sol --output a.sol"
    assert "would overwrite the checkpoint" in run(line, status=2).err
