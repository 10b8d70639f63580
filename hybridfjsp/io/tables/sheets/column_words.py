"""The words for the columns that several sheets share."""

from collections.abc import Mapping

Synonyms = Mapping[str, tuple[str, ...]]  # for each field, the best name first


def spellings(text: str) -> tuple[str, ...]:
    return tuple(name.strip().replace(" ", "") for name in text.split(","))


JOB = spellings(
    "job, job id, job no, job number, order, order id, order no, order number, work order, job name, part, part no, "
    "part number, workpiece, product, item, lot, auftrag, 工件, 订单"
)
OPERATION = spellings(
    "operation, operation no, operation number, operation id, op, op no, op id, step, step no, step number, sequence, "
    "seq, sequence no, seq no, task, task id, task no, stage, "
    "position, arbeitsgang, vorgang, 工序"
)
SEQUENCE = spellings("step, step no, step number, sequence, seq, sequence no, seq no, position")
MACHINE = spellings(
    "machine, machine id, machine no, machine number, machine name, work centre, work center, workstation, station, "
    "resource, equipment, machines, eligible machines, work centre id, work center id, resource id, "
    "maschine, arbeitsplatz, 机器, 设备"
)
SPEED = spellings("speed, speed level, level, gear, mode, stufe, 速度")
TIME = spellings(
    "time, duration, processing time, process time, proc time, run time, task runtime, operation time, machining time, "
    "cycle time, dauer, zeit, bearbeitungszeit, 时间, 加工时间"
)
POWER = spellings("power, processing power, machining power, power draw, leistung, 功率")
IDLE_POWER = spellings("idle power, idle, standby power, standby, no load power, p idle, leerlaufleistung, 空载功率")
RELEASE = spellings(
    "release, release time, release date, job release date, ready, ready time, arrival, available from, "
    "earliest start, released"
)
_DUE = spellings("due, due date, due time, job due date, deadline, delivery date, due by, termin, 交货期")
FROM, TO = (
    spellings("from, from machine, from family, source, previous, von"),
    spellings("to, to machine, to family, target, destination, next, nach"),
)
FAMILY = spellings("family, setup family, setup group, product family, part family")
FACTOR = spellings("factor, speed factor, relative speed, speed ratio")
_WEIGHT = spellings(
    "weight, job weight, tardiness weight, lateness weight, priority weight, weighting, gewichtung, 权重"
)
WHEN_CLOSED = spellings("when closed, if closed, at shift end, at end of shift")
SHIFTS = spellings("shifts, shift, working hours, opening hours, calendar, schichten, 班次")
NEEDS = spellings("needs, needed resources, resources needed, required resources, resources required, resource needs")
SETUP_NEEDS = spellings("setup needs, setups need, changeover needs, setup resources, set up by")
# These say so only in a shop with resources, and only if their cells name some.
MAYBE_NEEDS = spellings(
    "need, requires, resource, resources, operator, operators, worker, workers, people, staff, crew, labour, labor, "
    "tool, tools, who, personal, bedarf"
)
MAYBE_SETUP_NEEDS = spellings("setter, setters, setup crew, einrichter")
AFTER = spellings(
    "after orders, after order, after jobs, after job, predecessor orders, predecessor order, predecessor jobs, "
    "predecessor job, sub orders, sub assemblies, component orders"
)
CALENDAR: Synonyms = {
    "date": spellings("date, holiday date, day, datum, 日期"),
    "from": spellings("from, start, begin, from date, date from, start date, start time, first day, von, beginn, 开始"),
    "to": spellings("to, end, until, till, through, to date, date to, end date, end time, last day, bis, ende, 结束"),
    "machine": (*MACHINE, *spellings("who, applies to, work centre or machine, machine or resource")),
    "work_centre": spellings("work centre, work center"),
    "resource": spellings("resource, resource name, resource id"),
    "open": spellings("open, is open, open closed, working, overtime, status, type, kind, offen, geöffnet"),
    "closed": spellings("closed, is closed, geschlossen"),
    "name": spellings(
        "name, holiday, holiday name, description, reason, occasion, event, what, note, comment, bezeichnung, "
        "feiertag, 名称"
    ),
}


def _variants(nouns: str, ends: str = "id, no, nr, num, number, code, name, ref, reference") -> tuple[str, ...]:
    return tuple(noun + end for noun in spellings(nouns) for end in ("", *spellings(ends)))


_PLANNED = spellings("expected, planned, estimated, standard, std, default, target, scheduled")
PRODUCTION_ORDER = _variants("manufacturing order, production order, prod order, shop order, fertigungsauftrag")
_EXPORTED = {
    "job": (
        *PRODUCTION_ORDER,
        *_variants("job, order, work order, works order, sales order, part, product, item"),
        *spellings("mo no, mo number, mo id, wo no, wo number, wo id, auftragsnummer, auftragsnr, aufnr"),
    ),
    "operation": (
        *_variants("operation, oper, op, step, routing step", "id, no, nr, num, number, seq, sequence"),
        *spellings(
            "sequence number, sequence id, operation activity, activity no, activity number, vorgangsnummer, vornr"
        ),
    ),
    "machine": (*_variants("machine, work centre, work center, work ctr, workstation, resource, equipment"), "arbpl"),
    "time": (
        *(word + name for word in _PLANNED for name in TIME),
        *spellings("duration expected, duration planned, time planned, operation duration, vorgabezeit"),
    ),
}
# As ERP systems export them. Such a heading counts only where no column has a plainer one.
SECOND_CHOICE = {name for names in _EXPORTED.values() for name in names}
SECOND_CHOICE -= {*JOB, *OPERATION, *MACHINE, *TIME}
JOB, OPERATION, MACHINE, TIME = (
    tuple(dict.fromkeys((*plain, *exported)))
    for plain, exported in zip((JOB, OPERATION, MACHINE, TIME), _EXPORTED.values(), strict=True)
)

PART = (
    *_variants("part, product, item, article"),
    *spellings("material no, material number, sku, artikel, artikelnummer, teil, teilenummer, materialnummer, 零件"),
)
ORDER = tuple(name for name in JOB if name not in (*PART, "workpiece", "lot", "工件"))
WORK_CENTRE = (*_variants("work centre, work center, work ctr"), *spellings("machine group, maschinengruppe, 工作中心"))
LOT_TIME = spellings("lot time, time per lot, batch time, time per batch, fixed time, total time, loszeit")
PER_PIECE = (
    *(
        f"{time}per{piece}"
        for time in spellings("time, run, run time, cycle time, duration, processing time")
        for piece in spellings("piece, pc, unit, part, item")
    ),
    *spellings("per piece, piece time, unit time, unit run time, stückzeit, zeit je stück, 单件工时"),
)
_QUANTITY = spellings(
    "quantity, qty, order quantity, order qty, pieces, pcs, lot size, batch size, menge, stückzahl, losgröße, 数量"
)
PLACE: Synonyms = {
    "machine": (*MACHINE, *WORK_CENTRE, *spellings("work centre or machine, machine or work centre")),
    "work_centre": WORK_CENTRE,
}
STEP: Synonyms = {
    "operation": OPERATION,
    "id": spellings("shown as"),
    "name": spellings("name, operation name, task name, step name, description, operation description, bezeichnung"),
    "family": FAMILY,
    "predecessor": spellings("predecessor, predecessors, predecessor task id, predecessor id, after"),
    **PLACE,
    "speed": SPEED,
    "time": (*TIME, *LOT_TIME),
    "time_per_piece": PER_PIECE,
    "setup": spellings("setup, setup time, rüstzeit, 准备时间"),
    "wait": spellings(
        "wait, wait time, waiting time, wait after, cooling time, outside time, outside lead time, wartezeit, liegezeit"
    ),
    "power": POWER,
    "idle_power": IDLE_POWER,
    "when_closed": WHEN_CLOSED,
    "needs": NEEDS,
}
TERMS: Synonyms = {
    "part": PART,
    "quantity": _QUANTITY,
    "customer": spellings("customer, customer name, client, kunde, 客户"),
    "release": RELEASE,
    "due": _DUE,
    "weight": _WEIGHT,
    "priority": spellings("priority, prio, order priority, job priority, urgency, priorität, 优先级"),
}
PIN_FIELDS: Synonyms = {
    "pinned_machine": spellings("pinned machine, pin machine, fixed machine, pinned work centre"),
    "pinned_speed": spellings("pinned speed, pin speed, fixed speed"),
    "pinned_start": spellings("pinned start, pin start, fixed start"),
    "own_release": spellings("operation release, step release, material arrives, material date, not before"),
}
