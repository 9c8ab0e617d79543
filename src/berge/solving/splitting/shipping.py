"""Packs a run for workers, which have Berge but may lack the user's own code."""

import io
import pickle
import site
import sys
import sysconfig
from dataclasses import replace
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from berge.core.deadline import Deadline
from berge.core.errors import ClusterError
from berge.solving.run import Run
from berge.solving.splitting.tasks import Solver


def packed(run: Run) -> bytes:
    """Lambdas and classes travel by value, unless they come from an installed package."""
    network, options = replace(run.network), replace(run.options, threads=1)
    cargo = network, options, dict(run.fixed), run.witness
    try:
        by_name = _Survey.of(cargo)
    except Exception as error:
        raise ClusterError(f"the model cannot be sent to the workers: {error}") from error
    registered: list[ModuleType] = []
    survey = by_name
    try:
        # What is sent by value may in turn use more of the user's modules.
        while fresh := survey.modules - set(registered):
            for module in fresh:
                cloudpickle.register_pickle_by_value(module)
                registered.append(module)
            survey = _Survey.of(cargo)
        return survey.stream.getvalue()
    except Exception:
        return by_name.stream.getvalue()  # the workers may have those modules after all
    finally:
        for module in registered:
            cloudpickle.unregister_pickle_by_value(module)


def unpacked(cargo: bytes) -> Solver:
    try:
        network, options, fixed, witness = pickle.loads(cargo)
    except (ImportError, AttributeError) as error:
        raise ClusterError(f"a worker cannot load the model: {error}") from None
    return Solver.of(Run(network, options, Deadline(), witness=witness, fixed=fixed))


class _Survey(cloudpickle.Pickler):  # type: ignore[misc]
    """Pickles, and notes the user's modules to which it refers only by name."""

    def __init__(self) -> None:
        self.stream = io.BytesIO()
        self.modules: set[ModuleType] = set()
        installed = [*site.getsitepackages(), site.getusersitepackages()]
        self._installed = (*installed, sysconfig.get_path("stdlib"))
        self._settled = {"berge", "__main__", *cloudpickle.list_registry_pickle_by_value()}
        super().__init__(self.stream)

    @staticmethod
    def of(cargo: object) -> "_Survey":
        survey = _Survey()
        survey.dump(cargo)
        return survey

    def reducer_override(self, item: Any) -> Any:
        if isinstance(item, type | FunctionType | ModuleType):
            name = item.__name__ if isinstance(item, ModuleType) else item.__module__ or ""
            file = getattr(sys.modules.get(name), "__file__", None) or ""
            is_own = file.endswith(".py") and not file.startswith(self._installed)
            if is_own and not {name, name.partition(".")[0]} & self._settled:
                self.modules.add(sys.modules[name])
        return super().reducer_override(item)
