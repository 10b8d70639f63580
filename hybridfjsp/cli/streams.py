"""Standard output and error that cannot fail, so that a full disk or a closed pipe never costs a command its files."""

import errno
import io
import sys
from typing import Any

_NOBODY_READS = (errno.EPIPE, errno.EINVAL)  # the second is Windows' word for it


class Outlet(io.FileIO):
    """After its first fault it drops everything."""

    fault: OSError | None = None

    def write(self, data: Any, /) -> int:
        if self.fault is None:
            try:
                return super().write(data)
            except OSError as error:
                self.fault = error
        return len(data)

    @property
    def loss(self) -> OSError | None:
        """The fault, unless it is only that the reader has seen enough."""
        return self.fault if self.fault and self.fault.errno not in _NOBODY_READS else None


def guard(name: str) -> Outlet | None:
    """Replaces "stdout" or "stderr" where it leads to a file or a pipe."""
    stream = getattr(sys, name)
    if not isinstance(stream, io.TextIOWrapper):
        return None
    stream.reconfigure(errors="backslashreplace")  # a console may be unable to show a name
    if stream.isatty():
        return None
    outlet = Outlet(stream.fileno(), "w", closefd=False)
    by_line = stream.line_buffering or stream.write_through
    setattr(sys, name, io.TextIOWrapper(io.BufferedWriter(outlet), stream.encoding, stream.errors, None, by_line))
    return outlet
