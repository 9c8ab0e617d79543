"""The variables of one model, by name."""

import itertools
import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from berge.core.errors import ModelError
from berge.core.expressions import Operands
from berge.core.limits import Limits
from berge.core.variables import Domain, Value, Variable

Values = int | Iterable[Hashable] | Domain


@dataclass
class Register:
    """Makes variables within the limits, and recognises them in what users pass."""

    limits: Limits
    by_name: dict[str, Variable] = field(default_factory=dict)
    values: int = 0
    """Of all the domains together."""

    def copy(self) -> "Register":
        return replace(self, by_name=dict(self.by_name))

    def make(self, name: str, values: Values) -> Variable:
        self._check_unused([name])
        domain = _domain(name, values)
        self._make_room(name, 1, domain)
        made = self.by_name[name] = Variable(name, domain, self.limits)
        return made

    def make_array(
        self, name: str, shape: int | tuple[int, ...], values: Values
    ) -> NDArray[np.object_]:
        sizes = tuple(shape) if isinstance(shape, Iterable) else (shape,)
        if not all(isinstance(size, Integral) and size >= 0 for size in sizes):
            raise ModelError(f"the shape of {name} must be whole numbers, not {shape!r}")
        domain = _domain(name, values)
        count = math.prod(map(int, sizes))
        self.limits.check("variables", count, name)
        axes = [map(str, range(size if count else 0)) for size in sizes]
        names = [f"{name}[{','.join(index)}]" for index in itertools.product(*axes)]
        self._check_unused(names)
        self._make_room(name, count, domain)
        made = [Variable(each, domain, self.limits) for each in names]
        self.by_name.update(zip(names, made, strict=True))
        return np.fromiter(made, object, len(made)).reshape(sizes).view(Operands)

    def check_own(self, scope: Iterable[Variable], user: object) -> None:
        for variable in scope:
            if self.by_name.get(variable.name) is not variable:
                raise ModelError(f"{user} uses {variable}, which is not of this model")

    def assignment(
        self, solution: Mapping[Any, Value] | Sequence[Value], what: str, partial: bool
    ) -> dict[Variable, Value]:
        """In the variables' order, and with the domains' own values. `what` names the argument."""
        known = self.by_name
        if not isinstance(solution, Mapping):
            if not isinstance(solution, Collection) or len(solution) != len(known):
                raise ModelError(f"{what} must give {len(known)} values, or a mapping")
            solution = dict(zip(known, solution, strict=True))
        given = {}
        for key, value in solution.items():
            variable = known.get(key.name if isinstance(key, Variable) else key)
            if variable is None:
                hint = array_hint(key, known)
                raise ModelError(
                    f"{what} names {key!r}, which is not a variable of this model{hint}"
                )
            given[variable] = variable.domain[variable.index(value)]
        missing = [] if partial else [x for x in known.values() if x not in given]
        if missing:
            raise ModelError(f"{what} gives no value to {missing[0]}")
        return {x: given[x] for x in known.values() if x in given}

    def _check_unused(self, names: Iterable[str]) -> None:
        for name in names:
            if not isinstance(name, str) or not name:
                raise ModelError(f"a variable's name must be some text, not {name!r}")
            if name in self.by_name:
                raise ModelError(f"the model has a variable named {name} already")

    def _make_room(self, name: str, count: int, domain: Domain) -> None:
        limits, size = self.limits, len(domain.values)
        variables, values = len(self.by_name) + count, self.values + count * size
        if size > limits.domain or variables > limits.variables or values > limits.values:
            limits.check("domain", size, f"the domain of {name}")
            limits.check("variables", variables, f"with {name}, the model")
            limits.check("values", values, f"with {name}, the model")
        self.values = values


def array_hint(key: object, names: Iterable[str]) -> str:
    """What to add to an error about an unknown name, if it is that of a whole array."""
    prefix = f"{key}["
    first = next((name for name in names if name.startswith(prefix)), None)
    return f"; it names an array, whose variables have names such as {first!r}" if first else ""


def _domain(name: str, values: Values) -> Domain:
    try:
        return values if isinstance(values, Domain) else Domain(values)
    except ModelError as error:
        raise ModelError(f"{name}: {error}") from None
