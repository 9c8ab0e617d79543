"""Takes a run through its subproblems, here or on a cluster."""

from typing import TYPE_CHECKING

from berge.core.deadline import TimeUp
from berge.core.output import Output
from berge.solving.run import Outcome, Run
from berge.solving.splitting.checkpoint import Checkpoint
from berge.solving.splitting.coordinator import Coordinator
from berge.solving.splitting.planner import Policy
from berge.solving.splitting.tasks import Orders, Report, Solver

if TYPE_CHECKING:
    from berge.solving.splitting.connection import Cluster


def solve_in_pieces(
    run: Run, cluster: "Cluster | None", path: Output | None, policy: Policy | None = None
) -> Outcome:
    checkpoint = None if path is None else Checkpoint(path, run)
    if cluster is not None:
        from berge.solving.splitting.connection import check_cluster, connected

        check_cluster(cluster)
    try:
        compiled = run.compiled()
        coordinator = Coordinator(run, compiled, checkpoint, policy)
    except TimeUp:
        return run.or_start(Outcome(stopped_by="time"))
    except KeyboardInterrupt:
        return run.or_start(Outcome(stopped_by="interrupt"))
    try:
        coordinator.review(1)
        if cluster is None:
            solve_here(coordinator, Solver.of(run))
        elif not coordinator.is_over:
            from berge.solving.splitting.dispatch import solve_on

            with connected(cluster, run.options.threads, run.deadline) as client:
                solve_on(client, coordinator, run)
    except TimeUp:
        coordinator.stop("time")
    except KeyboardInterrupt:
        coordinator.stop("interrupt")
    finally:
        coordinator.save()
    return coordinator.outcome()


def solve_here(coordinator: Coordinator, solver: Solver) -> None:
    """One task after another, in this thread."""

    def exchange(report: Report) -> Orders:
        coordinator.absorb(report)
        coordinator.review(1)
        return coordinator.orders

    while not coordinator.is_over:
        [task] = coordinator.assign(1)
        exchange(solver.perform(task, exchange))
