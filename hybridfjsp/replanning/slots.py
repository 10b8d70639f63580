"""What the plan in force has yet to start, in the names and on the clock of the shop as it is now."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from hybridfjsp.models.shop.schedule import Label, Schedule
from hybridfjsp.models.shop.senders import Senders, depths
from hybridfjsp.solving.earlier_plan import EarlierPlan
from hybridfjsp.validation.rules.layout import Layout, Ride, Run


class Slot(NamedTuple):
    """Where and when an operation is wanted, and when its setup was to begin. Slots and errands sort by their turn."""

    start: int
    end: int
    depth: float
    label: Label
    machine: str
    speed: str
    begin: int


class Errand(NamedTuple):
    """The trip of the workpiece from `sender`, or from the origin, to an operation on its `machine`."""

    start: int
    end: int
    depth: float
    position: int
    label: Label
    machine: str
    sender: Label | None
    vehicle: int


def label_of(work: Run | Ride) -> Label:
    """Of the operation, or of the one to which a trip leads."""
    return work.job, work.number


def open_slots(past: Schedule, plan: EarlierPlan, planned: Layout, senders: Senders) -> list[Slot | Errand]:
    moment, depth = plan.conversion.moment, depths(senders)
    slots = {
        old: Slot(
            moment(run.start), moment(run.end), depth[label], label, run.machine, run.speed, moment(planned.begins[old])
        )
        for old, label in plan.labels.items()
        if label not in past.states and not (run := planned.runs[old]).state
    }
    errands, ride_depth = [], ride_depths(planned)
    for run, _, _, _, feeder, ride in planned.legs if planned.rides else ():
        if ride and (slot := slots.get(label_of(run))):
            sender = plan.labels.get(label_of(feeder)) if feeder else None
            if sender in senders[slot.label] or not (feeder or senders[slot.label]):
                turn = moment(ride.start), moment(ride.end), ride_depth[ride.position], ride.position
                errands.append(Errand(*turn, slot.label, slot.machine, sender, ride.vehicle))
    return in_turn([*slots.values(), *errands])


def ride_depths(planned: Layout) -> dict[int, float]:
    """By position. Among all that takes no time at one moment, a trip follows its sender and its vehicle's last."""
    found, depth = dict.fromkeys(range(len(planned.rides)), 0.5), planned.index.depths
    found |= {leg.ride.position: depth[label_of(leg.feeder)] + 0.5 for leg in planned.legs if leg.ride and leg.feeder}
    for tour in planned.tours.values():
        for last, ride in pairwise(tour):
            if last[:2] == ride[:2]:
                found[ride.position] = max(found[ride.position], found[last.position])
    return found


def in_turn(slots: Iterable[Slot | Errand]) -> list[Slot | Errand]:
    return sorted(slots, key=lambda slot: slot[:4])


def with_all_before(chosen: set[Slot | Errand], slots: list[Slot | Errand], senders: Senders) -> set[Slot | Errand]:
    """With what brings their workpieces, and what their machines and vehicles do first."""
    needed, feeding = set[Slot | Errand](), set[Label | None]()
    fed, machines, vehicles = set(), set(), set()
    for slot in reversed(slots):
        if isinstance(slot, Errand):
            if slot in chosen or slot.label in fed or slot.vehicle in vehicles:
                needed.add(slot)
                feeding.add(slot.sender)
                vehicles.add(slot.vehicle)
        elif slot in chosen or slot.label in feeding or slot.machine in machines:
            needed.add(slot)
            fed.add(slot.label)
            feeding.update(senders[slot.label])
            machines.add(slot.machine)
    return needed
