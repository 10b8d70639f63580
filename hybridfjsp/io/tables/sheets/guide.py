"""The last sheet of a shop's workbook, which tells a newcomer what goes where. Its name makes the reader skip it."""

from hybridfjsp.io.tables.sheets.sheet import Rows

NAME = "# guide"
GUIDE: Rows = [
    ["sheet", "column", "what to fill in", "example"],
    ["operations", None, "A row for each way to run an operation. Only this sheet is required.", None],
    ["operations", "operation", "Its place in the job. Rows with one number are alternatives.", "10"],
    ["operations", "family", "Decides the setups. Empty: the job's family, or else its name.", "steel"],
    ["operations", "speed", "Empty: one speed, or every level of the sheet speeds.", "fast"],
    ["operations", "when closed", "fit: within one shift. pause: goes on in the next. run_on: unattended.", "pause"],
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
    ["calendar", "machine", "Empty: every machine.", None],
    ["calendar", "open", "yes: overtime. no or empty: closed. Later rows win.", "yes"],
    ["speeds", "factor", "A level for operations without a speed. Factor 2 halves their time.", "1.25"],
    ["jobs", "release", "When it can begin: a number or, with the setting start, a date.", "2027-01-05 08:30"],
    ["jobs", "due", "When it should be done. A date alone means the end of that day.", "2027-01-08"],
    ["jobs", "family", "For those of its operations that name none.", "brass"],
    ["jobs", "weight", "How many times its lateness counts. Empty: 1.", "3"],
    ["transport", None, "Trip times from the place on the left to the place above, or as rows.", None],
    ["maintenance", "latest start", "It starts between earliest and latest start. Empty: fixed downtime.", None],
    [
        "setups",
        "from, to",
        "Two families. An empty from or (first): before a machine's first operation.",
        "brass, steel",
    ],
    ["setups", "machine", "Empty or (all): on every machine.", None],
    ["settings", "start", "The date and time at which the plan begins. Plans then show dates.", "2027-01-04 06:00"],
]
