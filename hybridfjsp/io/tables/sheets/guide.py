"""The last sheet of a shop's workbook, which tells a newcomer what goes where. Its name makes the reader skip it."""

from collections.abc import Collection

from hybridfjsp.io.tables.sheets.sheet import Cell, Rows

NAME = "# guide"
_PLANNERS_NAMES: dict[Cell, Cell] = {"jobs": "orders", "setups": "changeovers"}
_ROWS: Rows = [
    ["orders", "part, quantity", "An order takes its part's routing, with the times for this many pieces.", None],
    ["routings", "operation", "Its number in the part's routing. Rows with one number are alternatives.", "10"],
    ["routings", "work centre or machine", "A work centre stands for all its machines, here and in every sheet.", None],
    ["routings", "time per piece", "An operation takes its lot time, and this for each piece, after its setup.", "2.5"],
    ["routings", "wait", "Passes after the step, day and night. Without a machine, it is an outside step.", "2 d"],
    ["routings", "needs", "The resources that the step holds from its start to its end.", "Operator x2, Crane"],
    ["operations", None, "A row for each way to run an operation, for jobs that take no part's routing.", None],
    ["operations", "operation", "Its place in the job. Rows with one number are alternatives.", "10"],
    ["operations", "family", "Decides the setups. Empty: the job's family, or else its name.", "steel"],
    ["operations", "speed", "Empty: one speed, or every level of the sheet speeds.", "fast"],
    ["operations", "when closed", "fit: within one shift. pause: goes on in the next. run_on: unattended.", "pause"],
    ["operations", "needs", "The resources that it holds when it runs as in this row.", "Operator x2, Crane"],
    ["machines", "setup needs", "The resources that each of its setups holds.", "Setter"],
    ["resources", "capacity", "How many like people or tools there are at a time, in its shifts.", "2"],
    ["machines", "shifts", "When it is open. Empty: always. Needs the setting start.", "Mon-Fri 06:00-14:00; Sat 8-12"],
    ["machines", "shifts", "For a machine that works only in overtime, or not at all.", "none"],
    [
        "machines",
        "when closed",
        "For operations that name none. Empty: the setting when_closed, or else fit.",
        "run_on",
    ],
    ["calendar", "date", "A holiday. For several days, give the last one under to.", "2027-01-06"],
    ["calendar", "from, to", "Part of a day: two dates with times, or two times beside a date.", "08:00, 12:00"],
    ["calendar", "machine", "A machine, a work centre or a resource. Empty: all.", None],
    ["calendar", "open", "yes: overtime. no or empty: closed. Later rows win.", "yes"],
    ["speeds", "factor", "A level for operations without a speed. Factor 2 halves their time.", "1.25"],
    ["jobs", "release", "When it can begin: a number or, with the setting start, a date.", "2027-01-05 08:30"],
    ["jobs", "due", "When it should be done. A date alone means the end of that day.", "2027-01-08"],
    ["jobs", "family", "For those of its operations that name none.", "brass"],
    ["jobs", "weight", "How many times its lateness counts. Empty: 1.", "3"],
    ["jobs", "priority", "Instead of a weight. 1 is the most urgent, unless the setting most_urgent turns it.", "1"],
    ["jobs", "after", "The orders that go into it; perhaps from or into a given step.", "W1, W2 into 30, W3 op 20"],
    ["transport", None, "Trip times from the place on the left to the place above, or as rows.", None],
    ["maintenance", "latest start", "It starts between earliest and latest start. Empty: fixed downtime.", None],
    ["maintenance", "needs", "The resources that the task holds.", "Crew"],
    [
        "setups",
        "from, to",
        "Two families. An empty from or (first): before a machine's first operation.",
        "brass, steel",
    ],
    ["setups", "machine", "Empty or (all): on every machine.", None],
    ["progress", None, "Once it has a row, it is the whole truth: what it does not list has not started.", None],
    [
        "progress",
        "actual start",
        "Without an end, the step is running. Earlier steps count as done.",
        "2027-01-04 09:15",
    ],
    ["progress", "quantity done, remaining time", "For a running step: either tells how much is left.", "12"],
    ["pins", None, "Fixes the machine, the speed or the start of one operation of an order.", None],
    ["pins", "operation release", "It starts no sooner, as when its material arrives.", "2027-01-06"],
    ["settings", "start", "The date and time at which the plan begins. Plans then show dates.", "2027-01-04 06:00"],
]


def guide_to(sheets: Collection[str]) -> Rows:
    """In the order of the sheets."""
    renamed = _PLANNERS_NAMES if "orders" in sheets else {}
    rows = [[renamed.get(sheet, sheet), *rest] for sheet, *rest in _ROWS]
    return [["sheet", "column", "what to fill in", "example"], *(row for s in sheets for row in rows if row[0] == s)]
