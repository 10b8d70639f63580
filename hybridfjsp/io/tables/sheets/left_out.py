"""Sheets and columns that are not used although the plan may depend on them."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from hybridfjsp.models.basics.errors import InputWarning


class LeftOutWarning(InputWarning):
    what = ""


def warn_of_left_out(message: str, what: str) -> None:
    warning = LeftOutWarning(message)
    warning.what = what
    warnings.warn(warning, stacklevel=3)


@contextmanager
def noting_left_out() -> Iterator[list[str]]:
    """Gives a list that afterwards names what was left out. The warnings are shown all the same."""
    left_out: list[str] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default", LeftOutWarning)
            yield left_out
    finally:
        for entry in caught:
            warnings.showwarning(entry.message, entry.category, entry.filename, entry.lineno)
        left_out.extend(dict.fromkeys(e.message.what for e in caught if isinstance(e.message, LeftOutWarning)))
