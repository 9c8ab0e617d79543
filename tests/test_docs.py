"""The manual and the examples run as they are written."""

import inspect
import io
import re
import runpy
import shlex
from pathlib import Path

import pytest

import berge
from berge import cli

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLES = sorted(ROOT.glob("examples/*.py"))
# A block of Python, and the block of output that follows it at once, if there is one.
BLOCK = re.compile(r"^```python\n(.*?)^```\n(?:\s*^```output\n(.*?)^```$)?", re.M | re.S)
# A command on one of the examples, and in a console block what it prints.
COMMAND = re.compile(r"^(?:\$ |(?=berge))berge (\w+ examples/.*)\n((?:(?![$`]|berge ).*\n)*)", re.M)
# These differ from run to run.
EFFORT = re.compile(r"(nodes|seconds)(\W+)[\d.,]+")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """A folder to write in, from which the examples are found as from the checkout."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_python_blocks_run_and_print_what_is_shown(page, capsys):
    text, namespace = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    blocks = list(BLOCK.finditer(text))
    assert len(blocks) == text.count("```python"), "a block is indented or left open"
    for block in blocks:
        padding = "\n" * text.count("\n", 0, block.start(1))  # so that errors give the page's lines
        exec(compile(padding + block[1], page, "exec"), namespace)
        printed = capsys.readouterr().out
        assert block[2] in (None, printed)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if COMMAND.search(p.read_text("utf-8"))], ids=lambda page: page.name
)
def test_the_commands_run_and_print_what_is_shown(page, capsys, monkeypatch):
    for command in COMMAND.finditer(page.read_text(encoding="utf-8")):
        assert "--cluster" not in command[1], "a test must not reach for a cluster"
        monkeypatch.setattr("sys.argv", ["berge", *shlex.split(command[1], comments=True)])
        with pytest.raises(SystemExit) as ending:
            cli.main()
        out, err = capsys.readouterr()
        assert ending.value.code == 0, err
        if command[0].startswith("$"):
            assert EFFORT.sub("", out) == EFFORT.sub("", command[2])


def test_the_cfn_file_of_the_manual_reads():
    [text] = re.findall(r"```json\n(.*?)```", (ROOT / "docs/formats.md").read_text("utf-8"), re.S)
    assert berge.read(io.BytesIO(text.encode()), format="cfn").solve().cost == 4.2


def test_the_reference_names_all_that_is_public():
    pages = "".join(
        (ROOT / "docs" / name).read_text("utf-8") for name in ("api.md", "catalogue.md")
    )
    names = [
        *berge.__all__,
        *berge.filtering.__all__,
        *berge.formats.__all__,
        *(name for name in vars(berge.Model) if not name.startswith("_")),
        *list(inspect.signature(berge.Model.solve).parameters)[1:],
    ]
    assert [name for name in names if not re.search(rf"`(model\.)?{name}\b", pages)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"), flags=re.S)
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], path


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_the_examples_run(example, capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", [str(example)])
    runpy.run_path(str(example), run_name="__main__")
    assert capsys.readouterr().out
