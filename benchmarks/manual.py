"""Does in the current folder what a page of the manual tells its reader to do, for its tests and its pictures."""

import re
import shlex
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

import openpyxl

from hybridfjsp.cli import run

DOCS = Path(__file__).parents[1] / "docs"
# These set up an environment or start other programs; .ci/run, the benchmarks and the cluster tests cover them.
_NOT_OURS = ("python3 -m venv", "source ", "pip ", "export ", "python -m benchmarks", ".ci/run")
_EXAMPLE = re.compile(
    r"^```(?P<language>sh|python)\n(?P<code>.*?)^```"
    r"|`(?P<workbook>[\w-]+\.xlsx)`,\ssheet\s`(?P<sheet>\w+)`:\n\n(?P<table>(?:\|[^\n]*\n)+)",
    re.DOTALL | re.MULTILINE,
)


def examples(page: Path) -> list[re.Match[str]]:
    """Its `sh` and `python` blocks, and each table that follows words such as "`shop.xlsx`, sheet `orders`:"."""
    return list(_EXAMPLE.finditer(page.read_text(encoding="utf-8")))


def follow(page: Path) -> None:
    names: dict[str, object] = {"__name__": "example"}
    for example in examples(page):
        if example["table"]:
            _type_rows(example["workbook"], example["sheet"], example["table"])
        elif example["language"] == "sh":
            _run_commands(example["code"])
        elif saved_as := re.match(r"# (\w+\.py)\n", example["code"]):
            Path(saved_as[1]).write_text(example["code"], encoding="utf-8")
        else:
            exec(compile(example["code"], page.name, "exec"), names)


def _run_commands(code: str) -> None:
    for line in code.replace("\\\n", " ").splitlines():
        if line.strip() and not line.startswith(_NOT_OURS):
            program, *arguments = shlex.split(line, comments=True)
            expected = int(status[1]) if (status := re.search(r"# exits with (\d)", line)) else 0
            assert (program, run(arguments)) == ("hybridfjsp", expected), line


def _type_rows(workbook: str, sheet: str, table: str) -> None:
    """At the foot of the sheet, under headings that must be the table's own, letter for letter."""
    headings, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
    book = openpyxl.load_workbook(workbook)
    columns = {cell.value: cell.column for cell in book[sheet][1]}
    for row in rows:
        book[sheet].append({columns[heading]: _as_typed(text) for heading, text in zip(headings, row, strict=True)})
    book.save(workbook)


def _as_typed(text: str) -> object:
    """What a spreadsheet makes of it."""
    for read in (float, date.fromisoformat, datetime.fromisoformat):
        with suppress(ValueError):
            return read(text)
    return text or None
