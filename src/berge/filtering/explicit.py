"""The explicit network of a model: plain tables, with the auxiliaries as ordinary variables."""

from berge.core.errors import ModelError
from berge.core.variables import Variable
from berge.model import Model
from berge.solving.expand import expand_to_tables, naming


def decomposed(model: Model) -> Model:
    """An equivalent model in which every global is replaced by the tables of its decomposition.

    The model's variables come first, under their own names. The auxiliary `q` of the function `f`
    becomes the variable `f.q`, and its tables are named `f.0`, `f.1`, ... For any values of the
    model's variables, the best total over the others is the model's total.
    """
    if not isinstance(model, Model):
        raise ModelError(f"model must be a berge.Model, not {model!r}")
    explicit = Model(
        model.name,
        maximize=model.maximize,
        precision=model.precision,
        cutoff=model.cutoff,
        limits=model.limits,
    )
    originals = {x: explicit.variable(x.name, x.domain) for x in model.scope}
    uses = dict.fromkeys((x.name for x in model.scope), 1)

    def unused(name: str) -> str:
        while name in uses:
            uses[name] += 1
            name = f"{name}.{uses[name]}"
        uses[name] = 1
        return name

    network = model.network()
    for name, function in zip(network.names, network.functions, strict=True):
        with naming(name):
            tables = expand_to_tables(function)
        twins: dict[Variable, Variable] = {x: originals[x] for x in function.scope}
        for number, table in enumerate(tables):
            for x in table.scope:
                if x not in twins:
                    twins[x] = explicit.variable(unused(f"{name}.{x.name}"), x.domain)
            moved = table.on([twins[x] for x in table.scope])
            explicit.add(
                moved.for_maximising() if model.maximize else moved,
                name if len(tables) == 1 else f"{name}.{number}",
            )
    return explicit
