"""Problems and solutions in files, one format a module."""

from berge.formats.limits import Limits
from berge.formats.reading import read
from berge.formats.sol import read_solution, write_solution

__all__ = ["Limits", "read", "read_solution", "write_solution"]
