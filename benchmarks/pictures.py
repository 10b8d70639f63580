"""Redraws the pictures in docs/ by following the pages that show them: python -m benchmarks.pictures"""

import shutil
import subprocess
from contextlib import chdir
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
from PIL import Image, ImageOps
from playwright.sync_api import Browser

from benchmarks.browser import chromium, open_report
from benchmarks.manual import DOCS, follow

_SHOP_CELLS = {"orders": "A1:G7", "routings": "A1:H7", "machines": "A1:F6"}
_REPORT_WIDTH = 1440
_MARGIN = 8
_DOTS_PER_INCH = "110"


def main() -> None:
    if not (shutil.which("soffice") and shutil.which("pdftoppm")):
        raise SystemExit("install LibreOffice and Poppler, such as Debian's libreoffice-calc and poppler-utils")
    with TemporaryDirectory() as folder, chdir(folder):
        follow(DOCS / "planning-a-week.md")
        follow(DOCS / "choosing.md")
        for sheet, cells in _SHOP_CELLS.items():
            _save(_sheet("shop.xlsx", sheet, cells), sheet)
        _save(_printed("monday.xlsx", page=2, height=0.5), "dispatch")
        with chromium() as browser:
            _save(_report(browser, "monday.html", "header", "section:has(#machines)"), "report")
            _save(_report(browser, "rush.html", "section:has(#changes)"), "changes")
            _save(_report(browser, "report.html", ".choice"), "front")


def _sheet(workbook: str, name: str, cells: str) -> Image.Image:
    """As on the screen, with its grid, letters and row numbers."""
    book = openpyxl.load_workbook(workbook)
    for other in set(book.sheetnames) - {name}:
        del book[other]
    sheet = book[name]
    sheet.print_area, sheet.page_setup.orientation = cells, "landscape"
    sheet.print_options.gridLines = sheet.print_options.headings = True
    book.save(f"{name}.xlsx")
    return _printed(f"{name}.xlsx")


def _printed(workbook: str, page: int = 1, height: float = 1) -> Image.Image:
    """The ink on one page, down to this share of its `height`."""
    profile = f"-env:UserInstallation={Path('office').resolve().as_uri()}"  # apart from a LibreOffice that is open
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", workbook], check=True, capture_output=True)
    drawing = ["pdftoppm", "-png", "-r", _DOTS_PER_INCH, "-f", str(page), "-singlefile"]
    png = subprocess.check_output([*drawing, Path(workbook).with_suffix(".pdf")])
    paper = Image.open(BytesIO(png)).convert("RGB")
    paper = paper.crop((0, 0, paper.width, round(height * paper.height)))
    return ImageOps.expand(paper.crop(ImageOps.invert(paper).getbbox()), _MARGIN, "white")


def _report(browser: Browser, report: str, first: str, last: str | None = None) -> Image.Image:
    """From the top of one element to its own bottom or that of another."""
    page = browser.new_page(viewport={"width": _REPORT_WIDTH, "height": 2000})
    open_report(page, Path(report))
    if page.query_selector("#folded"):
        page.check("#folded")
    top = page.eval_on_selector(first, "element => element.getBoundingClientRect().top") - _MARGIN
    bottom = page.eval_on_selector(last or first, "element => element.getBoundingClientRect().bottom") + _MARGIN
    png = page.screenshot(clip={"x": 0, "y": top, "width": _REPORT_WIDTH, "height": bottom - top})
    return Image.open(BytesIO(png)).convert("RGB")


def _save(picture: Image.Image, name: str) -> None:
    path = DOCS / f"{name}.png"
    picture.quantize(dither=Image.Dither.NONE).save(path, optimize=True)
    print(f"Saved {path}")


if __name__ == "__main__":
    main()
