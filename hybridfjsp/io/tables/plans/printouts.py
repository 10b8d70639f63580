"""How the sheets of a plan look on the screen and on A4 paper."""

from collections.abc import Mapping
from itertools import takewhile

from hybridfjsp.io.tables.containers.printout import Printout
from hybridfjsp.io.tables.plans.columns import headings_of
from hybridfjsp.io.tables.plans.dispatch import PRINTED
from hybridfjsp.io.tables.plans.pools import HOLDERS
from hybridfjsp.io.tables.sheets.sheet import Rows
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.wording import moment


def plan_printouts(result: Result, tables: Mapping[str, Rows]) -> dict[str, Printout]:
    shop = result.instance
    title = shop.name + (f" · as of {moment(shop, result.now or shop.now or 0)}" if shop.clock else "")
    printouts = {
        name: Printout(
            title, seconds=shop.units.seconds_per_time == 1, alerts=("late", "late by"), hidden=_hidden(rows)
        )
        for name, rows in tables.items()
    }
    for name, rows in tables.items():
        if name in ("dispatch", HOLDERS) or rows[0][0] == "vehicle":
            printouts[name] = printouts[name]._replace(page_per=0, rows=_open_rows(rows), state="state")
    printed = headings_of(shop, PRINTED).values()
    last = max(number for number, heading in enumerate(tables["dispatch"][0], 1) if heading in printed)
    return printouts | {"dispatch": printouts["dispatch"]._replace(columns=last)}


def _open_rows(rows: Rows) -> int:
    """With the header. What is done stands last."""
    header, *body = rows
    state = header.index("state") if "state" in header else None
    return 1 + len(list(takewhile(lambda row: state is None or row[state] != "done", body)) or body)


def _hidden(rows: Rows) -> tuple[int, ...]:
    """What only programs need: empty columns, and an operation's position beside its typed step."""
    header, *body = rows
    return tuple(
        index
        for index, heading in enumerate(header if body else ())
        if all(row[index] is None for row in body) or (heading == "operation" and "id" in header)
    )
