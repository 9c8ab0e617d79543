"""The public names of the package."""

from berge.automata.automaton import Automaton
from berge.core.errors import BergeError, FormatError, ModelError
from berge.core.variables import Auxiliary, Variable
from berge.functions.base import CostFunction
from berge.functions.regular import Regular, WeightedRegular
from berge.functions.table import Table
from berge.model import Model
from berge.result import Evaluation, Progress, Result, Status

__all__ = [
    "Automaton",
    "Auxiliary",
    "BergeError",
    "CostFunction",
    "Evaluation",
    "FormatError",
    "Model",
    "ModelError",
    "Progress",
    "Regular",
    "Result",
    "Status",
    "Table",
    "Variable",
    "WeightedRegular",
]
