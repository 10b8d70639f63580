"""Ctrl-C and SIGTERM. Both become a KeyboardInterrupt, on which a search hands over its best front."""

import os
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager

_SECONDS_TO_WIND_UP = 10.0  # people press twice, and `timeout` signals both the process and its group


class Stop:
    """The first signal is heard. Further ones count only if the command is still there long after."""

    def __init__(self) -> None:
        self.signal: int | None = None
        self._heard_at = 0.0
        self._held = False

    def listen(self) -> None:
        """A signal that the caller has set to be ignored stays so, and forked processes die of theirs as usual."""
        former = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
        for number, handler in former.items():
            if handler != signal.SIG_IGN:
                signal.signal(number, self._hear)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=lambda: [signal.signal(*pair) for pair in former.items()])

    def _hear(self, number: int, _: object) -> None:
        if self.signal is None:
            self.signal, self._heard_at = number, time.monotonic()
        elif time.monotonic() - self._heard_at < _SECONDS_TO_WIND_UP:
            return
        if not self._held:
            raise KeyboardInterrupt

    @contextmanager
    def held(self) -> Iterator[None]:
        """For a command's last step: a signal changes only the exit status."""
        former, self._held = self._held, True
        try:
            yield
        finally:
            self._held = former


stop = Stop()
