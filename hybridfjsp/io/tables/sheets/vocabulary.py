"""The names that people give to sheets, columns and units."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

Synonyms = Mapping[str, tuple[str, ...]]  # for each field, the best name first


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip().replace(" ", "") for name in text.split(","))


_JOB = _names(
    "job, job id, job no, job number, order, order id, order no, order number, work order, job name, part, part no, "
    "part number, workpiece, product, item, lot, auftrag, 工件, 订单"
)
_OPERATION = _names(
    "operation, operation no, operation number, operation id, op, op no, op id, step, step no, step number, sequence, "
    "seq, sequence no, seq no, task, task id, task no, stage, "
    "position, arbeitsgang, vorgang, 工序"
)
SEQUENCE = _names("step, step no, step number, sequence, seq, sequence no, seq no, position")
_MACHINE = _names(
    "machine, machine id, machine no, machine number, machine name, work centre, work center, workstation, station, "
    "resource, equipment, machines, eligible machines, work centre id, work center id, resource id, "
    "maschine, arbeitsplatz, 机器, 设备"
)
_SPEED = _names("speed, speed level, level, gear, mode, stufe, 速度")
_TIME = _names(
    "time, duration, processing time, process time, proc time, run time, task runtime, operation time, machining time, "
    "cycle time, dauer, zeit, bearbeitungszeit, 时间, 加工时间"
)
_POWER = _names("power, processing power, machining power, power draw, leistung, 功率")
_IDLE_POWER = _names("idle power, idle, standby power, standby, no load power, p idle, leerlaufleistung, 空载功率")
_RELEASE = _names(
    "release, release time, release date, job release date, ready, ready time, arrival, available from, "
    "earliest start, released"
)
_DUE = _names("due, due date, due time, job due date, deadline, delivery date, due by, termin, 交货期")
_FROM, _TO = (
    _names("from, from machine, from family, source, previous, von"),
    _names("to, to machine, to family, target, destination, next, nach"),
)
_FAMILY = _names("family, setup family, setup group, product family, part family")
_FACTOR = _names("factor, speed factor, relative speed, speed ratio")
_WEIGHT = _names("weight, job weight, tardiness weight, lateness weight, priority weight, weighting, gewichtung, 权重")
_WHEN_CLOSED = _names("when closed, if closed, at shift end, at end of shift")
_CALENDAR: Synonyms = {
    "date": _names("date, holiday date, day, datum, 日期"),
    "from": _names("from, start, begin, from date, date from, start date, start time, first day, von, beginn, 开始"),
    "to": _names("to, end, until, till, through, to date, date to, end date, end time, last day, bis, ende, 结束"),
    "machine": (*_MACHINE, *_names("who, applies to, work centre or machine")),
    "work_centre": _names("work centre, work center"),
    "open": _names("open, is open, open closed, working, overtime, status, type, kind, offen, geöffnet"),
    "closed": _names("closed, is closed, geschlossen"),
    "name": _names(
        "name, holiday, holiday name, description, reason, occasion, event, what, note, comment, bezeichnung, "
        "feiertag, 名称"
    ),
}
CALENDARS = ("holidays", "calendar", "overtime")  # where they disagree, the later one wins


def _variants(nouns: str, ends: str = "id, no, nr, num, number, code, name, ref, reference") -> tuple[str, ...]:
    return tuple(noun + end for noun in _names(nouns) for end in ("", *_names(ends)))


_PLANNED = _names("expected, planned, estimated, standard, std, default, target, scheduled")
PRODUCTION_ORDER = _variants("manufacturing order, production order, prod order, shop order, fertigungsauftrag")
_EXPORTED = {
    "job": (
        *PRODUCTION_ORDER,
        *_variants("job, order, work order, works order, sales order, part, product, item"),
        *_names("mo no, mo number, mo id, wo no, wo number, wo id, auftragsnummer, auftragsnr, aufnr"),
    ),
    "operation": (
        *_variants("operation, oper, op, step, routing step", "id, no, nr, num, number, seq, sequence"),
        *_names(
            "sequence number, sequence id, operation activity, activity no, activity number, vorgangsnummer, vornr"
        ),
    ),
    "machine": (*_variants("machine, work centre, work center, work ctr, workstation, resource, equipment"), "arbpl"),
    "time": (
        *(word + name for word in _PLANNED for name in _TIME),
        *_names("duration expected, duration planned, time planned, operation duration, vorgabezeit"),
    ),
}
# As ERP systems export them. Such a heading counts only where no column has a plainer one.
SECOND_CHOICE = {name for names in _EXPORTED.values() for name in names}
SECOND_CHOICE -= {*_JOB, *_OPERATION, *_MACHINE, *_TIME}
_JOB, _OPERATION, _MACHINE, _TIME = (
    tuple(dict.fromkeys((*plain, *exported)))
    for plain, exported in zip((_JOB, _OPERATION, _MACHINE, _TIME), _EXPORTED.values(), strict=True)
)

PART = (
    *_variants("part, product, item, article"),
    *_names("material no, material number, sku, artikel, artikelnummer, teil, teilenummer, materialnummer, 零件"),
)
ORDER = tuple(name for name in _JOB if name not in (*PART, "workpiece", "lot", "工件"))
WORK_CENTRE = (*_variants("work centre, work center, work ctr"), *_names("machine group, maschinengruppe, 工作中心"))
LOT_TIME = _names("lot time, time per lot, batch time, time per batch, fixed time, total time, loszeit")
_PER_PIECE = (
    *(
        f"{time}per{piece}"
        for time in _names("time, run, run time, cycle time, duration, processing time")
        for piece in _names("piece, pc, unit, part, item")
    ),
    *_names("per piece, piece time, unit time, unit run time, stückzeit, zeit je stück, 单件工时"),
)
_QUANTITY = _names(
    "quantity, qty, order quantity, order qty, pieces, pcs, lot size, batch size, menge, stückzahl, losgröße, 数量"
)
_PLACE: Synonyms = {
    "machine": (*_MACHINE, *WORK_CENTRE, *_names("work centre or machine, machine or work centre")),
    "work_centre": WORK_CENTRE,
}
_STEP: Synonyms = {
    "operation": _OPERATION,
    "id": _names("shown as"),
    "name": _names("name, operation name, task name, step name, description, operation description, bezeichnung"),
    "family": _FAMILY,
    "predecessor": _names("predecessor, predecessors, predecessor task id, predecessor id, after"),
    **_PLACE,
    "speed": _SPEED,
    "time": (*_TIME, *LOT_TIME),
    "time_per_piece": _PER_PIECE,
    "setup": _names("setup, setup time, rüstzeit, 准备时间"),
    "wait": _names(
        "wait, wait time, waiting time, wait after, cooling time, outside time, outside lead time, wartezeit, liegezeit"
    ),
    "power": _POWER,
    "idle_power": _IDLE_POWER,
    "when_closed": _WHEN_CLOSED,
}
_TERMS: Synonyms = {
    "part": PART,
    "quantity": _QUANTITY,
    "customer": _names("customer, customer name, client, kunde, 客户"),
    "release": _RELEASE,
    "due": _DUE,
    "weight": _WEIGHT,
    "priority": _names("priority, prio, order priority, job priority, urgency, priorität, 优先级"),
}
PIN_FIELDS: Synonyms = {
    "pinned_machine": _names("pinned machine, pin machine, fixed machine, pinned work centre"),
    "pinned_speed": _names("pinned speed, pin speed, fixed speed"),
    "pinned_start": _names("pinned start, pin start, fixed start"),
    "own_release": _names("operation release, step release, material arrives, material date, not before"),
}

COLUMNS: Mapping[str, Synonyms] = {
    "operations": {"job": _JOB, **_STEP, **_TERMS, **PIN_FIELDS},
    "routings": {"job": PART, **_STEP, "time": (*_STEP["time"], "run"), "wait": (*_STEP["wait"], "outside")},
    "pins": {
        "job": _JOB,
        "part": PART,
        "operation": _OPERATION,
        "pinned_machine": (*PIN_FIELDS["pinned_machine"], *_PLACE["machine"]),
        "pinned_speed": (*PIN_FIELDS["pinned_speed"], *_SPEED),
        "pinned_start": (*PIN_FIELDS["pinned_start"], *_names("start, start time")),
        "own_release": (*PIN_FIELDS["own_release"], *_RELEASE),
    },
    "progress": {
        "job": _JOB,
        "part": PART,
        "operation": _OPERATION,
        **_PLACE,
        "start": _names("actual start, actual start time, actual start date, started, started at, start, ist start"),
        "end": _names(
            "actual end, actual end time, actual end date, actual finish, finished, finished at, ended, completed, "
            "end, finish, ist ende"
        ),
        "quantity_done": _names(
            "quantity done, qty done, pieces done, done quantity, done qty, quantity completed, qty completed, "
            "completed quantity, good quantity, good qty, gutmenge"
        ),
        "remaining_time": _names("remaining time, time remaining, remaining, time left, restzeit"),
    },
    "power": {"job": _JOB, "operation": _OPERATION, "speed": _SPEED},
    "machines": {
        "machine": (*_MACHINE, "name", "id", *WORK_CENTRE),
        "work_centre": WORK_CENTRE,
        "count": _names("count, number of machines, no of machines, machine count, capacity, anzahl, kapazität"),
        "family": (*_FAMILY, *_names("current family, set up for")),
        "idle_power": _IDLE_POWER,
        "shifts": _names("shifts, shift, working hours, opening hours, calendar, schichten, 班次"),
        "when_closed": _WHEN_CLOSED,
        "speed": _SPEED,
        "factor": _FACTOR,
        "power": _POWER,
    },
    "speeds": {"machine": _MACHINE, "speed": _SPEED, "factor": _FACTOR, "power": _POWER},
    "jobs": {"job": (*_JOB, "name", "id"), **_TERMS, "family": _FAMILY},
    **dict.fromkeys(CALENDARS, _CALENDAR),
    "transport": {"from": _FROM, "to": _TO, "time": (*_names("transport time, travel time, trip time"), *_TIME)},
    "maintenance": {
        **_PLACE,
        "name": _names("name, what, task, task name, description, reason, bezeichnung, 名称"),
        "earliest_start": _names(
            "earliest start, earliest, earliest start time, window start, not before, start, from, begin, "
            "start time, start date"
        ),
        "latest_start": _names("latest start, latest start time, start by"),
        "latest_end": _names(
            "latest end, latest end time, latest finish, finish by, done by, deadline, end, until, end time, end date"
        ),
        "unclear_end": _names("latest, window end, to"),
        "duration": _names("duration, time, length, maintenance time, dauer"),
        "power": _POWER,
    },
    "setups": {
        **_PLACE,
        "from": _FROM,
        "to": _TO,
        "time": (*_names("setup time, setup, changeover time"), *_TIME),
    },
    "dispatch": {
        "machine": _MACHINE,
        "job": _JOB,
        "operation": tuple(name for name in _OPERATION if name != "task"),
        "task": _names("task, maintenance, maintenance task"),
        "name": _names("name, operation name, description"),
        "speed": _SPEED,
        "start": _names("start, start time, begin, starts"),
        "end": _names("end, end time, finish, finish time, completion, ends"),
    },
}
SHEETS: Synonyms = {
    "operations": _names(
        "operations, operation, ops, routing, routings, routes, tasks, steps, processing times, processing time, "
        "process times, times, arbeitsplan, arbeitspläne, 工序"
    ),
    "power": _names("power, powers, processing power, production power"),
    "machines": _names(
        "machines, machine, work centres, work centers, resources, equipment, stations, maschinen, 机器, 设备"
    ),
    "speeds": _names("speeds, speed, speed levels, levels"),
    "jobs": _names("jobs, job, orders, order book, open orders, production orders, work orders, parts, aufträge, 工件"),
    "transport": _names(
        "transport, transports, transport times, transport time, transportation, transportation times, travel, "
        "travel times, handling, 运输"
    ),
    "maintenance": _names("maintenance, preventive maintenance, maintenance windows, pm, downtime, wartung, 维护"),
    "setups": _names("setups, setup, setup times, changeovers, changeover times, rüstzeiten"),
    "holidays": _names(
        "holidays, holiday, public holidays, bank holidays, company holidays, holiday list, holiday calendar, "
        "closures, closed days, days off, non working days, shutdowns, feiertage, betriebsferien, 节假日"
    ),
    "calendar": _names("calendar, shop calendar, factory calendar, calendar exceptions, kalender, werkskalender, 日历"),
    "overtime": _names("overtime, extra shifts, extra hours, überstunden, sonderschichten, 加班"),
    "pins": _names("pins, pin, pinned, pinned operations, fixierungen"),
    "progress": _names("progress, actuals, bookings, confirmations, rückmeldungen, fortschritt, 进度"),
    "settings": _names("settings, setting, parameters, config, configuration, options, einstellungen"),
}
ROUTINGS = _names("routing, routings, routes, arbeitsplan, arbeitspläne")
OUTSIDE = _names("outside, external, subcontract, subcontractor, supplier, vendor, outsourced, extern, fremd")
TOTALS = _names("total, totals, grand total, sum, summe, 合计")
NOT_MACHINES = _names(
    "note, notes, comment, comments, remark, remarks, quantity, qty, priority, weight, customer, total, sum, min, max, "
    "mean, average, cost, id, no, index, row, date, batch, batch size, lot size, pieces, amount, price, setup time, "
    "material, menge"
)
ALL_MACHINES = ("", *_names("all, any, all machines, alle"))
YES, NO = _names("yes, y, true, 1, x, ja, wahr, 是"), _names("no, n, false, 0, nein, falsch, 否")
OPEN = _names("open, overtime, extra shift, working, work, offen")
CLOSED = _names("closed, holiday, public holiday, bank holiday, shutdown, off, non working, geschlossen, feiertag")
MASSES = _names("kg, kgs, g, t, ton, tons, tonnes, lb, lbs, oz")

# In the name of a column or a sheet that is not used, one of these tells that the plan would be another with it.
BEARS_ON_PLAN = re.compile(
    "quantit|qty|pieces|pcs|batch|lotsize|menge|stück|数量|setup|changeover|rüst|teardown|prio|urgen|capacit|kapazit|"
    "parallel|efficien|perpiece|perunit|time(?!stamp)|duration|dauer|zeit|时间|wait|queue|lag$|delay|overlap|cooling|"
    "due|deadline|termin|requir|needdate|release|earliest|latest|predecessor|successor|preced|depend|operator|worker|tool|fixture|"
    "shift|calendar|holiday|availab|maint|transport|travel|power|energy|speed|alternat|status|progress|scrap|yield"
)

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
WATTS = {"W": 1, "kW": 1000, "MW": 10**6}
_UNITS = {
    **dict.fromkeys(_names("s, sec, secs, second, seconds, sek, 秒"), "s"),
    **dict.fromkeys(_names("min, mins, minute, minutes, minuten, 分钟"), "min"),
    **dict.fromkeys(_names("h, hr, hrs, hour, hours, std, stunden, 小时"), "h"),
    **dict.fromkeys(_names("d, day, days, tage"), "d"),
    **dict.fromkeys(_names("w, watt, watts"), "W"),
    **dict.fromkeys(_names("kw, kilowatt, kilowatts"), "kW"),
    "mw": "MW",
}
_KNOWN_HEADINGS = {name for fields in COLUMNS.values() for names in fields.values() for name in names}
_KNOWN_HEADINGS |= {"basepower", "transportpower"}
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
        if key_of(match[1]) in ("", "run", "cycle", *_TIME, *_PER_PIECE):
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
