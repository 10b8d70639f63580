"""What the browser tests share."""

import csv

OVERLAPPING_OR_CLIPPED_TEXT = """() => [...document.querySelectorAll(".chart")].flatMap((chart) => {
  const frame = chart.getBoundingClientRect();
  const boxes = [...chart.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
  const meet = (a, b) => a.left + 1 < b.right && b.left + 1 < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
  const isClipped = (box) => box.left < frame.left - 1 || box.right > frame.right + 1 || box.bottom > frame.bottom + 1;
  return boxes.filter(([, box], at) => isClipped(box) || boxes.slice(0, at).some(([, other]) => meet(box, other)));
})"""


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def hover_text(page, locator):
    page.mouse.move(*middle(locator))
    return page.inner_text("#tip")


def downloaded_rows(page, path):
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(path)
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
