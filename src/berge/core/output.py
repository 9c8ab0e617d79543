"""The one place where files are written."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from berge.core.errors import FormatError

Output = str | os.PathLike[str]


def write_atomically(path: Output, content: bytes) -> None:
    """Afterwards the file holds all of `content`, or else whatever it held before."""
    with _reported(path):
        if _is_special(path):
            with open(path, "wb") as stream:
                stream.write(content)
            return
        target = os.path.realpath(path)
        with _draft(target) as draft:
            with open(draft, "wb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(draft, target)


def check_writable(path: Output) -> None:
    """Fails now, as writing would after a long search."""
    if os.path.isdir(path):
        raise FormatError(os.fspath(path), None, "cannot be written: it is a folder")
    if not _is_special(path):
        with _reported(path), _draft(os.path.realpath(path)):
            pass


def _is_special(path: Output) -> bool:
    """A pipe or a device must be written to, not replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


@contextmanager
def _draft(target: str) -> Iterator[str]:
    """A new, empty file beside the target, which is removed unless it was renamed."""
    draft = os.path.join(os.path.dirname(target), f".berge-{os.urandom(6).hex()}.tmp")
    open(draft, "xb").close()
    try:
        yield draft
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)


@contextmanager
def _reported(path: Output) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"cannot be written: {error.strerror or error}"
        raise FormatError(os.fspath(path), None, cause) from None
