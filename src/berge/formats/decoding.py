"""From the bytes that people save to UTF-8."""

import codecs
import re

from berge.core.errors import FormatError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ZEROS = {
    re.compile(rb"[^\0]\0\0\0"): "utf-32-le",
    re.compile(rb"\0\0\0[^\0]"): "utf-32-be",
    re.compile(rb"[^\0]\0"): "utf-16-le",
    re.compile(rb"\0[^\0]"): "utf-16-be",
}
"""How text without a mark starts, if its first character is ASCII."""
_NOT_TEXT = {
    re.compile(rb"PK\x03\x04"): "a ZIP archive or a workbook; unpack it, or save the sheet as CSV",
    re.compile(rb"\xd0\xcf\x11\xe0"): "an Office document; save it as CSV or plain text",
    re.compile(rb"\{\\rtf1"): "rich text; save it as plain text",
    re.compile(rb"\x28\xb5\x2f\xfd"): "compressed by zstd; decompress it first",
    re.compile(rb"\x1f\x8b|BZh[1-9]1AY&SY|\xfd7zXZ\0"): "compressed twice; decompress it first",
    re.compile(rb"(?s).{257}ustar[\0 ]"): "a tar archive; unpack it first",
    re.compile(rb"version https://git-lfs"): "a Git LFS pointer; fetch the file with git lfs pull",
    re.compile(rb"(?i)\s*<(!doctype )?html\b"): "a web page; download the raw file",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,99}encoding\s*=\s*["']([\w.-]{1,40})["']""")
_STRAY = re.compile("[\udc80-\udcff]")
_DOS_END = b"\x1a"


def check_text(name: str, head: bytes) -> None:
    """Says what a file is, if its first bytes are not those of plain text."""
    for start, kind in _NOT_TEXT.items():
        if start.match(head):
            raise FormatError(name, None, f"it is {kind}")
    if 0 in head[:16] and _wide_encoding(head) is None:
        raise FormatError(name, None, "it is not text: it holds zero bytes")


def in_utf8(name: str, content: bytes) -> bytes:
    """Without a byte-order mark, or the mark with which DOS ends a file."""
    if encoding := _wide_encoding(content):
        try:
            content = content.decode(encoding).encode()
        except UnicodeError:
            cause = f"it starts as {encoding} text, but is cut short or damaged"
            raise FormatError(name, None, cause) from None
    elif not content.isascii():
        content = _from_code_page(content.removeprefix(codecs.BOM_UTF8))
    return content.rstrip(_DOS_END)


def _wide_encoding(content: bytes) -> str | None:
    marked = (encoding for mark, encoding in _MARKS.items() if content.startswith(mark))
    unmarked = (encoding for start, encoding in _ZEROS.items() if start.match(content))
    return next(marked, None) or next(unmarked, None)


def _from_code_page(content: bytes) -> bytes:
    # Only names can be outside ASCII, so taking one code page for another changes no answer.
    declared = _DECLARED.match(content)
    if not declared and (mended := _mostly_utf8(content)):
        return mended
    for encoding in "utf-8", *([declared[1].decode()] if declared else []), "cp1252":
        try:
            text = content.decode(encoding).encode()
        except (UnicodeError, LookupError):
            continue
        if text[:1] == content[:1] or not declared:  # else the declaration outlived a conversion
            return text
    return content.decode("latin-1").encode()


def _mostly_utf8(content: bytes) -> bytes | None:
    """UTF-8 into which a few letters were pasted from Windows-1252, with those converted."""

    def letter(stray: re.Match[str]) -> str:
        return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")

    valid = content.decode(errors="ignore")
    strays = len(content) - len(valid.encode())
    accents = len(valid) - len(valid.encode("ascii", "ignore"))
    if not 0 < strays < accents:
        return None
    return _STRAY.sub(letter, content.decode(errors="surrogateescape")).encode()
