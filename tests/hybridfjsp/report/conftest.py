import pytest

import hybridfjsp as hf


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright", reason="the browser tests need playwright, from the extra dev")
    from benchmarks import browser as browsers

    if browsers.find_chromium() is None:
        pytest.skip(browsers.MISSING)
    with browsers.chromium() as browser:
        yield browser


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a result's report. Any message, dialog or request beyond the file itself fails the test."""
    from benchmarks import browser as browsers

    page, path, faults = browser.new_page(timezone_id="Pacific/Auckland"), tmp_path / "report.html", []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda fault: faults.append(fault))
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))

    def open_report(result, width=1280, height=1600):
        hf.write(result, path)
        page.set_viewport_size({"width": width, "height": height})
        browsers.open_report(page, path) if result.front else page.goto(path.as_uri())
        return page

    yield open_report
    page.close()
    assert faults == []
