"""Chooses the reader for a file."""

import os
from collections.abc import Callable

from berge.core.deadline import Deadline
from berge.core.errors import FormatError
from berge.core.limits import Limits
from berge.formats.cfn import read_cfn
from berge.formats.cnf import read_cnf, read_wcnf
from berge.formats.opb import read_opb
from berge.formats.qpbo import read_qpbo
from berge.formats.source import Input, Source, name_of, suffix_of
from berge.formats.uai import read_lg, read_uai
from berge.formats.wcsp import read_wcsp
from berge.model import Model

READERS: dict[str, Callable[[Source], Model]] = {
    "wcsp": read_wcsp,
    "cfn": read_cfn,
    "uai": read_uai,
    "lg": read_lg,
    "cnf": read_cnf,
    "wcnf": read_wcnf,
    "opb": read_opb,
    "wbo": read_opb,
    "qpbo": read_qpbo,
}
"""By suffix, in lower case."""


def read(
    path: Input,
    deadline: Deadline | None = None,
    *,
    format: str | None = None,
    limits: Limits | None = None,
) -> Model:
    """The model in a file, plain or compressed by gzip, bzip2 or xz.

    Args:
        path: the file, or a stream open for reading bytes.
        deadline: raises `TimeUp` if it passes. Give the same one to `Model.solve`, and one time
            limit covers both.
        format: a suffix such as "wcsp", for a file whose name does not tell.
        limits: how large the file may be. The model keeps them.

    Raises:
        FormatError: with the line and the cause, if the file cannot be read or is malformed.
    """
    name = name_of(path)
    suffix = suffix_of(name) if format is None else str(format).lower().removeprefix(".")
    if suffix not in READERS:
        if isinstance(path, str | os.PathLike) and (
            os.path.isdir(path) or not os.path.exists(path)
        ):
            Source.load(path)  # to say that first
        known = ", ".join(f".{each}" for each in READERS)
        cause = f"Berge reads {known}, not .{suffix}" if suffix else "its name has no suffix"
        if not format and name == "<stdin>":
            raise FormatError(name, None, f"standard input needs --format, one of {known}")
        advice = "" if format else "; --format names the format of a file that is called otherwise"
        raise FormatError(name, None, cause + advice)
    source = Source.load(path, deadline, limits)
    with source.deadline.in_force():
        return READERS[suffix](source)
