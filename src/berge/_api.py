"""The public names of the package."""

from importlib import import_module
from typing import TYPE_CHECKING

from berge.automata.automaton import Automaton
from berge.core.errors import BergeError, ClusterError, FormatError, ModelError
from berge.core.limits import Limits
from berge.core.variables import Auxiliary, Variable
from berge.decomposition.check import check_decomposition
from berge.decomposition.nested import Nested
from berge.decomposition.relax import relax
from berge.functions.alldifferent import AllDifferent
from berge.functions.among import Among
from berge.functions.base import CostFunction
from berge.functions.cardinality import GlobalCardinality
from berge.functions.contiguity import Contiguity
from berge.functions.disjunctive import Disjunctive
from berge.functions.diversity import Diversity
from berge.functions.grammar import Grammar
from berge.functions.linear import Linear
from berge.functions.maximum import Maximum
from berge.functions.motif import Motif, Succession
from berge.functions.overlap import Overlap
from berge.functions.regular import Regular, WeightedRegular
from berge.functions.same import Same
from berge.functions.spanning_tree import SpanningTree
from berge.functions.state_machine import StateMachine
from berge.functions.stretch import Stretch
from berge.functions.table import Table
from berge.functions.window import Window
from berge.model import Model
from berge.result import Evaluation, Explanation, Progress, Result, Solutions, Status

if TYPE_CHECKING:
    from berge.formats import read, write

__all__ = [
    "AllDifferent",
    "Among",
    "Automaton",
    "Auxiliary",
    "BergeError",
    "ClusterError",
    "Contiguity",
    "CostFunction",
    "Disjunctive",
    "Diversity",
    "Evaluation",
    "Explanation",
    "FormatError",
    "GlobalCardinality",
    "Grammar",
    "Limits",
    "Linear",
    "Maximum",
    "Model",
    "ModelError",
    "Motif",
    "Nested",
    "Overlap",
    "Progress",
    "Regular",
    "Result",
    "Same",
    "Solutions",
    "SpanningTree",
    "StateMachine",
    "Status",
    "Stretch",
    "Succession",
    "Table",
    "Variable",
    "WeightedRegular",
    "Window",
    "check_decomposition",
    "read",
    "relax",
    "write",
]


def __getattr__(name: str) -> object:
    # Building and solving a model needs no reader or writer, so they load on first use.
    if name not in ("read", "write"):
        raise AttributeError(name)
    return getattr(import_module("berge.formats"), name)
