"""Makes the README's picture, docs/report.png: python -m benchmarks.report_picture"""

from pathlib import Path
from tempfile import TemporaryDirectory

import hybridfjsp as hf
from benchmarks.browser import chromium, open_report

_PICTURE = Path(__file__).parents[1] / "docs" / "report.png"
_WIDTH = 1280


def main() -> None:
    result = hf.solve(hf.read("plant"), seed=1)
    with TemporaryDirectory() as folder, chromium() as browser:
        (report,) = hf.write(result, Path(folder, "report.html"))
        page = browser.new_page(viewport={"width": _WIDTH, "height": 1200})
        open_report(page, report)
        page.check("#folded")
        bottom = page.evaluate("document.querySelector('#machines').parentNode.getBoundingClientRect().bottom")
        page.screenshot(path=_PICTURE, clip={"x": 0, "y": 0, "width": _WIDTH, "height": bottom + 12})
    print(f"Saved {_PICTURE}")


if __name__ == "__main__":
    main()
