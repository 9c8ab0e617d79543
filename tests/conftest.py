import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from berge.solving import options

# Seeded and quick by default. BERGE_EXAMPLES=5000 searches harder, with fresh seeds.
examples = os.environ.get("BERGE_EXAMPLES")
settings.register_profile(
    "berge",
    max_examples=int(examples or 60),
    derandomize=not examples,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("berge")


@pytest.fixture(scope="session", autouse=True)
def one_core():
    """Runs repeat, and test processes do not crowd each other, unless a test asks for threads."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(options, "available_cores", lambda: 1)
        yield


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A shell starts its background jobs with SIGINT ignored, and a test would wait for ever."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def corpus():
    """The folder of reference instances beside the checkout; tests skip where it is absent."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "corpus"
    if not folder.is_dir():
        pytest.skip("no corpus beside the checkout")
    return folder
