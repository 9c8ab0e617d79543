"""Sequences priced by a context-free grammar."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from berge.core.costs import Exact, Number, penalty
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value, values_of
from berge.functions.base import CostFunction
from berge.functions.derivations import Derivations
from berge.functions.normal_form import normalise
from berge.functions.parsing import Parser
from berge.functions.productions import Name, from_rows, from_text
from berge.functions.table import Table


class Grammar(CostFunction):
    """The sequence is a word of a context-free grammar, and costs its cheapest derivation.

    A derivation costs the sum of its rules. With a `weight` the rule is soft: the cost is the
    least, over the grammar's words of the same length, of the word's cost plus `weight` for each
    position that differs (the Hamming distance). Costs are penalties when maximising too.

    Args:
        rules: a text such as `"S -> open S close S [2] | ε"`, or rows `(head, body)` and
            `(head, body, cost)`. A body is a list of symbols, of any length. A symbol that heads no
            rule is a value.
        start: the start symbol. By default it is the head of the first rule.
    """

    def __init__(
        self,
        scope: Scope,
        rules: str | Iterable[Sequence[Any]],
        weight: Number | None = None,
        *,
        start: Hashable | None = None,
    ) -> None:
        super().__init__(scope)
        self.weight = penalty(weight)
        values = values_of(self.scope)
        read = from_text(rules, values) if isinstance(rules, str) else from_rows(rules, values)
        if not read:
            raise ModelError("rules is empty: a grammar needs at least one")
        root = Name(start) if isinstance(rules, str) and isinstance(start, str) else start
        if start is not None and all(rule.head != root for rule in read):
            raise ModelError(f"start must head some rule, and {start!r} does not")
        form = normalise(read, read[0].head if start is None else root)
        self._parser = Parser(form, values, self.weight)

    def cost(self, values: Sequence[Value]) -> Exact:
        word = [x.domain[x.index(value)] for x, value in zip(self.scope, values, strict=True)]
        return self._parser.cost(word)

    def decompose(self) -> Iterator[CostFunction]:
        yield Derivations(self.scope, self._parser) if self.scope else Table([], self.cost(()))
