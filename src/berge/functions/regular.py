"""Sequences priced by an automaton."""

from collections.abc import Callable, Iterator, Sequence

from berge.automata.automaton import Automaton
from berge.automata.edit import edit
from berge.automata.hamming import hamming
from berge.core.arguments import check_choice
from berge.core.costs import Exact, Number, penalty
from berge.core.errors import ModelError
from berge.core.variables import Scope, Value, Variable, limits_of, values_of
from berge.functions.base import CostFunction
from berge.functions.chain import Chain


class WeightedRegular(CostFunction):
    """The sequence costs its cheapest path in the automaton, and is forbidden if it has none.

    A pattern may stand for the automaton. In a model that maximises, it scores its best path.
    """

    def __init__(self, scope: Scope, automaton: Automaton | str) -> None:
        super().__init__(scope)
        if isinstance(automaton, str):
            automaton = Automaton.from_pattern(
                automaton, values_of(self.scope), limits=limits_of(self.scope)
            )
        if not isinstance(automaton, Automaton):
            raise ModelError(f"automaton must be a pattern or a berge.Automaton, not {automaton!r}")
        self.automaton = automaton

    def cost(self, values: Sequence[Value]) -> Exact:
        return self.automaton.cost(values)

    def decompose(self) -> Iterator[CostFunction]:
        yield self.chain()

    def chain(self) -> Chain:
        return chain_of(self.scope, self.automaton)

    def for_maximising(self) -> CostFunction:
        return WeightedRegular(self.scope, self.automaton.shared("negated", self.automaton.negated))


class Regular(WeightedRegular):
    """The sequence is a word that the pattern or the automaton accepts.

    With a `weight` the rule is soft: it costs the cheapest way to turn the sequence into an
    accepted word, plus that word's own cost if the automaton has any.

    Args:
        weight: the price of one change.
        distance: "hamming" only substitutes values, so the word keeps its length. "edit" also
            inserts and deletes them, anywhere, both ends included.
        insert: the price of putting a value into the sequence, if it is not `weight`.
        delete: the price of taking one out, likewise.
        substitute: the price of replacing one, likewise. A change without a price is forbidden.
    """

    def __init__(
        self,
        scope: Scope,
        automaton: Automaton | str,
        weight: Number | None = None,
        *,
        distance: str = "hamming",
        insert: Number | None = None,
        delete: Number | None = None,
        substitute: Number | None = None,
    ) -> None:
        super().__init__(scope, automaton)
        check_choice("distance", distance, ("hamming", "edit"))
        if distance == "hamming" and (insert is not None or delete is not None):
            raise ModelError('insert and delete go with distance="edit"')
        if weight is insert is delete is substitute is None:
            return
        default = penalty(weight)
        given = {"insert": insert, "delete": delete, "substitute": substitute}
        inserted, deleted, substituted = (
            default if price is None else penalty(price, name) for name, price in given.items()
        )
        hard, alphabet = self.automaton, values_of(self.scope)
        limits = hard.limits_or(limits_of(self.scope))
        self.automaton = hard.shared(
            (distance, alphabet, inserted, deleted, substituted),
            lambda: (
                hamming(hard, alphabet, substituted, limits)
                if distance == "hamming"
                else edit(hard, alphabet, inserted, deleted, substituted, limits)
            ),
        )

    def for_maximising(self) -> CostFunction:
        return self


def chain_of(
    scope: Sequence[Variable],
    automaton: Automaton,
    symbol_of: Callable[[Value], Value] = lambda value: value,
) -> Chain:
    """The chain in which `automaton` reads the symbol of each variable's value."""
    domains = {id(x.domain): x.domain for x in scope}
    limits = limits_of(scope)
    layers = {
        key: automaton.reading(map(symbol_of, domain), limits) for key, domain in domains.items()
    }
    return Chain(scope, automaton.starts, [layers[id(x.domain)] for x in scope], automaton.ends)
