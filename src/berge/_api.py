"""The public names of the package."""

from berge.automata.automaton import Automaton
from berge.core.errors import BergeError, FormatError, ModelError
from berge.core.variables import Auxiliary, Variable
from berge.decomposition.check import check_decomposition
from berge.decomposition.relax import relax
from berge.functions.among import Among
from berge.functions.base import CostFunction
from berge.functions.contiguity import Contiguity
from berge.functions.regular import Regular, WeightedRegular
from berge.functions.state_machine import StateMachine
from berge.functions.stretch import Stretch
from berge.functions.table import Table
from berge.model import Model
from berge.result import Evaluation, Progress, Result, Status

__all__ = [
    "Among",
    "Automaton",
    "Auxiliary",
    "BergeError",
    "Contiguity",
    "CostFunction",
    "Evaluation",
    "FormatError",
    "Model",
    "ModelError",
    "Progress",
    "Regular",
    "Result",
    "StateMachine",
    "Status",
    "Stretch",
    "Table",
    "Variable",
    "WeightedRegular",
    "check_decomposition",
    "relax",
]
