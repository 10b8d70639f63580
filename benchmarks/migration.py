"""What a migration costs on a loopback cluster, and how far packs scale: python -m benchmarks.migration"""

import argparse
import pickle
import tempfile
import time
from functools import partial
from statistics import median

import psutil

import hybridfjsp as hf
from hybridfjsp.cluster.connecting import COMPILING_SECONDS, connected
from hybridfjsp.cluster.epochs import Site
from hybridfjsp.cluster.packs import Journey, run_epoch
from hybridfjsp.cluster.pool import Pool
from hybridfjsp.heuristics.wolves.imod_gwo import ImodGwo
from hybridfjsp.models.basics.budget import Budget
from hybridfjsp.models.cp.task_order import order_tasks
from hybridfjsp.models.ticks.plan import Goal
from hybridfjsp.models.ticks.tick_shop import TickShop
from tests.loopback_cluster import LoopbackCluster

LINK = 125e6  # bytes a second: 1 Gbit/s
LOAD = 0.5  # of the narrowest place; past this, packs begin to queue
EPOCHS = (0.5, 10.0)  # seconds, under time limits of 10 s and of 200 s or more


def travel(pool: Pool, journey: Journey) -> tuple:
    pool.start(next(iter(pool.threads)), 1, None, run_epoch, journey)
    while not (finished := pool.finished()):
        pass
    return finished[0][1].result()


def measure(pool: Pool, scheduler: psutil.Process, name: str, repeats: int) -> str:
    """A migration is a pack's way to a worker with its migrants, and home again. Here it does no generation there."""
    shop = TickShop(hf.read(name))
    pool.prepare(partial(Site, ImodGwo(), shop, order_tasks(shop, Budget(10)), Goal()), COMPILING_SECONDS)
    state, _ = travel(pool, Journey(0, 1, (), None, 0, None, (0.0, 1.0, 1.0)))
    journey = Journey(0, 1, state, state.migrants, 1, 1, None)
    out, home, migrants = (len(pickle.dumps(part)) for part in (journey, travel(pool, journey), state.migrants))
    processes, waits = (psutil.Process(), scheduler), []
    before = [sum(process.cpu_times()[:2]) for process in processes]
    for _ in range(repeats):
        began = time.perf_counter()
        travel(pool, journey)
        waits.append(time.perf_counter() - began)
    client, hub = ((sum(p.cpu_times()[:2]) - was) / repeats for p, was in zip(processes, before, strict=True))
    narrowest = max(client, hub, (out + home) / LINK)  # every pack passes the client, the scheduler and their link
    sizes = [f"{size / 1000:,.0f}" for size in (migrants, out + home)]
    times = [f"{seconds * 1000:.1f}" for seconds in (median(waits), client, hub)]
    packs = [f"{LOAD * epoch / narrowest:,.0f}" for epoch in EPOCHS]
    return f"| {' | '.join([name, str(shop.operation_count), *sizes, *times, *packs])} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--shops", nargs="+", default=["demo", "small", "medium", "large"])
    parser.add_argument("--repeats", type=int, default=100)
    arguments = parser.parse_args()
    headings = ["shop", "operations", "migrants, kB", "out and home, kB", "round trip, ms", "client CPU, ms"]
    headings += ["scheduler CPU, ms", *(f"packs at epochs of {epoch:g} s" for epoch in EPOCHS)]
    print(f"| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
    with (
        tempfile.TemporaryDirectory() as folder,
        LoopbackCluster(folder) as cluster,
        connected(cluster.fill(1)) as pool,
    ):
        for name in arguments.shops:
            print(measure(pool, psutil.Process(cluster.scheduler.pid), name, arguments.repeats), flush=True)
    print(
        f"\nThe numbers of packs are estimates: as many as load the client, the scheduler or a link of "
        f"{LINK * 8e-9:g} Gbit/s to {LOAD:.0%}. Each pack idles for one round trip an epoch."
    )


if __name__ == "__main__":
    main()
