"""A shop to be scheduled."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from hybridfjsp.models.consistency import Inspector, warn_of_missing_trips, warn_of_unknown_families
from hybridfjsp.models.errors import quoted, suggestion
from hybridfjsp.models.parts import IDLE_POLICIES, IdlePolicy, Job, Machine, Maintenance, Setup, Transport, Units

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Instance:
    """An immutable, checked shop. Faulty parts raise one `InputError` that lists them all.

    Use `dataclasses.replace` for a changed copy.
    """

    machines: Sequence[Machine]
    jobs: Sequence[Job]
    _: KW_ONLY
    transport: Transport = field(default_factory=Transport)
    maintenance: Sequence[Maintenance] = ()
    setups: Sequence[Setup] = ()
    idle_policy: IdlePolicy = "between_operations"
    base_power: float = 0
    name: str = "shop"
    units: Units = field(default_factory=Units)

    def __post_init__(self) -> None:
        inspector = Inspector(self)
        checked = {
            "machines": inspector.machines(self.machines),
            "jobs": inspector.jobs(self.jobs),
            "transport": inspector.transport(self.transport),
            "maintenance": inspector.maintenance(self.maintenance),
            "setups": inspector.setups(self.setups),
            "base_power": inspector.power(self.base_power, ("base_power",)),
        }
        if self.idle_policy not in IDLE_POLICIES:
            mend = suggestion(self.idle_policy, IDLE_POLICIES)
            inspector.fault(("idle_policy",), f"{quoted(self.idle_policy)} is not known; {mend}")
        if not isinstance(self.units, Units):
            inspector.fault(("units",), 'must be a Units object, such as Units("min", "kW")')
        inspector.finish()
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        warn_of_missing_trips(self.jobs, self.transport)
        warn_of_unknown_families(self.jobs, self.setups)

    def __repr__(self) -> str:
        counts = f"{len(self.jobs)} jobs, {self.operation_count} operations, {len(self.machines)} machines"
        return f"<Instance {self.name!r}: {counts}, {len(self.maintenance)} maintenance tasks>"

    @cached_property
    def operation_count(self) -> int:
        return sum(len(job.operations) for job in self.jobs)

    @cached_property
    def has_power(self) -> bool:
        """Whether anything draws power. Without it, there is only makespan to minimise."""
        return bool(
            self.base_power
            or self.transport.power
            or any(machine.idle_power for machine in self.machines)
            or any(task.power for task in self.maintenance)
            or any(mode.power for job in self.jobs for operation in job.operations for mode in operation.modes)
        )

    def to_frame(self) -> "pd.DataFrame":
        """The operations, a row a mode."""
        import pandas as pd

        rows = [
            (job.name, number, mode.machine, mode.speed, mode.time, mode.power)
            for job in self.jobs
            for number, operation in enumerate(job.operations, 1)
            for mode in operation.modes
        ]
        return pd.DataFrame(rows, columns=["job", "operation", "machine", "speed", "time", "power"])
