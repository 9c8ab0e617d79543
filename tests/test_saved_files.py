"""Every reader, on its file as people save it and as accidents cut it short."""

import gzip
import io
import re
import tarfile
import zipfile

import pytest
from specimens import SPECIMENS, WARD, meaning

import berge

every_kind = pytest.mark.parametrize("kind", SPECIMENS)
SAVED = {
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "utf-32-le", "cp1252")
    },
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "trailing spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "dos": lambda text: text.encode() + b"\x1a",
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}


@every_kind
@pytest.mark.parametrize("way", SAVED)
def test_the_way_a_file_is_saved_changes_nothing(kind, way):
    text = SPECIMENS[kind]
    assert meaning(kind, SAVED[way](text)) == (meaning(kind, text.encode())[0], [])


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("cfn", re.sub(r"([]}])", r",\1", SPECIMENS["cfn"])),
        ("ward", WARD.replace(",", ";").replace("\n", ";;\n")),
        ("ward", WARD.replace(",", "\t")),
        ("csv", "Rota for May;;\n" + SPECIMENS["csv"].replace(",", ";")),
        ("csv", "sep=;\n" + SPECIMENS["csv"].replace(",", ";")),
    ],
)
def test_other_punctuation(kind, text):
    assert meaning(kind, text.encode()) == meaning(kind, SPECIMENS[kind].encode())


def test_a_letter_pasted_from_another_code_page():
    content = WARD.encode()
    assert meaning("ward", content.replace("é".encode(), b"\xe9", 1)) == meaning("ward", content)


def test_xml_is_read_in_the_code_page_that_it_declares():
    text = SPECIMENS["xml"].replace("Clé", "Ключ").replace("?>", ' encoding="koi8-r"?>')
    for encoding in "koi8-r", "utf-8", "utf-16":
        assert meaning("xml", text.encode(encoding))[0].title == "Ключ"


@every_kind
def test_no_prefix_passes_for_another_problem(kind):
    content = SPECIMENS[kind].encode()
    whole = meaning(kind, content)[0]
    # Without a final newline, nothing tells a last word that was cut from one that is whole.
    last_word = re.search(rb"[^\s,]*\s*\Z", content).start()
    for length in range(len(content)):
        try:
            found, doubts = meaning(kind, content[:length])
        except berge.FormatError as error:
            lines = len(content[:length].splitlines())
            assert error.line in range(1, lines + 2) or "empty" in error.cause, length
        else:
            in_last_word = length >= last_word and kind in ("wcsp", "uai", "LG", "qpbo", "csv")
            in_last_word |= kind == "ward" and length > last_word
            assert found == whole or doubts or in_last_word, content[:length]


def test_a_cover_that_stops_early():
    def until(day):
        return WARD[: WARD.index(f"\n{day},É,1") + 1]

    with pytest.raises(berge.FormatError, match=r"line 20: .*cut short.* add the line 8,É,0,0,0"):
        meaning("ward", until(7).encode())
    assert meaning("ward", f"{until(7)}8,É,0,0,0".encode())[1] == []
    assert "'É' of day 2, as if the file were cut short" in meaning("ward", until(2).encode())[1][0]


def archived(kind):
    stream = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(stream, "w") as archive:
            archive.writestr("p.wcsp", "p")
    else:
        with tarfile.open(fileobj=stream, mode="w:gz") as archive:
            archive.addfile(tarfile.TarInfo("p.wcsp"))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (archived("zip"), "a ZIP archive or a workbook"),
        (archived("tar"), "a tar archive"),
        (gzip.compress(gzip.compress(b"p")), "compressed twice"),
        (b"\x28\xb5\x2f\xfd", "zstd"),
        (b"{\\rtf1 p", "rich text"),
        (b"\n<!DOCTYPE html>", "a web page"),
        (b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
        (bytes(99), "not text"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_what_is_not_plain_text_is_named(content, cause):
    for kind in "wcsp", "csv":
        with pytest.raises(berge.FormatError, match=cause):
            meaning(kind, content)


def test_a_stream_that_gives_one_byte_at_a_time():
    class Trickle(io.BytesIO):
        def read(self, size):
            return super().read(1)

    assert berge.read(Trickle(gzip.compress(SPECIMENS["cnf"].encode())), format="cnf").scope
