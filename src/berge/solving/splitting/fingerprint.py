"""A digest of what a model asks, by which a checkpoint knows its model.

It rests on the variables, their values and each function's parameters, and not on how Berge
decomposes or compiles them. Files outlive releases, so any change to a digest is a change of the
checkpoint's format.
"""

import dataclasses
import hashlib
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter
from typing import Any

import numpy as np

from berge.core.deadline import Deadline
from berge.core.variables import Domain, Value, Variable
from berge.functions.base import CostFunction, Factor
from berge.functions.chain import Chain
from berge.functions.table import Table
from berge.solving.expand import expand_to_tables
from berge.solving.network import Network
from berge.solving.splitting.digests import chain_digest, table_digest

PARAMETERS: dict[str, Callable[[Any], object]] = {
    "AllDifferent": attrgetter("_once", "measure", "ignoring"),
    "Among": attrgetter("_tally"),
    "Contiguity": attrgetter("values", "weight"),
    "Derivations": attrgetter("_parser.form", "_parser.weight"),
    "Difference": attrgetter("bands", "exempt"),
    "Disjunctive": attrgetter("durations", "absent", "weight"),
    "Diversity": attrgetter("reference", "_limits"),
    "Formula": attrgetter("_parts", "_flags"),
    "GlobalCardinality": attrgetter("bounds", "measure", "weight"),
    "Grammar": attrgetter("_parser.form", "weight"),
    "Linear": attrgetter("_terms.rows", "_terms.digits", "_goal"),
    "Maximum": attrgetter("_rows"),
    "Motif": attrgetter("_prices", "_limits"),
    "Nested": attrgetter(
        "_network.variables", "_network.functions", "_network.cutoff", "_least", "_most"
    ),
    "Overlap": attrgetter("ignoring", "_sum"),
    "Relabelled": attrgetter("function"),
    "Relaxation": attrgetter("_factors"),
    "Same": attrgetter("takers", "_balance"),
    "SpanningTree": lambda _: (),
    "StateMachine": attrgetter("_chain"),
    "Stretch": attrgetter("_groups", "_limits", "_open"),
    "WeightedRegular": lambda function: function.chain(),
    "Window": attrgetter("_tally", "_width", "_starts"),
}
"""What defines each of Berge's functions, beside its scope. Any other is its decomposition."""

_POLL = 1024


def fingerprint(network: Network, fixed: Mapping[Variable, Value], deadline: Deadline) -> str:
    """The names of the model and its functions do not count, nor the order of the functions."""
    writer = _Writer(network.variables)
    variables = [(x.name, x.domain) for x in network.variables]
    head = writer.text([variables, network.cutoff, {x: x.index(v) for x, v in fixed.items()}])
    digests: list[str] = []
    with deadline.in_force():
        for function in network.functions:
            if type(function) is not Table or len(digests) % _POLL == 0:
                deadline.check()
            digests.append(writer.digest(function))
    return _digest(head + "".join(sorted(digests)))


class _Writer:
    """Writes anything as text that is the same in every process."""

    def __init__(self, variables: Iterable[Variable]) -> None:
        self._names = {x: f"x{i}" for i, x in enumerate(variables)}
        self._auxiliaries: dict[Variable, str] = {}
        self._values: dict[Hashable, int] = {}
        self._known: dict[Hashable, tuple[str, object]] = {}

    def digest(self, function: CostFunction) -> str:
        self._auxiliaries.clear()
        return _digest(self._function(function))

    def text(self, item: Any) -> str:
        if type(item) is int or item is None:
            return str(item)
        if isinstance(item, str | bytes):
            return ascii(str.__str__(item) if isinstance(item, str) else bytes(item))
        if isinstance(item, int | float | Fraction | Decimal | np.number | np.bool_):
            return _number(item.item() if isinstance(item, np.generic) else item)
        if isinstance(item, Variable):
            return self._variable(item)
        if isinstance(item, CostFunction):
            return self._function(item)
        if isinstance(item, Domain):
            return self._once([item], lambda: self._domain(item))
        if isinstance(item, Mapping):
            return "{" + ",".join(sorted(map(self.text, item.items()))) + "}"
        if isinstance(item, Set):
            return "{" + ",".join(sorted(map(self.text, item))) + "}"
        if isinstance(item, tuple | list | range | np.ndarray):
            return "[" + ",".join(map(self.text, item)) + "]"
        if _is_berges(type(item)):
            return self.text([getattr(item, field.name) for field in dataclasses.fields(item)])
        # Such a value may have no lasting name, but all that matters is which others it equals.
        return f"v{self._values.get(item)}"

    def _variable(self, x: Variable) -> str:
        if x in self._names:
            return self._names[x]
        if x not in self._auxiliaries:
            self._auxiliaries[x] = f"y{len(self._auxiliaries)}:{self.text(x.domain)}"
        return self._auxiliaries[x]

    def _domain(self, domain: Domain) -> str:
        pending = [] if isinstance(domain.values, range) else list(domain)
        for value in pending:
            self._values.setdefault(value, len(self._values))
            pending += value if isinstance(value, tuple) else ()
        return _digest(self.text(domain.values))

    def _function(self, function: CostFunction) -> str:
        scope = ",".join(map(self._variable, function.scope))
        return f"({scope}){self._definition(function)}"

    def _definition(self, function: CostFunction) -> str:
        if isinstance(function, Table):
            held: list[object] = [function.costs, function.tuples]
            return self._once(held, lambda: table_digest(function), function.shape)
        if isinstance(function, Chain):
            held = [function.starts, function.ends, *function.layers]
            return self._once(held, lambda: chain_digest(function))
        for kind in type(function).__mro__:
            if _is_berges(kind) and kind.__name__ in PARAMETERS:
                return kind.__name__ + self.text(PARAMETERS[kind.__name__](function))
            if "decompose" in vars(kind) and not isinstance(function, Factor):
                return self.text(list(function.decompose()))
        return self.text(expand_to_tables(function))

    def _once(self, held: list[object], make: Callable[[], str], more: Hashable = None) -> str:
        """Many functions share their costs. These are held, so that their ids stay theirs."""
        key = (more, *map(id, held))
        if key not in self._known:
            self._known[key] = make(), held
        return self._known[key][0]


def _is_berges(kind: type) -> bool:
    return kind.__module__.startswith("berge.")


def _number(number: Any) -> str:
    return str(Fraction(number)) if math.isfinite(number) else str(float(number))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
