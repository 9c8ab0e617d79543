"""The errors that Berge raises. Each says where the fault is and what it is."""


class BergeError(Exception):
    """The base of all the package's errors."""


class ModelError(BergeError, ValueError):
    """An argument that makes no sense, or a model that cannot be solved as stated."""


class OptionError(ModelError):
    """A bad value for one argument. The command names it by its flag."""

    def __init__(self, option: str, cause: str) -> None:
        super().__init__(option, cause)
        self.option, self.cause = option, cause

    def __str__(self) -> str:
        return f"{self.option} {self.cause}"


class ClusterError(BergeError):
    """A Dask cluster that cannot be reached or used."""


class FormatError(BergeError, ValueError):
    """A file that cannot be read."""

    def __init__(self, path: str, line: int | None, cause: str) -> None:
        super().__init__(path, line, cause)
        self.path, self.line, self.cause = path, line, cause

    def __str__(self) -> str:
        place = self.path if self.line is None else f"{self.path}, line {self.line}"
        return f"{place}: {self.cause}"
