"""The critical path in words: what each stretch waits for, and what the whole is made of."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from hybridfjsp.checking.phrases import closed_time, how_long, when
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.validation.graph.arcs import Node
from hybridfjsp.validation.graph.critical import CriticalPath, Step

_MOST_BLOCKS = 16
_MOST_NAMED = 4
_MOMENTS = ("release", "window", "material", "pin")


def worked(step: Step, instance: Instance) -> float:
    """Maintenance counts only while its machine is open. What has started was not planned, and does not count."""
    if step.waits_for == "past":
        return 0
    if step.kind != "maintenance":
        return step.duration
    return step.duration - closed_time(instance, step.machine, step.head, step.head + step.duration)


def standstill(step: Step, instance: Instance) -> float:
    """The part of the chain in which nothing gets on, because the machine is closed, down, or about to close."""
    if step.waits_for == "past":
        return 0
    return round(step.delay + step.pause + step.duration - worked(step, instance), 4)


def setup_of(step: Step) -> float:
    return step.lag if step.waits_for in ("machine", "resource") else 0


def settled(path: CriticalPath, now: float) -> float:
    """The beginning of the chain, which lies before now or belongs to work that had started by then."""
    first = path.steps[0]
    if first.waits_for == "vehicle":  # it comes from a trip that is past
        return first.lag - first.trip
    if first.waits_for in _MOMENTS:
        return min(now, first.lag - first.trip)
    return first.end if first.waits_for == "past" else first.lag if first.waits_for == "now" else 0


def tell_path(path: CriticalPath, instance: Instance, now: float) -> list[str]:
    before = {step.node: earlier for earlier, step in pairwise(path)}
    lines = [" ".join([_tell_block(block, instance), *_tell_links(block, before)]) for block in path.blocks]
    if len(lines) > _MOST_BLOCKS:
        half = _MOST_BLOCKS // 2
        lines[half : 1 - half] = [f"... {len(lines) - _MOST_BLOCKS + 1} more stretches ..."]
    if path.last_wait:
        last = path.steps[-1]
        until = when(instance, last.end + path.last_wait)
        lines.append(f"After {last.label}, the workpiece cools or is at an outside step until {until}.")
    parts = _parts(path, instance, now).items()
    listed = ", ".join(f"{name} {how_long(instance, round(time, 4))}" for name, time in parts if round(time, 4) > 0)
    lines.append(f"This chain takes {how_long(instance, path.length)}{f': {listed}' if listed else ''}.")
    if path.length < path.makespan:
        end = when(instance, path.length)
        lines.append(f"Work starts later than it could: in the same order, all could end at {end}.")
    return lines


def _parts(path: CriticalPath, instance: Instance, now: float) -> dict[str, float]:
    def waiting(*causes: str) -> float:
        past = settled(path, now) if path.steps[0].waits_for in causes else 0
        return sum(step.lag - step.trip for step in path if step.waits_for in causes) - past

    def doing(kind: str) -> float:
        return sum(worked(step, instance) for step in path if step.kind == kind)

    return {
        "the past and work under way": settled(path, now),
        "processing": doing("operation"),
        "transport": sum(step.trip for step in path if step.waits_for != "vehicle") + doing("trip"),
        "empty drives": _empty_drives(path.steps),
        "setups": sum(map(setup_of, path)),
        "cooling and outside steps": waiting("job", "feeder") + path.last_wait,
        "maintenance": doing("maintenance"),
        "waiting for open time": sum(standstill(step, instance) for step in path),
        "waiting to begin": waiting("release", "window"),
        "waiting for material": waiting("material"),
        "waiting for a pinned start": waiting("pin"),
    }


def _empty_drives(steps: Sequence[Step]) -> float:
    return sum(step.trip for step in steps if step.waits_for == "vehicle")


def _tell_links(block: Sequence[Step], before: Mapping[Node, Step]) -> Iterator[str]:
    """What the stretch waits for beyond its own jobs and machine."""
    for step in [step for step in block if step.waits_for in ("feeder", "resource", "vehicle")][:_MOST_NAMED]:
        if (earlier := before.get(step.node)) is None:
            continue
        who = step.leads_to or step.label
        if step.waits_for == "feeder":
            yield f"{who} waits for {earlier.label}, which goes into it."
        elif step.waits_for == "vehicle":
            yield f"{who} waits for {step.machine} (busy with the trip for {earlier.leads_to})."
        else:
            who = f"The setup for {who}" if step.lag else f"The {who}" if step.kind == "maintenance" else who
            yield f"{who} waits for {step.pool} (busy with {_work(earlier)} on {earlier.machine})."


def _work(step: Step) -> str:
    return f"the setup for {step.label}" if step.kind == "setup" else step.label


def _tell_block(block: Sequence[Step], instance: Instance) -> str:
    first, last = block[0], block[-1]
    names = [_named(step, instance) for step in block]
    if len(names) > _MOST_NAMED:
        names[2:-1] = [f"{len(names) - 3} more"]
    is_only_setup = first.kind == "setup"
    setups = 0 if is_only_setup and first is last else sum(map(setup_of, block))
    work = ", then ".join(names) + (f", with {how_long(instance, setups)} of setup" if setups else "")
    span = f"{when(instance, round(first.start - setup_of(first) * is_only_setup, 4))} to {when(instance, last.end)}"
    if first.kind == "trip":
        empty = f", with {how_long(instance, _empty_drives(block))} of empty driving" if _empty_drives(block) else ""
        return f"{span}: {_tell_wait(first, instance)}{first.machine} makes {work}{empty}."
    return f"{span}: {_tell_wait(first, instance)}{first.machine} does {work}.{_tell_stops(block, instance)}"


def _named(step: Step, instance: Instance) -> str:
    if step.waits_for == "past":
        return f"{step.label} (already started)"
    if step.waits_for == "pin":
        return f"{_work(step)} (it is pinned to {when(instance, step.lag)})"
    if step.waits_for == "material":
        return f"{_work(step)} (it waits for material until {when(instance, step.lag)})"
    if step.waits_for in ("job", "feeder") and step.lag > step.trip:
        until = when(instance, round(step.head - step.delay - step.trip, 4))
        return f"{_work(step)} (its workpiece first cools or is at an outside step until {until})"
    return _work(step)


def _tell_stops(block: Sequence[Step], instance: Instance) -> str:
    machine = block[0].machine
    unbroken = (step for step in block if step.kind == "operation" and step.waits_for != "past" and not step.pause)
    stops = {
        "waits {} for open time": sum(step.delay for step in block),
        "pauses for {}": sum(step.pause for step in block),
        "runs on unattended for {}": sum(closed_time(instance, machine, s.head, s.head + s.duration) for s in unbroken),
    }
    if not (told := [words.format(how_long(instance, time)) for words, time in stops.items() if time]):
        return ""
    begin, end = block[0].head - block[0].delay, block[-1].head + block[-1].duration + block[-1].pause
    holidays = dict.fromkeys(
        period.name or "a holiday"
        for period in instance.calendar
        if not period.open
        and period.who in (None, machine)
        and closed_time(instance, machine, max(begin, period.start), min(end, period.end)) > 0
    )
    over = f", over {', '.join(list(holidays)[:_MOST_NAMED])}" if holidays else ""
    return f" The work {' and '.join(told)}{over}."


def _tell_wait(step: Step, instance: Instance) -> str:
    if step.waits_for == "window":
        return f"once the window opens at {when(instance, step.lag)}, " if step.lag else ""
    if step.waits_for == "now":
        return "from now on, "
    if step.waits_for == "vehicle":
        return ""
    release = step.lag - step.trip if step.waits_for == "release" else 0
    waits = [f"the release at {when(instance, release)}"] if release else []
    waits += [f"a trip of {how_long(instance, step.trip)}"] if step.trip else []
    return f"after {' and '.join(waits)}, " if waits else ""
