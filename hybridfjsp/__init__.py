"""Flexible job shop scheduling with transport, maintenance and speeds: makespan against energy."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hybridfjsp.auditing import Chromosome, audit
    from hybridfjsp.checking import critical_path, disjunctive_graph, validate
    from hybridfjsp.explaining import Explanation, explain
    from hybridfjsp.instances import extend, generate
    from hybridfjsp.io import read, read_result, write
    from hybridfjsp.models.errors import InputError, InputWarning, NoScheduleError
    from hybridfjsp.models.instance import Instance
    from hybridfjsp.models.parts import Job, Machine, Maintenance, Mode, Operation, Setup, Transport, Units
    from hybridfjsp.models.result import Result
    from hybridfjsp.models.schedule import Schedule, ScheduledMaintenance, ScheduledOperation
    from hybridfjsp.replanning import Change, changes, replan
    from hybridfjsp.solving import Interrupted, Progress, solve
    from hybridfjsp.validation.critical import CriticalPath
    from hybridfjsp.validation.three_checks import Validation

__version__ = "0.1.0"

__all__ = [
    "Change",
    "Chromosome",
    "CriticalPath",
    "Explanation",
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "Job",
    "Machine",
    "Maintenance",
    "Mode",
    "NoScheduleError",
    "Operation",
    "Progress",
    "Result",
    "Schedule",
    "ScheduledMaintenance",
    "ScheduledOperation",
    "Setup",
    "Transport",
    "Units",
    "Validation",
    "audit",
    "changes",
    "critical_path",
    "disjunctive_graph",
    "explain",
    "extend",
    "generate",
    "read",
    "read_result",
    "replan",
    "solve",
    "validate",
    "write",
]

# Names are imported on first use, so that `hybridfjsp --help` does not wait for NumPy, Numba or OR-Tools.
_NAMES_BY_MODULE = {
    "auditing": ("Chromosome", "audit"),
    "checking": ("critical_path", "disjunctive_graph", "validate"),
    "explaining": ("Explanation", "explain"),
    "instances": ("extend", "generate"),
    "io": ("read", "read_result", "write"),
    "models.errors": ("InputError", "InputWarning", "NoScheduleError"),
    "models.instance": ("Instance",),
    "models.parts": ("Job", "Machine", "Maintenance", "Mode", "Operation", "Setup", "Transport", "Units"),
    "models.result": ("Result",),
    "models.schedule": ("Schedule", "ScheduledMaintenance", "ScheduledOperation"),
    "replanning": ("Change", "changes", "replan"),
    "solving": ("Interrupted", "Progress", "solve"),
    "validation.critical": ("CriticalPath",),
    "validation.three_checks": ("Validation",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
