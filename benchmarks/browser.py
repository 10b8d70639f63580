"""A headless Chromium for the report's tests, its benchmark and its picture."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_FLAGS = (
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
)
MISSING = "no Chromium is on the PATH; install one, such as Debian's package chromium"


def find_chromium() -> str | None:
    return next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    if (program := find_chromium()) is None:
        raise SystemExit(MISSING)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program, args=_FLAGS) as browser:
        yield browser


def open_report(page: Page, path: Path) -> None:
    """Returns once the charts are on the screen."""
    page.goto(path.resolve().as_uri())
    page.wait_for_selector("body[data-ready]")
    page.evaluate("new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))")
