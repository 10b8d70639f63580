"""Makespan, energy and tardiness, straight from their definitions."""

from hybridfjsp.models.basics.numbers import (
    ENERGY_UNITS,
    TARDINESS_UNITS,
    TIME_UNITS,
    power_units,
    time_units,
    weight_units,
)
from hybridfjsp.models.shop.parts import Machine
from hybridfjsp.models.shop.schedule import EnergyComponents, Trip
from hybridfjsp.validation.rules.layout import Layout
from hybridfjsp.validation.rules.verdict import Figures


def compute_figures(layout: Layout) -> Figures:
    """Needs a layout in which every operation and task is matched."""
    instance = layout.index.instance
    makespan = max(run.leaves for run in layout.runs.values())
    by_machine = {machine.name: _machine_energy(layout, machine, makespan) for machine in instance.machines}
    travelled = [leg for leg in layout.legs if leg.trip]
    total = EnergyComponents(*map(sum, zip(*by_machine.values(), strict=True)))._replace(
        transport=sum(leg.trip for leg in travelled) * power_units(instance.transport.power),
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
        trips=tuple(
            Trip(run.job, run.number, source or "", run.machine, ready / TIME_UNITS, (ready + trip) / TIME_UNITS)
            for run, source, ready, trip in travelled
        ),
    )


def switched_on(layout: Layout, machine: str, makespan: int) -> tuple[int, int]:
    """From when until when a machine is on."""
    policy, runs = layout.index.instance.idle_policy, layout.runs_on[machine]
    first = min((layout.begins[run.job, run.number] for run, _ in runs), default=0)
    last = max((run.end for run, _ in runs), default=0)
    return first if policy == "between_operations" else 0, makespan if policy == "whole_horizon" else last


def _machine_energy(layout: Layout, machine: Machine, makespan: int) -> EnergyComponents:
    runs, services = layout.runs_on[machine.name], layout.services_on[machine.name]
    on, off = switched_on(layout, machine.name, makespan)
    setting_up = sum(setup for _, setup in runs)
    work = layout.index.availability[machine.name].work  # a machine that is closed or down does not idle
    working = sum(work.open_between(run.start, run.end) if run.rule == "run_on" else run.time for run, _ in runs)
    serviced = sum(work.open_between(max(service.start, on), min(service.end, off)) for service in services)
    return EnergyComponents(
        processing=sum(run.time * run.power for run, _ in runs),
        transport=0,
        maintenance=sum(time_units(service.task.duration) * power_units(service.task.power) for service in services),
        setup=setting_up * power_units(machine.idle_power),
        idle=(work.open_between(on, off) - working - setting_up - serviced) * power_units(machine.idle_power),
        base=0,
    )


def _in_shop_units(energy: EnergyComponents) -> EnergyComponents:
    return EnergyComponents(*(part / ENERGY_UNITS for part in energy))
