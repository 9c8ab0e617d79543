"""Uses an installed Berge as a new user would. Its environment must have none of the extras."""

import json
import runpy
import subprocess
import sysconfig
from importlib.metadata import version
from pathlib import Path

import berge

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
DEPOTS = EXAMPLES / "depots.wcsp"
PACKAGE = Path(berge.__file__).parent


def command(*arguments, status=0):
    program = Path(sysconfig.get_path("scripts"), "berge")
    done = subprocess.run([program, *arguments], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done.stderr if status else done.stdout


assert PACKAGE.parent.samefile(sysconfig.get_path("platlib"))
assert (PACKAGE / "py.typed").exists()
assert "def solve(" in (PACKAGE / "_kernel.pyi").read_text(encoding="utf-8")
assert command("--version").split() == ["berge", version("berge")]

assert runpy.run_path(str(EXAMPLES / "codons.py"))["result"].status == "optimal"
assert json.loads(command("solve", DEPOTS, "--json"))["cost"] == 89
assert json.loads(command("roster", EXAMPLES / "ward.txt", "--json"))["cost"] == 7
assert json.loads(command("nonogram", EXAMPLES / "key.non", "--unique", "--json"))["unique"]

assert "pip install highspy" in command("bound", DEPOTS, "--consistency", "osac", status=2)
assert "pip install distributed" in command("solve", DEPOTS, "--cluster", "local", status=2)
print(f"Berge {berge.__version__} works from {PACKAGE}")
