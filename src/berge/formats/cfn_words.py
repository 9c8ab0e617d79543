"""The words and brackets of .cfn, of which JSON is only one spelling."""

import re
from dataclasses import replace

from berge import _kernel
from berge.core.errors import FormatError
from berge.formats.source import Source
from berge.formats.tokens import quoted

_PLAIN = bytes.maketrans(b'{}":,', b"[]   ")
_QUOTE = ord('"')
_QUOTED = re.compile(rb'"([^"]*)"')
_TOKEN = re.compile(rb"\s*+([\[\]]|[^\s\[\]]*)")


class Words:
    """A cursor. Any opening bracket reads as "[" and any closing one as "]"."""

    def __init__(self, source: Source) -> None:
        for mark, anywhere in (b"#", False), (b"//", True):
            if mark in source.text:
                source = source.blanked(mark, anywhere)
        self._written = source.text
        self.source = replace(source, text=source.text.translate(_PLAIN))
        self.last = 0
        """Where the last token taken starts."""
        self.next = ""
        """The token that comes next, or "" at the end of the file."""
        self._start = self._end = 0
        self._look(0)
        if not self.next:
            raise FormatError(source.name, None, "the file is empty")

    def take(self, what: str) -> str:
        token = self.next
        if not token:
            raise self.error(f"the file ends before {what}")
        self.last = self._start
        self._look(self._end)
        return token

    def word(self, what: str) -> str:
        if self.next in ("[", "]"):
            raise self.unexpected(what)
        return self.take(what)

    def name(self, what: str) -> str:
        """Takes a word, and refuses it if its quotes promise more than the format would read."""
        if self._written[self._start - 1] == _QUOTE:
            name = _QUOTED.match(self._written, self._start - 1)
            if name and name[1].strip() != self.next.encode():
                raise self._split(name)
        return self.word(what)

    def expect(self, token: str, what: str, advice: str = "") -> None:
        if self.next != token:
            raise self.unexpected(what, advice)
        self.take(what)

    def flat_list(self, what: str) -> tuple[bytes, int]:
        """Takes a list without inner brackets at once. Gives its text, and where that starts."""
        text, start = self.source.text, self._end
        self.expect("[", f"a bracket that opens {what}")
        end = text.find(b"]", start)
        if end < 0:
            raise self.source.error(len(text.rstrip()), f"the file ends within {what}")
        inner = text.find(b"[", start, end)
        if inner >= 0:
            raise self.source.error(inner, f"{what} must be one flat list, but a bracket opens")
        self.last = end
        self._look(end + 1)
        return text[start:end], start

    def check_names(self, items: tuple[bytes, int]) -> None:
        """Refuses a flat list in which quotes promise one name, and the format would read more."""
        text, start = items
        for name in _QUOTED.finditer(self._written, start, start + len(text)):
            if len(self.source.text[name.start() : name.end()].split()) > 1:
                raise self._split(name)

    def error_in_list(self, items: tuple[bytes, int], index: int, what: str) -> FormatError:
        """Refuses one item of a flat list."""
        text, start = items
        offset = _kernel.token_offset(text, index)
        found = quoted(text[offset:].split(maxsplit=1)[0].decode())
        return self.source.error(start + offset, f"expected {what}, found {found}")

    def unexpected(self, what: str, advice: str = "") -> FormatError:
        """Refuses the next token."""
        token = self.take(what)
        found = {"[": "an opening bracket", "]": "a closing bracket"}.get(token) or quoted(token)
        return self.error(f"expected {what}, found {found}{advice}")

    def error(self, cause: str) -> FormatError:
        return self.source.error(self.last, cause)

    def _split(self, name: re.Match[bytes]) -> FormatError:
        cause = "would be several names: no name may hold a space, a comma, a colon or a bracket"
        return self.source.error(name.start(), f"{quoted(name[1].decode())} {cause}")

    def _look(self, offset: int) -> None:
        found = _TOKEN.match(self.source.text, offset)
        assert found is not None
        self.next = found[1].decode()
        self._start, self._end = found.span(1)
