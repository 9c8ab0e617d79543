"""The package's layers, and the kernel's folders, import one way."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "src" / "berge"
KERNEL = PACKAGE.parents[1] / "kernel"
LAYERS = [
    "__main__",
    "cli",
    "apps",
    "__init__",
    "_api",
    "formats",
    "filtering",
    "decomposition",
    "model",
    "answers",
    "result",
    "display",
    "solving",
    "functions",
    "structure",
    "automata",
    "core",
    "_kernel",
]
MODULES = [path.relative_to(PACKAGE) for path in sorted(PACKAGE.rglob("*.py"))]


def imported_layers(module):
    for node in ast.walk(ast.parse((PACKAGE / module).read_text(encoding="utf-8"))):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        for name in names:
            package, layer, *_ = [*name.split("."), "__init__"]
            if package == "berge":
                yield layer if layer in LAYERS else "__init__"


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_imports_point_down(module):
    own = module.parts[0].removesuffix(".py")
    assert own in LAYERS, "give the new layer its place in LAYERS"
    assert set(imported_layers(module)) <= set(LAYERS[LAYERS.index(own) :])


def test_the_kernels_folders_include_one_way():
    included = {folder.name: set() for folder in KERNEL.iterdir() if folder.is_dir()}
    for file in KERNEL.glob("*/*.?pp"):
        names = re.findall(r'^#include "(\w+)/', file.read_text(encoding="utf-8"), re.MULTILINE)
        included[file.parent.name] |= set(names) - {file.parent.name}
    TopologicalSorter(included).prepare()  # its error shows the cycle
    assert not included["core"]
    assert not any("bindings" in names for names in included.values())


def test_the_kernel_defines_each_type_once():
    """The linker merges two types of one name without a word."""
    names = []
    for header in KERNEL.rglob("*.hpp"):
        text = header.read_text(encoding="utf-8")
        namespace = re.findall(r"^namespace (\S+) \{", text, re.MULTILINE)[:1]
        types = re.findall(r"^(?:struct|class) (\w+)[^;\n]*\{", text, re.MULTILINE)
        names += [(*namespace, name) for name in types]
    assert len(names) > 20
    assert [name for name in names if names.count(name) > 1] == []
