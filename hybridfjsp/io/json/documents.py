"""The shape of the two JSON formats. What the values must mean is checked by `Instance`."""

from typing import Annotated, Literal, NotRequired

from pydantic import BeforeValidator, ConfigDict, Field, WithJsonSchema, WrapValidator, with_config
from typing_extensions import TypedDict

from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.shop.parts import WhenClosed

INSTANCE_FORMAT = "hybridfjsp-instance"
RESULT_FORMAT = "hybridfjsp-result"
NEWEST_VERSION = 2


def _whole_number_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


_closed = with_config(ConfigDict(extra="forbid", strict=True))
_open = with_config(ConfigDict(extra="ignore", strict=True))  # other solvers add keys of their own to results

Speed = Annotated[str, BeforeValidator(_whole_number_as_text, json_schema_input_type=str | int)]
TimeOrDate = Annotated[
    float,
    WrapValidator(lambda value, as_number: value if isinstance(value, str) else as_number(value)),
    WithJsonSchema({"type": ["number", "string"]}),
]
Figure = Annotated[float, Field(allow_inf_nan=False)]
Moment = Annotated[float, Field(allow_inf_nan=False, ge=-MAX_NUMBER, le=MAX_NUMBER)]


@_closed
class UnitsDocument(TypedDict, total=False):
    time: str | None
    power: str | None


@_closed
class MachineDocument(TypedDict):
    name: str
    idle_power: NotRequired[float]
    shifts: NotRequired[str | None]
    when_closed: NotRequired[WhenClosed | None]
    family: NotRequired[str | None]
    work_centre: NotRequired[str | None]
    setup_needs: NotRequired[dict[str, int]]


@_closed
class ResourceDocument(TypedDict):
    name: str
    capacity: NotRequired[int]
    shifts: NotRequired[str | None]


@_closed
class AfterDocument(TypedDict):
    job: str
    operation: NotRequired[int | None]


@_closed
class ModeDocument(TypedDict):
    machine: str
    speed: NotRequired[Speed]
    time: float
    power: NotRequired[float]
    needs: NotRequired[dict[str, int] | None]


@_closed
class PinDocument(TypedDict, total=False):
    machine: str | None
    speed: Speed | None
    start: TimeOrDate | None


@_closed
class OperationDocument(TypedDict):
    id: NotRequired[Speed | None]
    name: NotRequired[str | None]
    family: NotRequired[str | None]
    when_closed: NotRequired[WhenClosed | None]
    release: NotRequired[TimeOrDate]
    setup: NotRequired[float]
    wait: NotRequired[float]
    pin: NotRequired[PinDocument | None]
    after: NotRequired[list[AfterDocument]]
    needs: NotRequired[dict[str, int]]
    modes: list[ModeDocument]


@_closed
class WayDocument(TypedDict):
    machine: str
    speed: NotRequired[Speed]
    time: NotRequired[float]
    time_per_piece: NotRequired[float]
    setup: NotRequired[float]
    power: NotRequired[float]
    needs: NotRequired[dict[str, int]]


@_closed
class RoutingStepDocument(TypedDict):
    id: Speed
    name: NotRequired[str | None]
    family: NotRequired[str | None]
    when_closed: NotRequired[WhenClosed | None]
    wait: NotRequired[float]
    ways: NotRequired[list[WayDocument]]


@_closed
class ActualDocument(TypedDict):
    job: str
    operation: int
    machine: NotRequired[str | None]
    start: NotRequired[TimeOrDate | None]
    end: NotRequired[TimeOrDate | None]
    quantity_done: NotRequired[float | None]
    remaining_time: NotRequired[float | None]


@_closed
class JobDocument(TypedDict):
    name: str
    release: NotRequired[TimeOrDate]
    due: NotRequired[TimeOrDate | None]
    weight: NotRequired[float]
    part: NotRequired[str | None]
    quantity: NotRequired[float | None]
    customer: NotRequired[str | None]
    priority: NotRequired[Speed | None]
    routing: NotRequired[list[RoutingStepDocument]]
    outside_progress: NotRequired[list[ActualDocument]]
    operations: list[OperationDocument]


@_closed
class TransportDocument(TypedDict, total=False):
    power: float
    origin: str | None
    vehicles: int | None
    empty_power: float | None
    times: dict[str, dict[str, float]]


@_closed
class MaintenanceDocument(TypedDict):
    machine: str
    earliest_start: TimeOrDate
    latest_start: TimeOrDate
    duration: float
    needs: NotRequired[dict[str, int]]
    power: NotRequired[float]
    name: NotRequired[str | None]


SetupDocument = TypedDict(
    "SetupDocument",
    {"machine": NotRequired[str | None], "from": NotRequired[str | None], "to": str, "time": float},
)
_closed(SetupDocument)

PeriodDocument = TypedDict(
    "PeriodDocument",
    {
        "from": TimeOrDate,
        "to": TimeOrDate,
        "who": NotRequired[str | None],
        "open": NotRequired[bool],
        "name": NotRequired[str | None],
    },
)
_closed(PeriodDocument)


@_closed
class InstanceDocument(TypedDict):
    format: NotRequired[Literal["hybridfjsp-instance"]]
    version: NotRequired[Literal[1, 2]]
    name: NotRequired[str]
    units: NotRequired[UnitsDocument]
    start: NotRequired[str | None]
    weeks: NotRequired[int | None]
    idle_policy: NotRequired[Literal["between_operations", "from_start", "whole_horizon"]]
    base_power: NotRequired[float]
    when_closed: NotRequired[WhenClosed]
    machines: list[MachineDocument]
    resources: NotRequired[list[ResourceDocument]]
    jobs: list[JobDocument]
    transport: NotRequired[TransportDocument]
    maintenance: NotRequired[list[MaintenanceDocument]]
    setups: NotRequired[list[SetupDocument]]
    calendar: NotRequired[list[PeriodDocument]]
    objectives: NotRequired[list[str] | str | None]
    time_zone: NotRequired[str | None]
    now: NotRequired[TimeOrDate | None]
    progress: NotRequired[list[ActualDocument] | None]
    routings: NotRequired[dict[str, list[RoutingStepDocument]]]


@_open
class ScheduledOperationDocument(TypedDict):
    job: str
    operation: int
    machine: str
    speed: NotRequired[Speed]
    start: Moment
    end: Moment
    id: NotRequired[Speed | None]
    state: NotRequired[str | None]


@_open
class ScheduledMaintenanceDocument(TypedDict):
    task: int
    machine: NotRequired[str]
    start: Moment
    end: Moment


TripDocument = TypedDict(
    "TripDocument",
    {
        "job": str,
        "operation": int,
        "from": str,
        "to": str,
        "start": Moment,
        "end": Moment,
        "vehicle": NotRequired[int | None],
    },
)
_open(TripDocument)


@_open
class EnergyComponentsDocument(TypedDict):
    processing: Figure
    transport: Figure
    maintenance: Figure
    setup: Figure
    idle: Figure
    base: Figure


@_open
class ScheduleDocument(TypedDict):
    makespan: NotRequired[Figure | None]
    energy: NotRequired[Figure | None]
    tardiness: NotRequired[Figure | None]
    energy_bound: NotRequired[Figure | None]
    front_bound: NotRequired[Figure | None]
    proven: NotRequired[bool]
    moves: NotRequired[int | None]
    now: NotRequired[Moment | None]
    energy_components: NotRequired[EnergyComponentsDocument]
    operations: list[ScheduledOperationDocument]
    maintenance: NotRequired[list[ScheduledMaintenanceDocument]]
    trips: NotRequired[list[TripDocument]]


@_open
class FrontDocument(TypedDict):
    front: list[ScheduleDocument]


@_open
class ResultDocument(FrontDocument):
    format: NotRequired[Literal["hybridfjsp-result"]]
    version: NotRequired[Literal[1, 2]]
    instance: InstanceDocument
    method: NotRequired[str]
    objectives: NotRequired[
        Annotated[list[Literal["makespan", "energy", "tardiness", "moves"]], Field(min_length=1, max_length=2)]
    ]
    seed: NotRequired[int | None]
    status: NotRequired[Literal["optimal", "feasible", "infeasible", "unknown"]]
    reason: NotRequired[str | None]
    now: NotRequired[Moment | None]
    in_force: NotRequired[ScheduleDocument | None]
    bounds: NotRequired[dict[str, Figure]]
    recommended: NotRequired[int | None]
    stats: NotRequired[dict[str, Figure]]
    history: NotRequired[list[Annotated[list[Figure], Field(min_length=4, max_length=4)]]]
