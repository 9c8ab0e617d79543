"""How much a file may ask for."""

from dataclasses import dataclass
from numbers import Integral

from berge.core.errors import ModelError

_LARGEST_INDEX = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class Limits:
    """A file beyond one of these is refused before it can exhaust the memory."""

    size: int = 500_000_000
    """Bytes, once decompressed."""
    variables: int = 10_000_000
    values: int = 100_000_000
    """In all the domains together."""
    states: int = 10_000_000
    """In all the automata together."""

    def __post_init__(self) -> None:
        for name, limit in vars(self).items():
            if not isinstance(limit, Integral) or int(limit) < 0:
                raise ModelError(f"the limit on {name} must be a whole number, not {limit!r}")
            if name != "size" and int(limit) > _LARGEST_INDEX:
                raise ModelError(f"the limit on {name} can be at most {_LARGEST_INDEX}")

    def refusal(self, name: str) -> str:
        """What to tell the user whose file is beyond the limit of this name."""
        return (
            f"the file is beyond the limit {name}={getattr(self, name)}; raise it with "
            "--file-limit or berge.formats.Limits"
        )
