"""A real Dask scheduler and workers, each a process of its own, that listen on 127.0.0.1 only."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import hybridfjsp as hf

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class LoopbackCluster:
    def __init__(self, folder):
        self._folder, self.workers = Path(folder), []
        file = self._folder / "scheduler.json"
        self.scheduler = self._start("dask_scheduler", ["--port", "0", "--scheduler-file", str(file)])
        _wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"), self.close)
        self.address = json.loads(file.read_text())["address"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def fill(self, count, threads=1, package_folder=None):
        """Starts workers until `count` are alive and known to the scheduler, and returns the address."""
        from distributed import Client

        self.workers = [worker for worker in self.workers if worker.poll() is None]
        arguments = [self.address, "--no-nanny", "--nthreads", str(threads), "--local-directory", str(self._folder)]
        self.workers += [
            self._start("dask_worker", arguments, package_folder) for _ in range(count - len(self.workers))
        ]
        with Client(self.address, set_as_default=False) as client:
            _wait_for(lambda: len(client.nthreads()) == count, self.close)
        return self.address

    def kill_worker(self):
        worker = self.workers.pop()
        worker.kill()
        worker.wait()

    def close(self):
        for process in [*self.workers, self.scheduler]:
            process.kill()
            process.wait()

    def _start(self, program, arguments, package_folder=None):
        return subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *arguments],
            cwd=self._folder,
            env=os.environ | {"PYTHONPATH": str(package_folder or Path(hf.__file__).parents[1])},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )


def _wait_for(condition, give_up):
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            give_up()
            raise TimeoutError("the cluster did not come up")
        time.sleep(0.02)
