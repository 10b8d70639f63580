"""A pool on a Dask cluster. All talk with it goes through an event loop on a thread of its own, so the caller never
waits for a machine that has stopped answering."""

import asyncio
import inspect
import math
import pickle
import secrets
import threading
import time
from collections.abc import Callable, Coroutine, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from distributed import Client, KilledWorker
from distributed.client import FutureCancelledError

from hybridfjsp.cluster import on_worker, version_probe
from hybridfjsp.cluster.pool import Pool, Task, WorkerLostError
from hybridfjsp.models.basics.errors import InputError, quoted, warn

CONNECTING_SECONDS = 4.0
FIRST_WORKER_SECONDS = 20.0
_ROLL_CALL_SECONDS = 0.25
_CLOSING_SECONDS = 1.0
# A function and its arguments. One of our own would travel as bytecode, which another Python cannot run.
_PROBE = eval, f"exec({inspect.getsource(version_probe)!r}) or installed()", dict[str, object]()
_ON_LOOPBACK = "--host 127.0.0.1 --dashboard-address 127.0.0.1:0"
_FOR_SEVERAL = "for several computers, give --host each one's address on a trusted network"


@dataclass
class _Member:
    threads: int
    gone: asyncio.Event = field(default_factory=asyncio.Event)
    prepared_with: bytes | None = None
    fault: str | None = None
    attendant: "asyncio.Task[None] | None" = None  # the loop itself holds a task only weakly


class DaskPool(Pool):
    def __init__(self, address: str) -> None:
        super().__init__()
        self._address, self._token = address, secrets.token_hex(8)
        self._version = version_probe.installed()
        self._members: dict[str, _Member] = {}
        self._preparation: bytes | None = None
        self._client: Any = None
        self._stopped = False
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()

    def connect(self) -> None:
        try:
            self._begin(asyncio.wait_for(self._connect(), 2 * CONNECTING_SECONDS)).result()
        except Exception as error:
            raise InputError(
                f"no Dask scheduler answers at {quoted(self._address)} ({str(error) or 'timed out'}); start one with "
                f'"dask scheduler {_ON_LOOPBACK}", and give the address that it prints; {_FOR_SEVERAL}'
            ) from None
        try:
            theirs = self._begin(asyncio.wait_for(self._ask_scheduler(), 2 * CONNECTING_SECONDS)).result()
        except Exception as error:
            raise InputError(
                f"the scheduler at {self._address} answers, but cannot tell its version ({error!r}); "
                "give it this computer's environment"
            ) from None
        if theirs != self._version:
            raise InputError(self._mismatch(f"the scheduler at {self._address}", theirs))
        self._begin(self._call_the_roll())
        _wait_until(lambda: bool(self._members), FIRST_WORKER_SECONDS)
        if not self._members:
            command = f"dask worker {self._address} {_ON_LOOPBACK}"
            raise InputError(f'the cluster has no worker; start one with "{command}"; {_FOR_SEVERAL}')

    def close(self) -> None:
        with suppress(Exception):
            self._begin(self._close()).result(3 * _CLOSING_SECONDS)
        self._loop.call_soon_threadsafe(self._loop.stop)

    @property
    def threads(self) -> Mapping[str, int]:
        return {name: member.threads for name, member in list(self._members.items()) if self._is_ready(member)}

    def prepare(self, make_context: Callable[[], object], seconds: float) -> None:
        self._preparation = pickle.dumps(make_context)
        if not seconds:
            return

        def settled() -> bool:
            members = list(self._members.values())
            return any(member.fault for member in members) or all(map(self._is_ready, members))

        _wait_until(lambda: settled() or bool(self.threads), math.inf)  # they may all be busy with other work
        _wait_until(settled, seconds)
        self._last_staffed = time.monotonic()
        for member in list(self._members.values()):
            if member.fault:
                raise InputError(member.fault)

    def finished(self) -> list[tuple[Any, Future[Any]]]:
        for member in list(self._members.values()):
            if member.fault:
                warn(f"a worker is left out: {member.fault}")
                member.fault = None
        return super().finished()

    def stop(self) -> None:
        if not self._stopped:
            self._stopped = True
            self._begin(self._stop_tasks())

    def _submit(self, worker: str, task: Task, arguments: tuple[object, ...]) -> Future[Any]:
        return self._begin(self._call(worker, on_worker.perform, pickle.dumps((task, arguments))))

    def _begin(self, work: Coroutine[Any, Any, Any]) -> Future[Any]:
        return asyncio.run_coroutine_threadsafe(work, self._loop)

    def _is_ready(self, member: _Member) -> bool:
        return member.prepared_with is not None and member.prepared_with is self._preparation

    def _mismatch(self, who: str, theirs: str) -> str:
        return f"{who} has {theirs}, but this computer has {self._version}; install the same versions on both"

    async def _connect(self) -> None:
        options = {"asynchronous": True, "set_as_default": False, "timeout": CONNECTING_SECONDS}
        self._client = Client(self._address, **options)  # type: ignore[no-untyped-call]
        await self._client

    async def _ask_scheduler(self) -> str:
        return str(await self._client.run_on_scheduler(*_PROBE))

    async def _call_the_roll(self) -> None:
        while True:
            try:
                present = await self._client.nthreads()
            except Exception:  # the scheduler is gone, and with it every worker
                present = {}
            for name in self._members.keys() - present.keys():
                self._members.pop(name).gone.set()
            for name in sorted(present.keys() - self._members.keys()):
                member = self._members[name] = _Member(present[name])
                member.attendant = asyncio.create_task(self._attend(name, member))
            await asyncio.sleep(_ROLL_CALL_SECONDS)

    def _drop(self, name: str, member: _Member) -> None:
        """If it lives after all, the next roll call takes it in afresh."""
        if self._members.get(name) is member:
            self._members.pop(name).gone.set()

    async def _attend(self, name: str, member: _Member) -> None:
        """Checks a worker's version, and then keeps it prepared."""
        try:
            theirs = (await self._client.run(*_PROBE, workers=[name]))[name]
            if theirs != self._version:
                member.fault = self._mismatch(f"the worker {name}", theirs)
                return
            while not (member.gone.is_set() or self._stopped):
                if (preparation := self._preparation) is not member.prepared_with:
                    await self._call(name, on_worker.prepare, preparation)
                    member.prepared_with = preparation
                await asyncio.sleep(0.01)
        except (WorkerLostError, OSError):
            self._drop(name, member)
        except Exception as error:
            member.fault = f"the worker {name} cannot run the solver ({error!r}); give it this computer's environment"

    async def _call(self, name: str, function: Task, *arguments: object) -> Any:
        member = self._members.get(name)
        if member is None or self._client.status != "running":
            raise WorkerLostError
        future = self._client.submit(function, self._token, *arguments, workers=[name], pure=False)
        result, gone = asyncio.ensure_future(future.result()), asyncio.ensure_future(member.gone.wait())
        try:
            await asyncio.wait([result, gone], return_when=asyncio.FIRST_COMPLETED)
            if not result.done():
                raise WorkerLostError
            return result.result()
        except (WorkerLostError, KilledWorker, FutureCancelledError, asyncio.CancelledError, OSError):
            self._drop(name, member)
            raise WorkerLostError from None
        finally:
            result.cancel()
            gone.cancel()
            future.release()

    async def _stop_tasks(self) -> None:
        with suppress(Exception):
            await asyncio.wait_for(self._client.run(on_worker.stop, self._token, on_error="ignore"), _CLOSING_SECONDS)

    async def _close(self) -> None:
        self._stopped = True
        if self._members:
            await self._stop_tasks()
        with suppress(Exception):
            await asyncio.wait_for(self._client.close(), _CLOSING_SECONDS)
        others = asyncio.all_tasks() - {asyncio.current_task()}
        for task in others:
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)


def _wait_until(condition: Callable[[], bool], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.01)
