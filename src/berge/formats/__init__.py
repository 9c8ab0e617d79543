"""Problems and solutions in files, one format a module."""

from berge.core.deadline import Deadline, TimeUp
from berge.formats.reading import read
from berge.formats.sol import read_solution, write_solution
from berge.formats.writing import write

__all__ = ["Deadline", "TimeUp", "read", "read_solution", "write", "write_solution"]
