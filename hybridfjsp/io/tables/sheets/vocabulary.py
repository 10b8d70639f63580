"""The names that people give to sheets, columns and units."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from hybridfjsp.io.tables.sheets import column_words as words
from hybridfjsp.io.tables.sheets.column_words import Synonyms, spellings

CALENDARS = ("holidays", "calendar", "overtime")  # where they disagree, the later one wins
COLUMNS: Mapping[str, Synonyms] = {
    "operations": {"job": words.JOB, **words.STEP, **words.TERMS, **words.PIN_FIELDS, "after": words.AFTER},
    "routings": {
        "job": words.PART,
        **words.STEP,
        "time": (*words.STEP["time"], "run"),
        "wait": (*words.STEP["wait"], "outside"),
    },
    "pins": {
        "job": words.JOB,
        "part": words.PART,
        "operation": words.OPERATION,
        "pinned_machine": (*words.PIN_FIELDS["pinned_machine"], *words.PLACE["machine"]),
        "pinned_speed": (*words.PIN_FIELDS["pinned_speed"], *words.SPEED),
        "pinned_start": (*words.PIN_FIELDS["pinned_start"], *spellings("start, start time")),
        "own_release": (*words.PIN_FIELDS["own_release"], *words.RELEASE),
    },
    "progress": {
        "job": words.JOB,
        "part": words.PART,
        "operation": words.OPERATION,
        **words.PLACE,
        "start": spellings("actual start, actual start time, actual start date, started, started at, start, ist start"),
        "end": spellings(
            "actual end, actual end time, actual end date, actual finish, finished, finished at, ended, completed, "
            "end, finish, ist ende"
        ),
        "quantity_done": spellings(
            "quantity done, qty done, pieces done, done quantity, done qty, quantity completed, qty completed, "
            "completed quantity, good quantity, good qty, gutmenge"
        ),
        "remaining_time": spellings("remaining time, time remaining, remaining, time left, restzeit"),
    },
    "power": {"job": words.JOB, "operation": words.OPERATION, "speed": words.SPEED},
    "machines": {
        "machine": (*words.MACHINE, "name", "id", *words.WORK_CENTRE),
        "work_centre": words.WORK_CENTRE,
        "count": spellings("count, number of machines, no of machines, machine count, capacity, anzahl, kapazität"),
        "family": (*words.FAMILY, *spellings("current family, set up for")),
        "idle_power": words.IDLE_POWER,
        "shifts": words.SHIFTS,
        "setup_needs": words.SETUP_NEEDS,
        "when_closed": words.WHEN_CLOSED,
        "speed": words.SPEED,
        "factor": words.FACTOR,
        "power": words.POWER,
    },
    "speeds": {"machine": words.MACHINE, "speed": words.SPEED, "factor": words.FACTOR, "power": words.POWER},
    "jobs": {
        "job": (*words.JOB, "name", "id"),
        **words.TERMS,
        "family": words.FAMILY,
        "after": (*spellings("after, predecessor, predecessors, depends on, waits for, vorgänger"), *words.AFTER),
    },
    "resources": {
        "resource": spellings(
            "resource, resource name, resource id, resources, pool, name, role, skill, crew, team, operator, tool, id, "
            "ressource, 资源"
        ),
        "capacity": spellings(
            "capacity, count, units, number, quantity, qty, headcount, people, size, available, how many, anzahl, "
            "kapazität, 数量"
        ),
        "shifts": words.SHIFTS,
    },
    **dict.fromkeys(CALENDARS, words.CALENDAR),
    "transport": {
        "from": words.FROM,
        "to": words.TO,
        "time": (*spellings("transport time, travel time, trip time"), *words.TIME),
    },
    "maintenance": {
        **words.PLACE,
        "name": spellings("name, what, task, task name, description, reason, bezeichnung, 名称"),
        "earliest_start": spellings(
            "earliest start, earliest, earliest start time, window start, not before, start, from, begin, "
            "start time, start date"
        ),
        "latest_start": spellings("latest start, latest start time, start by"),
        "latest_end": spellings(
            "latest end, latest end time, latest finish, finish by, done by, deadline, end, until, end time, end date"
        ),
        "unclear_end": spellings("latest, window end, to"),
        "duration": spellings("duration, time, length, maintenance time, dauer"),
        "needs": words.NEEDS,
        "power": words.POWER,
    },
    "setups": {
        **words.PLACE,
        "from": words.FROM,
        "to": words.TO,
        "time": (*spellings("setup time, setup, changeover time"), *words.TIME),
    },
    "dispatch": {
        "machine": words.MACHINE,
        "job": words.JOB,
        "operation": tuple(name for name in words.OPERATION if name != "task"),
        "task": spellings("task, maintenance, maintenance task"),
        "name": spellings("name, operation name, description"),
        "speed": words.SPEED,
        "start": spellings("start, start time, begin, starts"),
        "end": spellings("end, end time, finish, finish time, completion, ends"),
    },
}
SHEETS: Synonyms = {
    "operations": spellings(
        "operations, operation, ops, routing, routings, routes, tasks, steps, processing times, processing time, "
        "process times, times, arbeitsplan, arbeitspläne, 工序"
    ),
    "power": spellings("power, powers, processing power, production power"),
    "machines": spellings("machines, machine, work centres, work centers, equipment, stations, maschinen, 机器, 设备"),
    "resources": spellings("resources"),
    "speeds": spellings("speeds, speed, speed levels, levels"),
    "jobs": spellings(
        "jobs, job, orders, order book, open orders, production orders, work orders, parts, aufträge, 工件"
    ),
    "transport": spellings(
        "transport, transports, transport times, transport time, transportation, transportation times, travel, "
        "travel times, handling, 运输"
    ),
    "maintenance": spellings("maintenance, preventive maintenance, maintenance windows, pm, downtime, wartung, 维护"),
    "setups": spellings("setups, setup, setup times, changeovers, changeover times, rüstzeiten"),
    "holidays": spellings(
        "holidays, holiday, public holidays, bank holidays, company holidays, holiday list, holiday calendar, "
        "closures, closed days, days off, non working days, shutdowns, feiertage, betriebsferien, 节假日"
    ),
    "calendar": spellings(
        "calendar, shop calendar, factory calendar, calendar exceptions, kalender, werkskalender, 日历"
    ),
    "overtime": spellings("overtime, extra shifts, extra hours, überstunden, sonderschichten, 加班"),
    "pins": spellings("pins, pin, pinned, pinned operations, fixierungen"),
    "progress": spellings("progress, actuals, bookings, confirmations, rückmeldungen, fortschritt, 进度"),
    "settings": spellings("settings, setting, parameters, config, configuration, options, einstellungen"),
}
ROUTINGS = spellings("routing, routings, routes, arbeitsplan, arbeitspläne")
POOLS = spellings(  # sheets that hold the resources, in a shop where some work needs any
    "resource, people, staff, operators, workers, crews, labour, labor, pools, tools, personal, ressourcen, 资源"
)
OUTSIDE = spellings("outside, external, subcontract, subcontractor, supplier, vendor, outsourced, extern, fremd")
TOTALS = spellings("total, totals, grand total, sum, summe, 合计")
NOT_MACHINES = spellings(
    "note, notes, comment, comments, remark, remarks, quantity, qty, priority, weight, customer, total, sum, min, max, "
    "mean, average, cost, id, no, index, row, date, batch, batch size, lot size, pieces, amount, price, setup time, "
    "material, menge"
)
ALL_MACHINES = ("", *spellings("all, any, all machines, alle"))
YES, NO = spellings("yes, y, true, 1, x, ja, wahr, 是"), spellings("no, n, false, 0, nein, falsch, 否")
OPEN = spellings("open, overtime, extra shift, working, work, offen")
CLOSED = spellings("closed, holiday, public holiday, bank holiday, shutdown, off, non working, geschlossen, feiertag")
MASSES = spellings("kg, kgs, g, t, ton, tons, tonnes, lb, lbs, oz")

# In the name of a column or a sheet that is not used, one of these tells that the plan would be another with it.
BEARS_ON_PLAN = re.compile(
    "quantit|qty|pieces|pcs|batch|lotsize|menge|stück|数量|setup|changeover|rüst|teardown|prio|urgen|capacit|kapazit|"
    "parallel|efficien|perpiece|perunit|time(?!stamp)|duration|dauer|zeit|时间|wait|queue|lag$|delay|overlap|cooling|"
    "due|deadline|termin|requir|needdate|release|earliest|latest|predecessor|successor|preced|depend|operator|worker|tool|fixture|"
    "shift|calendar|holiday|availab|maint|transport|travel|power|energy|speed|alternat|status|progress|scrap|yield|"
    "^needs?$|crew|setter|resource|parent|assembl"
)

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
WATTS = {"W": 1, "kW": 1000, "MW": 10**6}
_UNITS = {
    **dict.fromkeys(spellings("s, sec, secs, second, seconds, sek, 秒"), "s"),
    **dict.fromkeys(spellings("min, mins, minute, minutes, minuten, 分钟"), "min"),
    **dict.fromkeys(spellings("h, hr, hrs, hour, hours, std, stunden, 小时"), "h"),
    **dict.fromkeys(spellings("d, day, days, tage"), "d"),
    **dict.fromkeys(spellings("w, watt, watts"), "W"),
    **dict.fromkeys(spellings("kw, kilowatt, kilowatts"), "kW"),
    "mw": "MW",
}
_KNOWN_HEADINGS = {
    name for kind in COLUMNS.keys() - {"resources"} for names in COLUMNS[kind].values() for name in names
}
_KNOWN_HEADINGS |= {"basepower", "transportpower", "emptypower"}
_CLOCK_LAYOUT = re.compile(r"(?:(h+)|m+|min):(?:mm|min|ss|sec)(?::ss)?")
_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
_RATE = re.compile(  # as in "Run (min/pc)" and "Minutes per piece"
    r"(.*?)[\s(\[_]*\b([^\W\d]+)\.?\s*(?:/|\bper\b|\bje\b)\s*(?:(pcs?|piece|unit|part|item|ea|each|stk|stück)|lot|batch)"
    r"\.?[)\]]?",
    re.IGNORECASE,
)
_TRAILING = re.compile(r"(.+?)(?:\s+in\s+|[\s_/,]+)([^\s_/,]+)")


class Heading(NamedTuple):
    """`label` is the heading without its unit; `unit` is as typed, and may be one that we do not know."""

    key: str
    label: str
    unit: str | None


def key_of(text: str) -> str:
    return "".join(filter(str.isalnum, normalize("NFKC", text).casefold()))


def unit_named(text: str | None) -> str | None:
    return _UNITS.get(key_of(text or ""))


def clock_named(text: str | None) -> str | None:
    """ "h:mm" or "m:ss", for a unit such as hh:mm:ss or mm:ss."""
    match = _CLOCK_LAYOUT.fullmatch((text or "").lower().replace(" ", ""))
    return match and ("h:mm" if match[1] else "m:ss")


def _is_unit(text: str) -> bool:
    return bool(unit_named(text) or clock_named(text))


@lru_cache(4096)
def parse_heading(text: str) -> Heading:
    plain = normalize("NFKC", text[:200]).strip().rstrip("*: ")
    if (match := _RATE.fullmatch(plain)) and unit_named(match[2]):
        if key_of(match[1]) in ("", "run", "cycle", *words.TIME, *words.PER_PIECE):
            return Heading("timeperpiece" if match[3] else "lottime", text, match[2])
        if not match[3]:
            return Heading(key_of(match[1]), match[1], match[2])
    if (match := _BRACKETED.fullmatch(plain)) and (_is_unit(match[2]) or key_of(match[1]) in _KNOWN_HEADINGS):
        return Heading(key_of(match[1]), match[1], match[2].strip().removeprefix("in "))
    if (match := _TRAILING.fullmatch(plain)) and _is_unit(match[2]) and key_of(match[1]) in _KNOWN_HEADINGS:
        return Heading(key_of(match[1]), match[1], match[2])
    if key_of(plain) in ("minutes", "hours", "seconds"):
        return Heading("time", text, plain)
    return Heading(key_of(plain), text, None)


def is_known_heading(text: str) -> bool:
    return parse_heading(text).key in _KNOWN_HEADINGS
