"""Files as people save them: names, compression, encodings and limits; and solution files."""

import bz2
import gzip
import io
import lzma
import os

import pytest
from oracle import totals

import berge
from berge import Limits
from berge.formats import Deadline, TimeUp, read, read_solution, write_solution

TEXT = "café 2 3 2 50\n2 3\n1 1 4 2\n1 1\n2 9\n2 0 1 3 1\n0 1 0\n"
TOTALS = {(0, 0): 7, (0, 1): 1, (0, 2): 12, (1, 0): 7, (1, 1): 4, (1, 2): 12}
COMPRESSORS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress}


@pytest.fixture
def saved(tmp_path):
    def save(content, name="p.wcsp"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\t\n\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
def test_encodings_and_line_ends(saved, encoding, end):
    model = read(saved(TEXT.strip().replace("\n", end).encode(encoding)))
    assert (model.name, totals(model)) == ("café", TOTALS)
    with pytest.raises(berge.FormatError, match="found 'é'") as refusal:
        read(saved(TEXT.replace("2 9", "2 é").replace("\n", end).encode(encoding)))
    assert refusal.value.line == (9 if end == "\t\n\n" else 5)


def test_utf16_cut_inside_a_character(saved):
    with pytest.raises(berge.FormatError, match="utf-16 text, but is cut short"):
        read(saved(TEXT.encode("utf-16")[:-1]))


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_compression_is_told_by_the_content(saved, suffix):
    packed = COMPRESSORS[suffix](TEXT.encode("utf-16"))
    for name in f"p.wcsp.{suffix}", f"P.1.WCSP.{suffix.upper()}", "p.wcsp":
        assert totals(read(saved(packed, name))) == TOTALS
    assert totals(read(saved(TEXT, f"p.wcsp.{suffix}"))) == TOTALS


@pytest.mark.parametrize("suffix", COMPRESSORS)
def test_broken_compression(saved, suffix):
    packed = COMPRESSORS[suffix](TEXT.encode())
    with pytest.raises(berge.FormatError, match="cut short"):
        read(saved(packed[:-5]))
    with pytest.raises(berge.FormatError, match="damaged"):
        read(saved(packed[:16] + bytes(8) + packed[24:]))


@pytest.mark.parametrize("compress", [bytes, lambda text: gzip.compress(text, compresslevel=0)])
def test_a_file_of_several_chunks(saved, compress):
    assert totals(read(saved(compress(TEXT.replace("\n", " " * 400_000).encode())))) == TOTALS


def test_the_format_comes_from_the_name_unless_given(saved):
    for name, cause in [("p.txt", r"not \.txt"), ("p", "no suffix"), ("p.gz", "no suffix")]:
        with pytest.raises(berge.FormatError, match=cause):
            read(saved(TEXT, name))
        assert totals(read(saved(TEXT, name), format="WCSP")) == TOTALS
    with saved(TEXT).open("rb") as stream:
        assert totals(read(stream)) == TOTALS


def test_what_is_not_a_file(tmp_path):
    (tmp_path / "folder.wcsp").mkdir()
    for name in "missing.wcsp", "missing", "folder.wcsp":
        with pytest.raises(berge.FormatError, match=f"{name}: cannot be read"):
            read(tmp_path / name)
    for path in 3, io.StringIO(TEXT):
        with pytest.raises(berge.ModelError, match="path must be"):
            read(path, format="wcsp")


@pytest.mark.parametrize(("name", "needed"), [("size", 10**5), ("variables", 2), ("values", 5)])
def test_limits_can_be_changed(saved, name, needed):
    path = saved(gzip.compress(TEXT.encode().ljust(10**5)))
    assert totals(read(path, limits=Limits(**{name: needed}))) == TOTALS
    with pytest.raises(berge.FormatError, match=f"beyond the limit {name}={needed - 1}"):
        read(path, limits=Limits(**{name: needed - 1}))
    with pytest.raises(berge.ModelError, match=name):
        Limits(**{name: -1})


def test_the_time_limit_covers_reading(saved):
    with pytest.raises(TimeUp):
        read(saved(TEXT), Deadline(0))
    with pytest.raises(berge.ModelError, match="deadline must be"):
        read(saved(TEXT), 10)
    deadline = Deadline(3600)
    assert read(saved(TEXT), deadline).solve(deadline).cost == 1


@pytest.fixture
def shop():
    model = berge.Model()
    size, count = model.variable("size", ["small", "big"]), model.variable("count", 3)
    model.add(berge.Table([size, count], {("big", 2): 0}, default=1))
    return model


@pytest.mark.parametrize(
    "text",
    [
        "1 2",
        "big v2\r\n",
        "1\n2\n",
        "\ufeff1 2 0 0 5\n",
        "count=v2 #q=1 size=big",
        "size=1 count=2",
    ],
)
def test_the_styles_of_a_solution(saved, shop, text):
    assert read_solution(saved(text, "p.sol"), shop) == {"size": "big", "count": 2}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", None, "empty"),
        ("1", 1, "1 values for 2 variables"),
        ("1 2\n0 0", 2, "a file holds one solution"),
        ("1\n3", 2, "'3' is neither a value of count nor an index from 0 to 2"),
        ("huge 0", 1, "'huge' is neither a value of size"),
        ("size=big", 1, "no value is given to count"),
        ("size=big 2", 1, "expected variable=value"),
        ("size=big\nsize=small", 2, "size is given a value twice"),
        ("colour=red", 1, "'colour' is not a variable"),
    ],
)
def test_a_malformed_solution_is_refused(saved, shop, text, line, cause):
    with pytest.raises(berge.FormatError, match=cause) as refusal:
        read_solution(saved(text, "p.sol"), shop)
    assert refusal.value.line == line


def test_a_partial_solution(saved, shop):
    assert read_solution(saved("count=1", "p.sol"), shop, partial=True) == {"count": 1}


def test_a_written_solution_reads_back(tmp_path, shop):
    result = shop.solve()
    write_solution(result, tmp_path / "p.sol")
    assert (tmp_path / "p.sol").read_text() == "1 2\n"
    assert read_solution(tmp_path / "p.sol", shop) == result.solution


def test_writing_keeps_a_link_and_the_permissions(saved, shop):
    path = saved("old", "p.sol")
    path.chmod(0o600)
    link = path.with_name("link.sol")
    link.symlink_to(path)
    write_solution(shop.solve(), link)
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("1 2\n", 0o600)


def test_a_failed_write_leaves_the_old_file_and_no_other(saved, shop, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = saved("old", "p.sol")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(berge.FormatError, match="cannot be written: No space left"):
        write_solution(shop.solve(), path)
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


def test_there_must_be_a_solution_to_write(tmp_path, shop):
    shop.cutoff = 0
    with pytest.raises(berge.ModelError, match="the status is infeasible"):
        write_solution(shop.solve(), tmp_path / "p.sol")
