"""Writes .cfn as strict JSON, one variable or function a line."""

import json
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from berge.core.costs import FORBIDDEN, Units
from berge.formats.auxiliaries import MARK
from berge.formats.cfn_names import KEY, PIECE, Originals, respelled, written_domain
from berge.formats.listing import Listing, listed_tuples, weighted_values
from berge.formats.pieces import Knapsack, Piece, Walk
from berge.functions.table import Table

_LARGEST_DENSE_ARITY = 3
"""toulbar2 misreads dense tables of more variables."""


def cfn_lines(listing: Listing) -> Iterator[str]:
    return _Writer(listing).lines()


class _Writer:
    def __init__(self, listing: Listing) -> None:
        self.listing, self.model, self.originals = listing, listing.model, Originals()
        names = respelled([x.name for x in self.model.scope], self.originals.variables)
        self.auxiliaries = len(listing.sizes) - len(names)
        self.names = [*names, *(f"{MARK}{number}" for number in range(self.auxiliaries))]

    def lines(self) -> Iterator[str]:
        [name] = respelled([self.model.name], self.originals.problem)
        bound = (">" if self.model.maximize else "<") + self._decimal(self.listing.top)
        yield f'{{"problem": {{"name": "{name}", "mustbe": "{bound}"}},'
        yield ' "variables": {'
        yield ",\n".join(self._variables())
        yield " },"
        yield ' "functions": {'
        yield ",\n".join(self._functions())
        if self.auxiliaries or self.originals != Originals() or self._in_pieces():
            yield " },"
            yield f" {KEY}: {self.originals.as_json()}"
        else:
            yield " }"
        yield "}"

    def _in_pieces(self) -> bool:
        return any(len(pieces) > 1 for _, pieces in self.listing.functions)

    def _variables(self) -> Iterator[str]:
        scope = self.model.scope
        domains = {id(x.domain): x.domain for x in scope}
        written = {key: written_domain(domain) for key, domain in domains.items()}
        for index, (name, size) in enumerate(zip(self.names, self.listing.sizes, strict=True)):
            words, values = written[id(scope[index].domain)] if index < len(scope) else (size, None)
            if values is not None:
                self.originals.values[name] = values
            yield f'  "{name}": {json.dumps(words, ensure_ascii=False)}'

    def _functions(self) -> Iterator[str]:
        functions = self.listing.functions
        stems = respelled([str(name) for name, _ in functions], self.originals.functions)
        for stem, (_, pieces) in zip(stems, functions, strict=True):
            for number, (scope, piece) in enumerate(pieces):
                name = stem if len(pieces) == 1 else f"{stem}{PIECE}{number}"
                names = _list(f'"{self.names[x]}"' for x in scope)
                yield f'  "{name}": {{"scope": {names}, {self._body(scope, piece)}}}'

    def _body(self, scope: list[int], piece: Piece) -> str:
        if isinstance(piece, Table):
            return self._table(piece)
        if isinstance(piece, Walk):
            return f'"type": "wregular", "params": {{{self._walk(piece)}}}'
        return f'"type": "knapsackv", "params": {{{self._knapsack(scope, piece)}}}'

    def _table(self, table: Table) -> str:
        units = self.listing.units(table.costs)
        if table.tuples is None and len(table.scope) <= _LARGEST_DENSE_ARITY:
            return f'"costs": {_list(self._costs(units))}'
        tuples, units = listed_tuples(table, units)
        [default] = self._costs(units[-1:])
        return f'"defaultcost": {default}, "costs": {_list(self._rows(tuples, units[:-1]))}'

    def _walk(self, walk: Walk) -> str:
        fields = [f'"nb_states": {walk.layer.targets}']
        states = np.arange(walk.layer.targets)[:, None]
        for name, indices, costs in (
            ("starts", states, walk.starts),
            ("ends", states, walk.ends),
            ("transitions", walk.layer.arcs, walk.layer.costs),
        ):
            allowed = costs.units != FORBIDDEN
            rows = self._rows(indices[allowed], self.listing.units(costs)[allowed])
            fields.append(f'"{name}": {_list(f"[{row}]" for row in rows)}')
        return ", ".join(fields)

    def _knapsack(self, scope: list[int], knapsack: Knapsack) -> str:
        triples = (f'["{self.names[x]}", {v}, {w}]' for x, v, w in weighted_values(scope, knapsack))
        return f'"capacity": {knapsack.least}, "weightedvalues": {_list(triples)}'

    def _rows(self, indices: NDArray[np.integer], units: Units) -> Iterator[str]:
        row = "%d, " * indices.shape[1] + "%s"
        pairs = zip(indices.tolist(), self._costs(units), strict=True)
        return (row % (*values, cost) for values, cost in pairs)

    def _costs(self, units: Units) -> Sequence[str]:
        flat = units.ravel().tolist()
        texts = {cost: self._decimal(cost) for cost in set(flat)} | {FORBIDDEN: '"inf"'}
        return list(map(texts.__getitem__, flat))

    def _decimal(self, units: int) -> str:
        """A minimised cost in the model's own sense."""
        units, digits = -units if self.model.maximize else units, self.listing.digits
        whole, fraction = divmod(abs(units), 10**digits)
        return "-" * (units < 0) + str(whole) + (f".{fraction:0{digits}}" if digits else "")


def _list(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"
