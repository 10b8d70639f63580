"""Tables typed as text, and shops to compare with."""

import warnings
from dataclasses import replace
from datetime import datetime

import openpyxl

import hybridfjsp as hf
from tests.random_shops import random_shop

OPERATIONS = "job,operation,machine,time\nA,1,M1,3\nA,1,M2,4.5\nA,2,M2,5\nB,1,M1,6\n"
ROUTES = {"A": [{"M1": 3, "M2": 4.5}, {"M2": 5}], "B": [{"M1": 6}]}
MONDAY = datetime(2027, 1, 4, 6)
AWKWARD_NAMES = [
    "007",
    "NA",
    "Fräse",
    "车床",
    "=1+1",
    "+A",
    "-",
    "@x",
    "[red]",
    "'=y",
    "1e3",
    'a "b", c',
    "#REF!",
    "Total",
]


def routes(shop):
    return {
        job.name: [{mode.machine: mode.time for mode in step.modes} for step in job.operations] for job in shop.jobs
    }


def read_tables(folder, given=None, **sheets):
    for name, text in ({"operations": OPERATIONS} | sheets).items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return hf.read(folder, settings=given)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def edit(path, sheet, **cells):
    book = openpyxl.load_workbook(path)
    for reference, value in cells.items():
        book[sheet][reference] = value
    book.save(path)


def with_warnings(read, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", hf.InputWarning)
        return read(*arguments, **options), "\n".join(str(warning.message) for warning in caught)


def dated_shop(seed):
    """Odd seeds have a start, in any unit, and some of them shifts."""
    shop = random_shop(seed)
    trips = {source: row for source, row in shop.transport.times.items() if row}
    shop = replace(shop, transport=replace(shop.transport, times=trips))
    if seed % 2 == 0:
        return shop
    unit = ("min", "h", "s", "d")[seed // 2 % 4]
    shifts = "Mon-Fri 06:00-14:00, 14:30-22:00; Sat 8-12" if unit == "min" else None
    first, *others = shop.jobs
    return replace(
        shop,
        machines=[replace(shop.machines[0], shifts=shifts), *shop.machines[1:]],
        jobs=[replace(first, due=7.1234), *others],
        units=hf.Units(unit, "kW"),
        start=MONDAY,
        weeks=2 if shifts else None,
    )


def awkward_shop():
    jobs = [hf.Job(name, [hf.Operation([hf.Mode(name, 1.125, 2, name)], name, name)], due=3) for name in AWKWARD_NAMES]
    setups = [hf.Setup(None, name, 1, name) for name in AWKWARD_NAMES]
    return hf.Instance([hf.Machine(name) for name in AWKWARD_NAMES], jobs, setups=setups, name="=shop")
