"""How a written file marks its auxiliary variables, and how reading hides them again."""

import re
from collections.abc import Sequence

from berge.core.variables import Auxiliary
from berge.decomposition.relax import Relaxation
from berge.functions.base import CostFunction
from berge.model import Model
from berge.solving.expand import expand
from berge.structure.hypergraph import components

MARK = "^aux"
"""In .cfn their names start with this. In .wcsp the problem's name ends with it and their count."""
_COUNTED = re.compile(rf"(.*){re.escape(MARK)}=([0-9]{{1,18}})")


def counted_name(name: str, count: int) -> str:
    return f"{name}{MARK}={count}" if count else name


def name_and_count(word: str) -> tuple[str, int]:
    found = _COUNTED.fullmatch(word)
    return (found[1], int(found[2])) if found else (word, 0)


def add_hiding_auxiliaries(model: Model, functions: Sequence[tuple[str, CostFunction]]) -> None:
    """Functions that auxiliaries link become one, which costs their best total."""
    links = [[x for x in f.scope if isinstance(x, Auxiliary)] for _, f in functions]
    for group in components(links):
        name, function = functions[group[0]]
        if links[group[0]]:
            parts = [functions[index][1] for index in group]
            scope = [x for part in parts for x in part.scope if not isinstance(x, Auxiliary)]
            minimised = [part.for_maximising() for part in parts] if model.maximize else parts
            factors = [factor for part in minimised for factor in expand(part)]
            function = Relaxation(dict.fromkeys(scope), factors)
        model.add(function, name)
