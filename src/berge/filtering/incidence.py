"""The incidence graph of a decomposition, and what the paper's theorems ask of it."""

from collections import Counter
from functools import cached_property

from berge.core.errors import ModelError
from berge.core.variables import Variable
from berge.filtering.given import Order, checked_order, resolved
from berge.functions.base import CostFunction
from berge.functions.table import Table
from berge.model import Model
from berge.solving.expand import expand_to_tables, naming
from berge.solving.ordering import completed_order, directional_order, numbering
from berge.structure.hypergraph import berge_cycle
from berge.structure.join_trees import join_tree
from berge.structure.orders import ranks_of, torn_vertices


class Decomposition:
    """A global, or a whole model, as the network of plain tables that Definition 1 makes of it."""

    scope: tuple[Variable, ...]
    """The global's or the model's own variables, each once."""
    auxiliaries: tuple[Variable, ...]
    tables: tuple[Table, ...]
    """Of a model, as it is minimised."""
    names: dict[Variable | Table, str]
    """What reports call each variable and table."""

    def __init__(self, subject: CostFunction | Model) -> None:
        if isinstance(subject, Model):
            network = subject.network()
            functions = list(zip(network.names, network.functions, strict=True))
        elif isinstance(subject, CostFunction):
            functions = [(type(subject).__name__, subject)]
        else:
            raise ModelError(f"subject must be a cost function or a model, not {subject!r}")
        self.scope = tuple(dict.fromkeys(subject.scope))
        self.names = {x: x.name for x in self.scope}
        self._groups: list[list[Table]] = []
        for name, function in functions:
            with naming(name):
                # Copies, because one table may have been added twice.
                tables = [table.on(table.scope) for table in expand_to_tables(function)]
            self._groups.append(tables)
            prefix = f"{name}." if isinstance(subject, Model) else ""
            for number, table in enumerate(tables):
                self.names[table] = name if len(tables) == 1 else f"{name}.{number}"
                for x in table.scope:
                    self.names.setdefault(x, prefix + x.name)
        self.tables = tuple([table for tables in self._groups for table in tables])
        self._indices = numbering(self.scope, self._groups)
        self._variables = list(self._indices)
        self.auxiliaries = tuple(self._variables[len(self.scope) :])

    @cached_property
    def cycle(self) -> tuple[Variable | Table, ...] | None:
        """A cycle of the incidence graph, if any: a variable, a table, a variable, and so on."""
        steps = berge_cycle([table.scope for table in self.tables])
        return tuple([node for x, e in steps for node in (x, self.tables[e])]) if steps else None

    @property
    def is_berge_acyclic(self) -> bool:
        return self.cycle is None

    @property
    def is_acyclic(self) -> bool:
        """Whether it has a join tree, in which a separator may hold several variables."""
        return join_tree([table.scope for table in self.tables]) is not None

    @property
    def removable(self) -> tuple[Variable, ...]:
        """The auxiliaries that are in one table only, and that the compiler minimises away."""
        uses = Counter(x for table in self.tables for x in table.scope)
        return tuple([x for x in self.auxiliaries if uses[x] == 1])

    def order(self, root: Variable | str | None = None) -> list[Variable]:
        """All the variables, auxiliaries included, in Theorem 2's order, ending with `root`.

        Where there are cycles, it is the best compromise found between the model's globals.
        """
        if root is None:
            return [self._variables[i] for i in directional_order(self._indices, self._groups)]
        return self._inserted(resolved([root], "root", self.scope, self.auxiliaries))

    def completed(self, order: Order) -> list[Variable]:
        """An order of the scope, with the auxiliaries that it lacks inserted where they suit."""
        return self._inserted(checked_order(order, self.scope, self.auxiliaries))

    def is_suited_by(self, order: Order) -> bool:
        """Whether T-DAC along the completed order is as strong as on the whole (Theorem 2)."""
        rank = ranks_of([self._indices[x] for x in self.completed(order)])
        edges = [[self._indices[x] for x in table.scope] for table in self.tables]
        return self.is_berge_acyclic and not torn_vertices(edges, rank)

    def _inserted(self, given: list[Variable]) -> list[Variable]:
        return [self._variables[i] for i in completed_order(self._indices, self._groups, given)]

    def __repr__(self) -> str:
        sizes = f"{len(self.tables)} tables, {len(self.auxiliaries)} auxiliaries"
        return f"<Decomposition: {sizes}, {'' if self.is_berge_acyclic else 'not '}Berge-acyclic>"
