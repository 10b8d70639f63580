"""The time to load a large workbook, and to refuse input past the limits: python -m benchmarks.reading [ROWS]"""

import io
import subprocess
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import openpyxl

import hybridfjsp as hf

_SHEET = "xl/worksheets/sheet1.xml"


def write_large_workbook(path: Path, rows: int, modes: int = 5) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("operations")
    sheet.append(["job", "operation", "machine", "speed", "time (min)", "power (kW)"])
    for row in range(rows):
        sheet.append(
            [f"J{row // modes // 10}", row // modes % 10 + 1, f"M{row % 35}", "1", row % 97 + 0.5, row % 13 + 1]
        )
    book.save(path)


def write_zip_bomb(path: Path, megabytes: int) -> None:
    openpyxl.Workbook().save(empty := io.BytesIO())
    with zipfile.ZipFile(empty) as parts, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in set(parts.namelist()) - {_SHEET}:
            archive.writestr(name, parts.read(name))
        with archive.open(_SHEET, "w") as part:
            for _ in range(megabytes):
                part.write(b"<c/>" * 250_000)


def seconds_to_refuse(path: Path) -> float:
    """The whole command, with the start of Python."""
    began = perf_counter()
    command = [sys.executable, "-m", "hybridfjsp", "convert", str(path), str(path.with_name("out.json"))]
    finished = subprocess.run(command, capture_output=True, text=True)
    if finished.returncode != 2 or "limit" not in finished.stderr:
        raise SystemExit(f"{path.name} was not refused for a limit: {finished.stderr}")
    return perf_counter() - began


def main(rows: int = 50_000) -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_large_workbook(folder / "large.xlsx", rows)
        began = perf_counter()
        hf.read(folder / "large.xlsx")
        print(f"a workbook of {rows:,} rows (target 2 s): {perf_counter() - began:.2f} s", flush=True)
        (folder / "billion-jobs.fjs").write_text("1000000000 10\n")
        (folder / "deep.json").write_text('{"jobs":' + "[" * 100_000 + "]" * 100_000 + "}")
        write_zip_bomb(folder / "bomb-1GB.xlsx", 1000)
        write_zip_bomb(folder / "bomb-199MB.xlsx", 199)
        write_large_workbook(folder / "120000-operations.xlsx", 120_000, modes=1)
        for file in ("billion-jobs.fjs", "deep.json", "120000-operations.xlsx", "bomb-1GB.xlsx", "bomb-199MB.xlsx"):
            print(f"refusing {file} (target 2 s): {seconds_to_refuse(folder / file):.2f} s", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
