"""Operations that fit in no shift, in tables that do not say what happens when a machine closes."""

from collections.abc import Callable
from dataclasses import replace

from hybridfjsp.io.tables.shop.machine_sheets import MachinePark
from hybridfjsp.io.tables.shop.order_book import OrderBook
from hybridfjsp.models.basics.errors import InputError, warn
from hybridfjsp.models.shop.cross_checks import SET_WHEN_CLOSED
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Job


def with_long_work_pausing(
    build: Callable[[list[Job]], Instance], jobs: list[Job], book: OrderBook, park: MachinePark
) -> Instance:
    """They pause, unless their own row or their machine's gives a rule."""
    try:
        return build(jobs)
    except InputError as error:
        paths = [problem.path for problem in error.problems if SET_WHEN_CLOSED in problem.message]
    jobs, rows = list(jobs), []
    for index, position in ((int(path[1]), int(path[3])) for path in paths):
        steps = list(jobs[index].operations)
        if not (steps[position].when_closed or any(mode.machine in park.when_closed for mode in steps[position].modes)):
            steps[position] = replace(steps[position], when_closed="pause")
            jobs[index] = replace(jobs[index], operations=steps)
            rows.append(book.orders[jobs[index].name].worked[position].row)
    shop = build(jobs)
    more = f" (likewise {len(rows) - 1} more)" * (len(rows) > 1)
    mend = 'give "pause" or "run_on" in a column "when closed", or in the setting when_closed'
    warn(f"{rows[0].place()}: this fits in no shift, so it pauses while its machine is closed{more}; {mend}")
    return shop
