"""The table on generated shops with setups and due dates, beside PyJobShop."""

from dataclasses import replace

import hybridfjsp as hf
from benchmarks.runs import WORKERS, Scope, Table, checked_figures

_SIZES = ((10, 6, 5), (20, 10, 10))  # jobs, machines, operations a job
_SECONDS = 10


def _shop(jobs: int, machines: int, operations: int) -> hf.Instance:
    """Without what the peer's model lacks: transport, maintenance and a machine's first setup."""
    shop = hf.generate(jobs, machines, operations, speeds=1, families=8, due_dates=True, seed=11)
    setups = [setup for setup in shop.setups if setup.from_family]
    return replace(shop, transport=hf.Transport(), maintenance=(), setups=setups)


def setups(scope: Scope) -> Table:
    from benchmarks import pyjobshop_peer

    rows: Table = [["operations", "jobs × machines", "objective", "hybrid", "PyJobShop"]]
    for jobs, machines, operations in scope.of(_SIZES, slice(0)):
        shop = _shop(jobs, machines, operations)
        for objective in ("makespan", "tardiness"):
            ours = hf.solve(shop, objectives=objective, time_limit=_SECONDS, seed=1, workers=WORKERS).recommended
            theirs, _ = pyjobshop_peer.solve(shop, _SECONDS, WORKERS, 1, objective)
            values = (
                f"{getattr(checked_figures(shop, [schedule])[0], objective):,g}" if schedule else "no schedule"
                for schedule in (ours, theirs)
            )
            rows.append([shop.operation_count, f"{jobs} × {machines}", objective, *values])
    return rows
