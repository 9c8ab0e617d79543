"""What the command reports without a traceback."""


class BenchmarkError(Exception):
    """The request cannot be carried out; the message says why."""
