"""How the sheets of a plan look on the screen and on A4 paper."""

from collections.abc import Mapping
from itertools import takewhile

from hybridfjsp.io.tables.containers.printout import Printout
from hybridfjsp.io.tables.plans.columns import headings_of
from hybridfjsp.io.tables.plans.dispatch import PRINTED
from hybridfjsp.io.tables.sheets.sheet import Rows
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.wording import moment


def plan_printouts(result: Result, tables: Mapping[str, Rows]) -> dict[str, Printout]:
    shop = result.instance
    title = shop.name + (f" · as of {moment(shop, result.now or shop.now or 0)}" if shop.clock else "")
    printouts = {
        name: Printout(title, seconds=shop.units.seconds_per_time == 1, alerts=("late", "late by")) for name in tables
    }
    header, *rows = tables["dispatch"]
    printed = headings_of(shop, PRINTED).values()
    state = header.index("state") if "state" in header else None
    printouts["dispatch"] = printouts["dispatch"]._replace(
        page_per=0,
        columns=sum(heading in printed for heading in header),
        rows=1 + len(list(takewhile(lambda row: state is None or row[state] != "done", rows)) or rows),
        state="state",
    )
    return printouts
