"""The public files and their best known values. `python -m benchmarks.fetch` gets the files."""

import csv
import hashlib
import os
from functools import cache
from pathlib import Path
from typing import NamedTuple

import hybridfjsp as hf

HOW_TO_FETCH = "python -m benchmarks.fetch"
VEHICLES = 2  # in all published runs of the files in vehicles/

_TABLE = Path(__file__).with_name("best_known.csv")


class MissingFileError(SystemExit):
    """Ends a script with its message, unless the script can go on without the file."""


class Known(NamedTuple):
    """A row of best_known.csv. `source` is a key of `fetch.SOURCES`, and `values_from` credits the two values."""

    file: str
    family: str
    source: str
    digest: str
    lower: float
    upper: float
    values_from: str

    @property
    def name(self) -> str:
        return Path(self.file).stem

    @property
    def folder(self) -> str:
        return self.file.partition("/")[0]

    @property
    def proven(self) -> bool:
        return self.lower == self.upper

    def shop(self) -> hf.Instance:
        path = data_folder() / self.file
        if not path.exists():
            raise MissingFileError(f"{path} is missing; `{HOW_TO_FETCH}` gets the public files")
        shop = hf.read(path, settings={"vehicles": VEHICLES} if self.folder == "vehicles" else None)
        if digest_of(shop) != self.digest:
            raise SystemExit(f"{path} is not the shop of the published values; delete it and run `{HOW_TO_FETCH}`")
        return shop


def data_folder() -> Path:
    return Path(os.environ.get("HYBRIDFJSP_DATA") or Path(__file__).with_name("data"))


@cache
def known(*folders: str) -> list[Known]:
    """The files of these folders, or all."""
    with _TABLE.open(encoding="utf-8") as table:
        rows = [Known(*row[:4], float(row[4]), float(row[5]), row[6]) for row in list(csv.reader(table))[1:]]
    return [row for row in rows if row.folder in folders or not folders]


def classic(name: str) -> Known:
    return next(row for row in known("classic") if row.name == name)


def digest_of(shop: hf.Instance) -> str:
    """Of the numbers that make the problem, so that it holds for any layout of the file."""
    numbers: list[float] = []
    place = {machine.name: number for number, machine in enumerate(shop.machines)}
    for job in shop.jobs:
        numbers += [len(job.operations), job.due or 0, job.weight]
        for step in job.operations:
            modes = sorted((place[mode.machine], mode.time) for mode in step.modes)
            numbers += [len(step.after), *(number for mode in modes for number in mode)]
    for task in shop.maintenance:
        numbers += [place[task.machine], task.earliest_start, task.latest_start, task.duration]
    numbers += [time for _, row in sorted(shop.transport.times.items()) for _, time in sorted(row.items())]
    numbers += [resource.capacity for resource in shop.resources]
    return hashlib.sha256(repr([float(number) for number in numbers]).encode()).hexdigest()[:8]
