"""The choices of a run, checked once."""

from collections.abc import Collection
from dataclasses import dataclass
from numbers import Real

from berge import _kernel
from berge.core.arguments import check_choice, check_count
from berge.core.errors import OptionError
from berge.solving.cores import available_cores

TECHNIQUES = dict(_kernel.techniques())
"""What `without` may name, and what each does."""
LEVELS = tuple(_kernel.Level.__members__)
GLOBALS = ("decomposed", "monolithic")
MOST_THREADS = 1024


@dataclass(frozen=True)
class Options:
    consistency: str = "auto"
    globals: str = "decomposed"
    without: Collection[str] = ()
    seed: int = 0
    threads: int | None = None
    node_limit: int | None = None
    gap: float = 0.0
    memory_limit: float | None = None
    """In megabytes."""

    def __post_init__(self) -> None:
        check_choice("consistency", self.consistency, LEVELS)
        check_choice("globals", self.globals, GLOBALS)
        for technique in self.without:
            check_choice("without", technique, TECHNIQUES)
        check_count("seed", self.seed, 0)
        if self.threads is not None:
            check_count("threads", self.threads, 1)
        if self.node_limit is not None:
            check_count("node_limit", self.node_limit, 0)
        if not (isinstance(self.gap, Real) and self.gap >= 0):
            raise OptionError("gap", f"must be a fraction, 0 or more, not {self.gap!r}")
        memory = self.memory_limit
        if memory is not None and not (isinstance(memory, Real) and memory > 0):
            raise OptionError("memory_limit", f"must be megabytes, more than 0, not {memory!r}")

    @property
    def monolithic(self) -> bool:
        return self.globals == "monolithic"

    @property
    def thread_count(self) -> int:
        """A node limit is there to make a run repeat, which it does only with one thread."""
        if self.threads is not None:
            return min(int(self.threads), MOST_THREADS)
        return 1 if self.node_limit is not None else available_cores()

    def native(self) -> _kernel.Options:
        options = _kernel.Options()
        options.level = _kernel.Level[self.consistency]
        options.seed = int(self.seed) % 2**64
        options.disabled = sum(1 << i for i, name in enumerate(TECHNIQUES) if name in self.without)
        options.threads = self.thread_count
        if self.memory_limit is not None:
            options.memory = int(min(float(self.memory_limit) * 2**20, 2**62))
        return options
