"""Every cost function of the package, found by looking, against its own meaning."""

import importlib
import inspect
import pkgutil
import subprocess
import sys

import pytest
from hypothesis import given, settings
from networks import seeds
from oracle import assert_solves
from samples import SAMPLES, instance

import berge

every_kind = pytest.mark.parametrize("kind", SAMPLES, ids=lambda kind: kind.__name__)
hard_and_soft = pytest.mark.parametrize("hard", [True, False], ids=["hard", "soft"])
fewer = settings(max_examples=max(8, settings().max_examples // 8))


def test_every_cost_function_has_a_sample_generator():
    for module in pkgutil.walk_packages(berge.__path__, "berge."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
    found, pending = set(), [berge.CostFunction]
    while pending:
        kind = pending.pop()
        pending += kind.__subclasses__()
        if kind.__module__.startswith("berge.") and not inspect.isabstract(kind):
            found.add(kind)
    assert found == set(SAMPLES), "tests/samples.py needs one generator for each class"


@every_kind
@hard_and_soft
@fewer
@given(rng=seeds)
def test_the_decomposition_and_the_solver_agree_with_the_meaning(kind, hard, rng):
    model, function = instance(rng, kind, hard)
    assert berge.check_decomposition(function.for_maximising() if model.maximize else function)
    model.add(function)
    assert_solves(model)
    assert_solves(model, globals="monolithic")


def test_a_model_is_built_without_loading_the_readers():
    script = "import sys, berge; berge.Model; sys.exit('berge.formats' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_every_public_name_resolves():
    assert all(getattr(berge, name) is not None for name in berge.__all__)
