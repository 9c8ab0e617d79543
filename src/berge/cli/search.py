"""The search that `solve`, `roster` and `nonogram` run, with the options that they share."""

import os
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from berge.cli.clock import Clock
from berge.cli.progress import Line
from berge.core.errors import ModelError

if TYPE_CHECKING:
    from berge.model import Model
    from berge.result import Progress, Result


@dataclass(frozen=True)
class Search:
    """Each field is the argument of `Model.solve` that has its name."""

    node_limit: int | None
    gap: float
    target: Decimal | None
    memory_limit: float | None
    threads: int | None
    seed: int
    cluster: str | None
    checkpoint: str | None

    def check(self, output: str | None, **more: Any) -> None:
        """Fails now, and not after a long file has been read."""
        from berge.solving.options import Options

        Options(
            node_limit=self.node_limit,
            gap=self.gap,
            memory_limit=self.memory_limit,
            threads=self.threads,
            seed=self.seed,
            **more,
        )
        if self.cluster is not None:
            import logging

            from berge.solving.splitting.connection import check_cluster

            check_cluster(self.cluster)
            logging.disable(logging.ERROR)  # Dask logs a traceback for each lost connection
        checkpoint = self.checkpoint
        if checkpoint and output and os.path.realpath(checkpoint) == os.path.realpath(output):
            raise ModelError(f"--output would overwrite the checkpoint, {checkpoint}")

    def run(self, model: "Model | None", clock: Clock, line: Line, **more: Any) -> "Result":
        """`model` is None if the file was not read in time."""
        from berge.result import Result, Status

        def watch(progress: "Progress") -> bool:
            line.show(progress)
            return clock.interrupted

        if model is None:
            result = Result(None, None, 0, clock.elapsed, Status.UNKNOWN, "time", None, None)
        else:
            line.phase = "compiling"
            result = model.solve(clock, on_progress=watch, **vars(self), **more)
        if clock.interrupted and result.stopped_by:
            result = replace(result, stopped_by="interrupt")
        return result
