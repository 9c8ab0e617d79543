"""Berge finds provably best assignments for cost function networks."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from berge._api import *  # noqa: F403

__version__ = "0.1.0"


def __getattr__(name: str) -> object:
    # The public names load on first use, so that `berge --help` does not wait for NumPy.
    if name in ("filtering", "formats"):
        return import_module(f"berge.{name}")
    if name == "__all__" or not name.startswith("_"):
        api = import_module("berge._api")
        if name == "__all__" or name in api.__all__:
            globals()[name] = getattr(api, name)
            return globals()[name]
    raise AttributeError(f"module 'berge' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*import_module("berge._api").__all__, "__version__"]
