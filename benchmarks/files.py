"""Where the benchmarks keep things, and how they write them."""

from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
CORPUS = CHECKOUT.parent / "shared" / "corpus"
RESULTS = CHECKOUT / "benchmarks" / "results"
DOCS = CHECKOUT / "docs"


def write(path: Path, content: str | bytes) -> Path:
    """Replaces the file in one step, so that an interrupted run leaves no half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(path.name + ".part")
    draft.write_bytes(content.encode() if isinstance(content, str) else content)
    return draft.replace(path)
