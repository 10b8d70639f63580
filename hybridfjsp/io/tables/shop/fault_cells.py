"""Leads from a fault that shows only in the whole shop back to the cell that it comes from."""

from collections.abc import Sequence
from typing import NamedTuple

from hybridfjsp.io.tables.sheets.table import Row
from hybridfjsp.io.tables.shop.assembly import Assembly
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark
from hybridfjsp.io.tables.shop.order_book import OrderBook
from hybridfjsp.models.basics.errors import Problem
from hybridfjsp.models.shop.cross_checks import SET_WHEN_CLOSED


class FaultCells(NamedTuple):
    park: MachinePark
    book: OrderBook
    assembly: Assembly
    task_rows: Sequence[Row]

    def placed(self, problem: Problem) -> Problem:
        jobs, park = list(self.book.orders), self.park
        match problem.path:
            case ("jobs", int(job), "operations", int(position), "after", *_):
                return problem._replace(place=self.assembly.rows[jobs[job], position].place("after"))
            case ("jobs", int(job), "operations", int(position), *_):
                step = self.book.orders[jobs[job]].worked[position]
                cell = step.row.place("time" if "time" in step.row.table.columns else "time_per_piece")
                if step.needs_rows and "never open together" in problem.message:
                    cell = next(row for needs, row in step.needs_rows.items() if needs).place("needs")
                mend = 'set the column "when closed", or for the whole shop the setting when_closed,'
                return Problem(f"{cell}, {problem.place}", problem.message.replace(SET_WHEN_CLOSED, mend), problem.path)
            case ("machines", int(machine), "setup_needs", *_):
                return problem._replace(place=park.setup_needs[list(park.idle_power)[machine]][1].place("setup_needs"))
            case ("maintenance", int(task), "needs", *_):
                return problem._replace(place=self.task_rows[task].place("needs"))
            case ("resources", int(resource), "capacity"):
                return problem._replace(place=list(park.pools.rows.values())[resource].place("capacity"))
        return problem
