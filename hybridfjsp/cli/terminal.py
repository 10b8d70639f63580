"""Text for the terminal. Users' names are never read as markup or as escape sequences."""

import re

from rich.console import Console
from rich.text import Text

results = Console(markup=False, emoji=False, highlight=False)
messages = Console(markup=False, emoji=False, highlight=False, stderr=True)

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def safe(text: object, style: str = "") -> Text:
    return Text(_CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(text)), style)


def say(text: object = "", style: str = "") -> None:
    """A line of the results, on standard output."""
    results.print(safe(text, style), soft_wrap=True)


def tell(text: object, style: str = "") -> None:
    """A line about the run, on standard error."""
    messages.print(safe(text, style), soft_wrap=True)
