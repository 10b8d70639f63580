"""Calls a stranger's decoder in a process of its own: nothing else can stop one that hangs in compiled code."""

import os
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NoReturn

from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.validation.audit.chromosomes import Chromosome
from hybridfjsp.validation.audit.output import OutputError, as_schedule
from hybridfjsp.validation.rules.verdict import Violation

Decoder = Callable[[Instance, Chromosome], object]

HANG = "hang"
_GRACE_SECONDS = 5.0


class GuardedDecoder:
    """Gives a schedule, or how the decoder failed. Without `seconds` the decoder runs in this process.

    The process is forked, so the decoder need not be picklable. It lives from call to call, so that the decoder keeps
    what it has compiled or cached. Where there is no fork, a thread stands in, which is left behind if it hangs.
    """

    def __init__(self, decoder: Decoder, seconds: float | None) -> None:
        self._decoder, self._seconds = decoder, seconds
        self._line: Connection | None = None
        self._child: int | None = None
        self._shop: Instance | None = None  # the one that the other end has
        self.at_work = False

    def __call__(self, shop: Instance, chromosome: Chromosome) -> Schedule | Violation:
        self.at_work = True
        answer = self._decode(shop, chromosome) if self._seconds is None else self._ask(shop, chromosome, self._seconds)
        self.at_work = False
        return answer

    def close(self) -> int:
        """Ends the process, and returns its exit code."""
        line, child, self._line, self._child = self._line, self._child, None, None
        code = 0
        if child is not None:
            with suppress(ProcessLookupError, ChildProcessError):  # a program may have its children reaped for it
                os.kill(child, signal.SIGKILL)
                code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if line is not None:
            line.close()
        return code

    def _decode(self, shop: Instance, chromosome: Chromosome) -> Schedule | Violation:
        try:
            return as_schedule(self._decoder(shop, chromosome))
        except OutputError as error:
            return Violation("output", str(error))
        except (Exception, SystemExit) as error:
            return Violation("exception", _describe(error))

    def _ask(self, shop: Instance, chromosome: Chromosome, seconds: float) -> Schedule | Violation:
        line = self._line or self._start(shop, seconds)
        try:
            line.send((None if shop is self._shop else shop, chromosome))
            self._shop = shop
            answer: Schedule | Violation | None = line.recv() if line.poll(seconds) else None
        except (EOFError, OSError):
            code = self.close()
            how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
            return Violation("crash", f"the decoder ended its process ({how})")
        if answer is None:
            self.close()
            mend = "if it is only slow, raise the time limit"
            return Violation(HANG, f"the decoder did not return within {show(seconds)} s; {mend}")
        return answer

    def _start(self, shop: Instance, seconds: float) -> Connection:
        ours, theirs = Pipe()
        self._line, self._shop = ours, shop
        if not hasattr(os, "fork"):
            threading.Thread(target=self._serve, args=(theirs, shop, lambda _: None), daemon=True).start()
            return ours
        _flush()  # or both processes would print what is waiting
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about threads, which NumPy always has
            self._child = os.fork()
        if self._child == 0:
            ours.close()
            self._live_as_child(theirs, shop, seconds)
        theirs.close()
        return ours

    def _live_as_child(self, line: Connection, shop: Instance, seconds: float) -> NoReturn:
        """Ctrl-C is for the audit to answer. If the audit is killed, the alarm ends a decoder that hangs."""
        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            for fatal in (signal.SIGALRM, signal.SIGTERM):
                signal.signal(fatal, signal.SIG_DFL)
            self._serve(line, shop, lambda busy: signal.alarm(int(seconds + _GRACE_SECONDS) if busy else 0))
        finally:
            os._exit(1)

    def _serve(self, line: Connection, shop: Instance, set_busy: Callable[[bool], object]) -> None:
        with line, suppress(EOFError, OSError):
            while True:
                other, chromosome = line.recv()
                shop = shop if other is None else other
                set_busy(True)
                answer = self._decode(shop, chromosome)
                set_busy(False)
                _flush()
                line.send(answer)


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):  # there may be none, or a closed one
            stream.flush()


def _describe(error: BaseException) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f" at {Path(frame.filename).name} line {frame.lineno}" if frame.filename != __file__ else ""
    return f"the decoder raised {type(error).__name__}{place}: {error}".removesuffix(": ")
