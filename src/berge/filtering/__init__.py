"""The paper's filtering, as functions of a model: consistency levels, mini-buckets, structure."""

from berge.filtering.buckets import MiniBuckets, mini_buckets
from berge.filtering.explicit import decomposed
from berge.filtering.incidence import Decomposition
from berge.filtering.inspection import Inspection, inspect
from berge.filtering.levels import Reformulation, enforce
from berge.filtering.shifted import Shifted

__all__ = [
    "Decomposition",
    "Inspection",
    "MiniBuckets",
    "Reformulation",
    "Shifted",
    "decomposed",
    "enforce",
    "inspect",
    "mini_buckets",
]
