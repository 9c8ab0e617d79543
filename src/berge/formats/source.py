"""The one place where input is opened, decompressed and decoded."""

from __future__ import annotations

import io
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from importlib import import_module
from typing import BinaryIO

from berge.core.deadline import Deadline
from berge.core.errors import FormatError, ModelError
from berge.core.limits import Limits, as_limits
from berge.formats.decoding import check_text, in_utf8

Input = str | os.PathLike[str] | BinaryIO
"""A path, or a stream open for reading bytes."""

COMPRESSED_SUFFIXES = ("gz", "bz2", "xz")
_DECOMPRESSORS = {
    (b"\x1f\x8b",): "gzip",
    tuple(b"BZh%d1AY&SY" % level for level in range(1, 10)): "bz2",
    (b"\xfd7zXZ\x00",): "lzma",
}
_LONGEST_MARK = 16
_CHUNK = 1 << 20
_BLANKS = bytes(byte if byte in b"\r\n" else ord(" ") for byte in range(256))


@dataclass(frozen=True)
class Source:
    """A file's text, with the time and the room that reading it may take."""

    name: str
    text: bytes
    """In UTF-8, without a byte-order mark. Line ends are as they were."""
    deadline: Deadline
    limits: Limits

    @staticmethod
    def load(file: Input, deadline: Deadline | None = None, limits: Limits | None = None) -> Source:
        if deadline is not None and not isinstance(deadline, Deadline):
            raise ModelError(f"deadline must be a berge.formats.Deadline, not {deadline!r}")
        name, deadline, limits = name_of(file), deadline or Deadline(), as_limits(limits)
        content = io.BytesIO()
        try:
            with _opened(file) as stream:
                for chunk in _chunks(name, stream):
                    if not content.tell():
                        check_text(name, chunk)
                    if content.tell() + len(chunk) > limits.size:
                        raise FormatError(name, None, limits.refusal("size"))
                    content.write(chunk)
                    deadline.check()
        except OSError as error:
            raise FormatError(name, None, f"cannot be read: {error.strerror or error}") from None
        return Source(name, in_utf8(name, content.getvalue()), deadline, limits)

    @property
    def title(self) -> str:
        """What to call a problem that has no name of its own."""
        return os.path.splitext(without_compression(os.path.basename(self.name)))[0]

    def blanked(self, mark: bytes, anywhere: bool = False) -> Source:
        """With spaces in place of the comments, so that offsets and lines stay as they are.

        A comment runs from `mark` to the end of a line that starts with it, indented or not.
        """
        text = self.text

        def blank(found: re.Match[bytes]) -> bytes:
            self.deadline.check()
            start = found.start()
            while start and text[start - 1] in b" \t":
                start -= 1
            if anywhere or not start or text[start - 1] in b"\r\n":
                return found[0].translate(_BLANKS)
            return found[1] + found[2].translate(_BLANKS)

        # It opens with a literal, which is found fast, and takes the comments below at once.
        line = re.escape(mark) + rb"[^\r\n]*+"
        return replace(self, text=re.sub(rb"(%s)((?:\s++%s)*+)" % (line, line), blank, text))

    def error(self, offset: int, cause: str) -> FormatError:
        """A refusal of what stands at this offset of the text."""
        feeds, returns, both = (self.text.count(end, 0, offset) for end in (b"\n", b"\r", b"\r\n"))
        return FormatError(self.name, 1 + feeds + returns - both, cause)

    def error_at_end(self, cause: str) -> FormatError:
        """A refusal for something that is missing, which points to the last line that has text."""
        if not (end := len(self.text.rstrip())):
            return FormatError(self.name, None, f"the file is empty: {cause}")
        return self.error(end, cause)

    def warn(self, doubt: str) -> None:
        warnings.warn(f"{self.name}: {doubt}", stacklevel=2)


def without_compression(name: str) -> str:
    stem, _, suffix = name.rpartition(".")
    return stem if stem and suffix.lower() in COMPRESSED_SUFFIXES else name


def suffix_of(name: str) -> str:
    """What tells the file's format, in lower case."""
    _, point, suffix = without_compression(os.path.basename(name)).rpartition(".")
    return suffix.lower() if point else ""


def name_of(file: Input) -> str:
    if isinstance(file, str | os.PathLike):
        return os.fspath(file)
    if not hasattr(file, "read") or isinstance(file, io.TextIOBase):
        raise ModelError(f"path must be a path or a stream of bytes, not {file!r}")
    return str(getattr(file, "name", "<stream>"))


def _opened(file: Input) -> AbstractContextManager[BinaryIO]:
    return open(file, "rb") if isinstance(file, str | os.PathLike) else nullcontext(file)


def _chunks(name: str, stream: BinaryIO) -> Iterator[bytes]:
    """The content, decompressed if its first bytes say so: suffixes are lost or kept by mistake."""
    chunk = stream.read(_CHUNK)
    while 0 < len(chunk) < _LONGEST_MARK and (more := stream.read(_CHUNK)):  # as a raw pipe gives
        chunk += more
    module = next((m for marks, m in _DECOMPRESSORS.items() if chunk.startswith(marks)), None)
    if module is None:
        yield chunk
        yield from iter(lambda: stream.read(_CHUNK), b"")
        return
    codec = import_module(module)
    damaged = codec.LZMAError if module == "lzma" else import_module("zlib").error
    try:
        with codec.open(_Rewound(chunk, stream)) as plain:
            yield from iter(lambda: plain.read(_CHUNK), b"")
    except EOFError:
        raise FormatError(name, None, "the compressed data is cut short") from None
    except (OSError, damaged) as error:
        raise FormatError(name, None, f"the compressed data is damaged: {error}") from None


class _Rewound:
    """A stream with its first bytes put back, since a pipe cannot seek."""

    def __init__(self, head: bytes, rest: BinaryIO) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def read(self, size: int) -> bytes:
        return self._head.read(size) or self._rest.read(size)
