"""Looks for wrong answers, crashes and hangs. docs/testing.md describes each target."""

import sys
from pathlib import Path

# The generators of random models are those of the tests.
sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
