"""A keyword's parameters, which come in the same order in .wcsp and in .cfn."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import Costs, Exact
from berge.core.errors import FormatError
from berge.core.variables import Auxiliary, Domain, Variable
from berge.formats.tokens import LEAST, quoted
from berge.functions.base import CostFunction
from berge.model import Model

LARGEST = -LEAST
"""No integer among the parameters is larger in absolute value."""
VALUES = 2**31 - 1
"""A value is an index below this. It need not be in any domain."""

_PENALTIES = {
    "hard": "constant",
    "lin": "linear",
    "quad": "quadratic",
    "var": "linear",
    "dec": "linear",
}


class Parameters(ABC):
    """A cursor over the parameters. Each `what` names the thing to be read, as in "a weight"."""

    scope: Sequence[Variable]
    """What to build the function on: the originals, or stand-ins that have indices for values."""
    precision = 0
    typed_rules = False
    """Whether a grammar's rules form one list, in which each opens with its type."""

    def __init__(self, originals: Sequence[Variable]) -> None:
        self.originals = originals
        self.use_domains([Domain(len(x.domain)) for x in originals])

    def use_domains(self, domains: Sequence[Domain]) -> None:
        """Gives the scope these values, in place of its own of the same indices."""
        shared: dict[Domain, Domain] = {}
        self.scope = [
            x
            if x.domain == domain
            else Auxiliary(shared.setdefault(domain, domain), x.name, x.limits)
            for x, domain in zip(self.originals, domains, strict=True)
        ]

    @abstractmethod
    def named(self, field: str) -> Self:
        """Takes the name of the next field, where the format has one."""

    @abstractmethod
    def word(self, what: str) -> str: ...

    @abstractmethod
    def integer(self, what: str, low: int = -LARGEST, high: int = LARGEST) -> int: ...

    @abstractmethod
    def amount(self, what: str) -> Exact:
        """A number in the units of the costs, as it is written."""

    @abstractmethod
    def cost(self, what: str) -> Exact:
        """An amount of either sign, turned round if the file maximises."""

    @abstractmethod
    def penalty(self, what: str = "a cost") -> Exact:
        """A cost that is not negative, or `math.inf` if it forbids."""

    @abstractmethod
    def original(self, what: str) -> Variable:
        """Any variable of the problem."""

    @abstractmethod
    def items(self, what: str) -> Iterator[object]:
        """Yields once before each item of a list."""

    @abstractmethod
    def group(self, what: str) -> AbstractContextManager[object]:
        """Takes the brackets, where the format has them, round what is read inside."""

    @abstractmethod
    def priced_rows(
        self, what: str, sizes: Sequence[int], columns: Sequence[str]
    ) -> tuple[NDArray[np.int32], Costs]:
        """A list of an index below each of `sizes`, then an amount. A repeat keeps its last."""

    @abstractmethod
    def states(self) -> int:
        """How many an automaton has."""

    @abstractmethod
    def to_end_of_line(self) -> AbstractContextManager[Callable[[], bool]]:
        """For parameters that .wcsp ends with the line. Gives the test of whether any are left."""

    @abstractmethod
    def nested(self) -> tuple[Model, Exact, Exact]:
        """An inner problem, its lower bound and its strict upper bound."""

    @abstractmethod
    def two_lists(self) -> tuple[list[Variable], list[Variable]]:
        """The variables of `ssame`."""

    @abstractmethod
    def error(self, cause: str) -> FormatError:
        """A refusal of the last token taken."""

    def choice(self, what: str, choices: Collection[str]) -> str:
        word = self.word(what)
        if word not in choices:
            raise self.error(f"expected {what} ({', '.join(choices)}), found {quoted(word)}")
        return word

    def metric(self, *choices: str) -> tuple[str, Exact]:
        """The metric and the cost that open most keywords."""
        return self.named("metric").choice("a metric", choices), self.named("cost").penalty()

    def shaped_metric(self) -> tuple[str, Exact]:
        """The same, where the metric is hard, lin or quad. It comes as a `penalty` argument."""
        metric, weight = self.metric(*_PENALTIES)
        return _PENALTIES[metric], weight

    def value(self) -> int:
        return self.integer("a value", 0, VALUES - 1)

    def count(self, what: str = "a bound") -> int:
        return self.integer(what, 0)

    def variable(self) -> Variable:
        original = self.original("a variable")
        if original not in self._places:
            raise self.error(f"the parameters name {original}, which is not in the scope")
        return self.scope[self._places[original]]

    def values(self) -> list[int]:
        return [self.value() for _ in self.items("values")]

    def rows(self, what: str, *columns: Callable[[], Any]) -> list[tuple[Any, ...]]:
        """A list of groups, each with one item from each of the readers."""
        rows = []
        for _ in self.items(what):
            with self.group(f"one of the {what}"):
                rows.append(tuple([read() for read in columns]))
        return rows

    def for_each_variable(self, what: str, read: Callable[[], Any]) -> list[Any]:
        with self.group(f"the {what} of the {len(self.scope)} variables"):
            return [read() for _ in self.scope]

    def refuse_strong_duality(self) -> None:
        if self.named("strongduality").integer("the flag of strong duality", 0, 1):
            raise self.error("nested problems with strong duality are not supported")

    @cached_property
    def _places(self) -> dict[Variable, int]:
        return {x: place for place, x in enumerate(self.originals)}


Keyword = Callable[[Parameters], CostFunction]
