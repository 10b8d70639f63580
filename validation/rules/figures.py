"""Makespan, energy and tardiness, straight from their definitions."""

from hybridfjsp.models.basics.numbers import (
    ENERGY_UNITS,
    TARDINESS_UNITS,
    TIME_UNITS,
    power_units,
    time_units,
    weight_units,
)
from hybridfjsp.models.calendar.open_time import merged
from hybridfjsp.models.shop.parts import Machine
from hybridfjsp.models.shop.schedule import EnergyComponents, Trip
from hybridfjsp.validation.rules.layout import Layout
from hybridfjsp.validation.rules.verdict import Figures


def compute_figures(layout: Layout) -> Figures:
    """Needs a layout in which every operation and task is matched.

    Work that has started takes the energy of its mode, however long it really took. No machine idles before time 0.
    """
    instance = layout.index.instance
    makespan = max(0, *(layout.runs[job.name, len(job.operations)].leaves for job in instance.jobs))
    by_machine = {machine.name: _machine_energy(layout, machine, makespan) for machine in instance.machines}
    total = EnergyComponents(*map(sum, zip(*by_machine.values(), strict=True)))._replace(
        transport=transport_energy(layout),
        base=makespan * power_units(instance.base_power),
    )
    lateness = [
        weight_units(job.weight) * (layout.runs[job.name, len(job.operations)].leaves - time_units(job.due))
        for job in instance.jobs
        if job.due is not None
    ]
    return Figures(
        makespan=makespan / TIME_UNITS,
        energy=sum(total) / ENERGY_UNITS,
        tardiness=sum(max(0, late) for late in lateness) / TARDINESS_UNITS if lateness else None,
        energy_units=round(sum(total)),
        energy_components=_in_shop_units(total),
        energy_by_machine={name: _in_shop_units(energy) for name, energy in by_machine.items()},
        trips=layout.trips if layout.index.fleet else _prompt_trips(layout),
    )


def transport_energy(layout: Layout) -> int:
    """Of each workpiece's way, and of the empty drives between the listed trips."""
    loaded = sum(leg.trip for leg in layout.legs) * power_units(layout.index.instance.transport.power)
    return loaded + sum(ride.empty for ride in layout.rides) * layout.index.empty_power


def _prompt_trips(layout: Layout) -> tuple[Trip, ...]:
    """Without a fleet, each workpiece leaves as soon as it is ready."""
    return tuple(
        Trip(run.job, run.number, source or "", run.machine, ready / TIME_UNITS, (ready + trip) / TIME_UNITS)
        for run, source, ready, trip, *_ in layout.legs
        if trip
    )


def switched_on(layout: Layout, machine: str, makespan: int) -> tuple[int, int]:
    """From when until when a machine is on."""
    policy, runs = layout.index.instance.idle_policy, layout.runs_on[machine]
    first = min((layout.begins[run.job, run.number] for run, _ in runs), default=0)
    last = max((run.end for run, _ in runs), default=0)
    return first if policy == "between_operations" else 0, makespan if policy == "whole_horizon" else last


def unused_time(layout: Layout, machine: str, since: int, until: int) -> int:
    """In which a machine idles or is set up. One that is closed or down does neither, and facts may overlap."""
    work = layout.index.availability[machine].work
    running = (span for run, _ in layout.runs_on[machine] for span in layout.index.busy(run))
    busy = merged([*running, *(service[:2] for service in layout.services_on[machine])])
    return work.open_between(since, until) - sum(work.open_between(max(a, since), min(b, until)) for a, b in busy)


def _machine_energy(layout: Layout, machine: Machine, makespan: int) -> EnergyComponents:
    runs, services = layout.runs_on[machine.name], layout.services_on[machine.name]
    unused = (
        unused_time(layout, machine.name, *switched_on(layout, machine.name, makespan)) if machine.idle_power else 0
    )
    setting_up = min(unused, sum(setup for run, setup in runs if run.start >= 0))  # facts may leave less time
    return EnergyComponents(
        processing=sum(run.time * run.power for run, _ in runs),
        transport=0,
        maintenance=sum(time_units(service.task.duration) * power_units(service.task.power) for service in services),
        setup=setting_up * power_units(machine.idle_power),
        idle=(unused - setting_up) * power_units(machine.idle_power),
        base=0,
    )


def _in_shop_units(energy: EnergyComponents) -> EnergyComponents:
    return EnergyComponents(*(part / ENERGY_UNITS for part in energy))
