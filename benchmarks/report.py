"""The time to write and to open the report of 5,000 operations: python -m benchmarks.report [SHOP]"""

import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from playwright.sync_api import Browser

import hybridfjsp as hf
from benchmarks.browser import chromium, open_report

_RUNS = 3


def main(shop: str = "huge") -> None:
    result = hf.solve(hf.read(shop), time_limit=5, seed=1)
    print(f"{result.instance.operation_count:,} operations, {len(result.front)} schedules")
    with TemporaryDirectory() as folder, chromium() as browser:
        path, began = Path(folder, "report.html"), perf_counter()
        hf.write(result, path)
        print(f"writing: {perf_counter() - began:.2f} s for {path.stat().st_size / 1e6:.2f} MB")
        opening, switching = map(median, zip(*(_visit(browser, path) for _ in range(_RUNS)), strict=True))
    print(f"opening (target 5 s): {opening:.2f} s\nshowing another schedule: {switching:.2f} s")


def _visit(browser: Browser, path: Path) -> tuple[float, float]:
    with browser.new_page(viewport={"width": 1400, "height": 900}) as page:
        began = perf_counter()
        open_report(page, path)
        opened = perf_counter()
        page.keyboard.press("Tab")
        page.keyboard.press("End")
        page.evaluate("new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)))")
        return opened - began, perf_counter() - opened


if __name__ == "__main__":
    main(*sys.argv[1:])
