"""A cluster in this thread, whose workers are slow, late and often lost."""

from dataclasses import replace

from berge.solving.splitting import driver
from berge.solving.splitting.planner import Policy
from berge.solving.splitting.tasks import Report


def pretend(patch, rng, after_each_report=None):
    """Makes `solve(checkpoint=...)` split even a tiny model, on workers that `rng` schedules."""
    workers, clock = rng.choice([1, 2, 3, 6]), [0.0]
    policy = Policy(0.1, rng.choice([0.2, 5]), 5, rng.choice([2, 3, 8]), 8)
    plain = driver.Coordinator

    def coordinator(run, compiled, checkpoint, _):
        return plain(run, compiled, checkpoint, policy, lambda: clock[0])

    def reports(solver, task, stalls):
        """A task that stalls goes on until it is halted, or at last ends with no result."""
        yield Report(task.number)
        for _ in range(8 * stalls):
            if (yield Report(task.number)):
                break
        said = []
        orders = driver.Orders(task.best, frozenset([task.number] * stalls))
        last = solver.perform(task, lambda report: said.append(report) or orders)
        for report in said:
            if rng.random() < 0.7:
                yield report
        yield replace(last, pieces=None) if stalls else last

    def solve(coordinator, solver):
        running, stalls = {}, rng.choice([1, 3, 12])
        while not coordinator.is_over:
            for task in coordinator.assign(workers):
                slow = stalls > 0 and not task.pieces and rng.random() < 0.8
                stalls -= slow
                running[task.number] = reports(solver, task, slow)
                coordinator.absorb(next(running[task.number]))
            number = rng.choice(list(running))
            clock[0] += rng.random() / 2
            if rng.random() < 0.03:
                report = Report(number, is_last=True)
            else:
                report = running[number].send(number in coordinator.orders.halted)
            if report.is_last:
                del running[number]
            coordinator.absorb(report)
            coordinator.review(workers)
            if after_each_report:
                after_each_report(coordinator)

    patch.setattr(driver, "Coordinator", coordinator)
    patch.setattr(driver, "solve_here", solve)
