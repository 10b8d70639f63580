"""Flexible job shop scheduling with transport, maintenance and speeds: makespan against energy."""

from importlib import import_module
from typing import TYPE_CHECKING

try:
    from hybridfjsp.models.basics.version import __version__ as __version__
except ModuleNotFoundError:
    raise ImportError(
        "this copy of hybridfjsp was made without its symbolic links; "
        'run "python -m pip install -e ." in its top folder, or clone it with "git clone -c core.symlinks=true"',
        name=__name__,  # with it, "python -m" shows the message and no traceback
    ) from None

if TYPE_CHECKING:
    from hybridfjsp import experiments
    from hybridfjsp.checking.auditing import Chromosome, audit
    from hybridfjsp.checking.explaining import Explanation, explain
    from hybridfjsp.checking.validating import critical_path, disjunctive_graph, validate
    from hybridfjsp.choosing.choice import choose
    from hybridfjsp.choosing.fuzzy_ahp import fuzzy_weights
    from hybridfjsp.instances import extend, generate, generate_plant
    from hybridfjsp.io import read, read_result
    from hybridfjsp.models.basics.errors import InputError, InputWarning, NoScheduleError
    from hybridfjsp.models.shop.changes import Change, changes
    from hybridfjsp.models.shop.instance import Instance
    from hybridfjsp.models.shop.parts import (
        Actual,
        After,
        Job,
        Machine,
        Maintenance,
        Mode,
        Operation,
        Period,
        Pin,
        Resource,
        RoutingStep,
        Setup,
        Transport,
        Units,
        Way,
    )
    from hybridfjsp.models.shop.result import Result
    from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance, ScheduledOperation
    from hybridfjsp.replanning.replan import replan
    from hybridfjsp.report.figures.front import plot_front
    from hybridfjsp.report.figures.gantt import plot_gantt
    from hybridfjsp.report.figures.graph import plot_graph
    from hybridfjsp.report.saving import write
    from hybridfjsp.solving import Interrupted, Progress, solve
    from hybridfjsp.solving.own_model import cp_model
    from hybridfjsp.validation.graph.critical import CriticalPath
    from hybridfjsp.validation.three_checks import Validation

__all__ = [
    "Actual",
    "After",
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
    "Period",
    "Pin",
    "Progress",
    "Resource",
    "Result",
    "RoutingStep",
    "Schedule",
    "ScheduledMaintenance",
    "ScheduledOperation",
    "Setup",
    "Transport",
    "Units",
    "Validation",
    "Way",
    "audit",
    "changes",
    "choose",
    "cp_model",
    "critical_path",
    "disjunctive_graph",
    "experiments",
    "explain",
    "extend",
    "fuzzy_weights",
    "generate",
    "generate_plant",
    "plot_front",
    "plot_gantt",
    "plot_graph",
    "read",
    "read_result",
    "replan",
    "solve",
    "validate",
    "write",
]

# Names are imported on first use, so that `hybridfjsp --help` does not wait for NumPy, Numba or OR-Tools.
_NAMES_BY_MODULE = {
    "checking.auditing": ("Chromosome", "audit"),
    "checking.validating": ("critical_path", "disjunctive_graph", "validate"),
    "choosing.choice": ("choose",),
    "checking.explaining": ("Explanation", "explain"),
    "choosing.fuzzy_ahp": ("fuzzy_weights",),
    "instances": ("extend", "generate", "generate_plant"),
    "io": ("read", "read_result"),
    "models.basics.errors": ("InputError", "InputWarning", "NoScheduleError"),
    "models.shop.instance": ("Instance",),
    "models.shop.parts": (
        "Actual",
        "After",
        "Job",
        "Machine",
        "Maintenance",
        "Mode",
        "Operation",
        "Period",
        "Pin",
        "Resource",
        "RoutingStep",
        "Setup",
        "Transport",
        "Units",
        "Way",
    ),
    "models.shop.result": ("Result",),
    "models.shop.schedule": ("Schedule", "ScheduledMaintenance", "ScheduledOperation"),
    "models.shop.changes": ("Change", "changes"),
    "replanning.replan": ("replan",),
    "report.figures.front": ("plot_front",),
    "report.figures.gantt": ("plot_gantt",),
    "report.figures.graph": ("plot_graph",),
    "report.saving": ("write",),
    "solving": ("Interrupted", "Progress", "solve"),
    "solving.own_model": ("cp_model",),
    "validation.graph.critical": ("CriticalPath",),
    "validation.three_checks": ("Validation",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "experiments":
            return import_module(f"{__name__}.{name}")
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
