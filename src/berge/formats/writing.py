"""Chooses the writer for a file."""

import os
from collections.abc import Callable, Iterator
from importlib import import_module

from berge.core.errors import FormatError, ModelError
from berge.core.output import Output, write_atomically
from berge.formats.cfn_writer import cfn_lines
from berge.formats.listing import Listing
from berge.formats.source import suffix_of
from berge.formats.wcsp_writer import wcsp_lines
from berge.model import Model

_Writer = Callable[[Listing], Iterator[str]]
_WRITERS: dict[str, _Writer] = {"cfn": cfn_lines, "wcsp": wcsp_lines}
_COMPRESSORS = {".gz": ("gzip", {"mtime": 0}), ".bz2": ("bz2", {}), ".xz": ("lzma", {})}


def write(model: Model, path: Output, *, decompose: bool = False) -> None:
    """Saves a model, so that reading it back gives every assignment the same cost.

    Args:
        path: ends in .cfn or .wcsp, and then in .gz, .bz2 or .xz for a compressed file.
        decompose: write tables only, without toulbar2's keywords.

    Raises:
        ModelError: if the format cannot hold the model. The file is then left as it was.
        FormatError: if the file cannot be written.
    """
    if not isinstance(model, Model):
        raise ModelError(f"model must be a berge.Model, not {model!r}")
    lines = writer_for(path)(Listing(model, decompose))
    content = "".join([f"{line}\n" for line in lines]).encode()
    compression = os.path.splitext(path)[1].lower()
    if compression in _COMPRESSORS:
        module, options = _COMPRESSORS[compression]
        content = import_module(module).compress(content, **options)
    write_atomically(path, content)


def writer_for(path: Output) -> _Writer:
    if not isinstance(path, str | os.PathLike):
        raise ModelError(f"path must be a path, not {path!r}")
    name = os.fspath(path)
    if suffix_of(name) not in _WRITERS:
        raise FormatError(name, None, "Berge writes .cfn and .wcsp; end the name with one of them")
    return _WRITERS[suffix_of(name)]
