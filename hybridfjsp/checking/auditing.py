"""`audit`: does a decoder turn every chromosome into a valid schedule, with true figures?"""

import json
import math
import os
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from dataclasses import asdict, dataclass
from itertools import count
from pathlib import Path

from hybridfjsp.io import write
from hybridfjsp.io.disk.files import about, read_bytes, write_text
from hybridfjsp.io.disk.text import decode_text
from hybridfjsp.io.json.text import parse_json
from hybridfjsp.models.basics.errors import InputError, NoScheduleError, warn
from hybridfjsp.models.cp.pins import PinsUnsettledError
from hybridfjsp.models.cp.task_order import MaintenanceConflictError
from hybridfjsp.models.shop.instance import Instance, changed_copy
from hybridfjsp.models.shop.schedule import Schedule
from hybridfjsp.solving.open_work import OpenWork
from hybridfjsp.solving.request import checked_count, checked_time_limit
from hybridfjsp.validation.audit.chromosomes import Chromosome, sample_chromosomes, usable_modes
from hybridfjsp.validation.audit.decoding import HANG, Decoder, GuardedDecoder
from hybridfjsp.validation.audit.downtime import shifts_as_downtime
from hybridfjsp.validation.audit.examiner import Examiner, smallest_failure
from hybridfjsp.validation.audit.shrinking import Case
from hybridfjsp.validation.rules.verdict import Violation

__all__ = ["Audit", "Chromosome", "Finding", "audit"]

SHOP_FILE, CHROMOSOME_FILE = "shop.json", "chromosome.json"
_LONGEST_LIMIT = 1e6  # seconds; the system's timers take little more


@dataclass(frozen=True)
class Finding:
    """A shop and chromosome, shrunk where that can be done, on which a decoder fails, and how it fails there."""

    instance: Instance
    chromosome: Chromosome
    violations: tuple[Violation, ...]

    def save(self, folder: str | os.PathLike[str] = "audit-finding") -> Path:
        """Writes shop.json and chromosome.json into a new folder and returns it. A taken name gets a number."""
        with about(folder):
            made = _new_folder(Path(folder))
        write(self.instance, made / SHOP_FILE)
        write_text(made / CHROMOSOME_FILE, json.dumps(asdict(self.chromosome)) + "\n")
        return made


@dataclass(frozen=True)
class Audit:
    """True if the decoder passed. `samples` counts the chromosomes tried; the first failure ends an audit."""

    samples: int
    finding: Finding | None = None

    @property
    def passed(self) -> bool:
        return self.finding is None

    def __bool__(self) -> bool:
        return self.passed


class AuditInterrupted(KeyboardInterrupt):
    """Ctrl-C came while the decoder was at work, or while a failure was shrunk. `finding` holds that chromosome."""

    def __init__(self, samples: int, finding: Finding) -> None:
        super().__init__(f"on chromosome {samples}, which is in this exception's finding")
        self.samples, self.finding = samples, finding


def audit(
    instance: Instance,
    decoder: Decoder | None = None,
    *,
    samples: int = 200,
    seed: int = 0,
    chromosomes: Iterable[Chromosome] | None = None,
    time_limit: float | None = None,
    progress: Callable[[int], None] | None = None,
) -> Audit:
    """Puts a decoder's schedules through all three checks and against the proven bounds, and shrinks a failure.

    Args:
        instance: The shop. If it has no calendar, `when_closed`, weights or resources, your decoder gets the time
            between shifts as fixed maintenance; otherwise it reads `Instance.open_periods`.
        decoder: `decode(instance, chromosome)`, which returns a `Schedule`, or the operations as a DataFrame or rows.
            By default, the decoder of IMOD-GWO.
        samples: How many corner-case and random chromosomes to try.
        seed: The seed of the random ones.
        chromosomes: Try these instead, such as the one of an earlier finding.
        time_limit: The seconds that your decoder may take for one chromosome. It then runs in a copy of this process,
            so your variables do not see what it changes. By default it runs here, without a limit.
        progress: Called with the number of chromosomes that have passed.

    Raises:
        InputError: An option cannot be used.
        NoScheduleError: The shop has no schedule, so no decoder could pass.
        KeyboardInterrupt: With the chromosome as its `finding`, if the decoder was at work or had already failed.
    """
    if not isinstance(instance, Instance):
        raise InputError("audit takes an Instance; read a file with hybridfjsp.read(path) first")
    if decoder is not None and not callable(decoder):
        raise InputError("the decoder must be a function: decode(instance, chromosome)")
    samples, seed = checked_count("samples", samples), checked_count("the seed", seed, least=0)
    seconds = None if time_limit in (None, math.inf) else checked_time_limit(time_limit, None)
    view = shifts_as_downtime if decoder else lambda shop: shop
    instance = view(_from_its_start(instance))
    trials = sample_chromosomes(instance, samples, seed) if chromosomes is None else _checked(chromosomes, instance)
    _task_order(OpenWork(instance))
    guarded = GuardedDecoder(decoder or _OurDecoder(), min(seconds, _LONGEST_LIMIT) if decoder and seconds else None)
    examiner, tried = Examiner(instance, guarded), 0
    with closing(guarded):
        for tried, chromosome in enumerate(trials, 1):
            case, violations = Case(instance, chromosome), []
            try:
                violations = examiner.examine(chromosome)
                if violations and violations[0].rule != HANG:  # each step of shrinking would take the whole limit
                    case, violations = smallest_failure(case, violations, guarded, view, _has_plan)
            except KeyboardInterrupt:
                if not (violations or (decoder and guarded.at_work)):
                    raise
                violations = violations or [Violation("interrupted", "the decoder had not yet returned")]
                raise AuditInterrupted(tried, Finding(*case, tuple(violations))) from None
            if violations:
                return Audit(tried, Finding(*case, tuple(violations)))
            if progress:
                progress(tried)
    for name, reason in examiner.skipped.items():
        warn(f"the {name} check did not run on every schedule: {reason}; audit a smaller shop too")
    return Audit(tried - _passed_over(examiner.dead_ends, tried))


def _passed_over(dead_ends: list[str], tried: int) -> int:
    if dead_ends:
        reason = f"{dead_ends[0]} has no start, as no open time after its turn holds it with its setup"
        if len(dead_ends) == tried:
            raise NoScheduleError(f"no chromosome that was tried has a schedule: {reason}; open the machine for longer")
        warn(f"{len(dead_ends)} of {tried} chromosomes have no schedule and were passed over; in the first, {reason}")
    return len(dead_ends)


def read_chromosome(path: Path, instance: Instance) -> Chromosome:
    with about(path):
        layers = parse_json(decode_text(read_bytes(path)))
        if set(layers) != {"order", "machines", "speeds"}:
            raise InputError('this is not a chromosome; give the three lists "order", "machines" and "speeds"')
        return _checked([Chromosome(**layers)], instance)[0]


def _checked(chromosomes: Iterable[Chromosome], instance: Instance) -> list[Chromosome]:
    listed = list(chromosomes) if isinstance(chromosomes, Iterable) else []
    if not listed or not all(isinstance(chromosome, Chromosome) for chromosome in listed):
        raise InputError("chromosomes must be a list of one Chromosome or more")
    for chromosome in listed:
        chromosome.modes(instance)
    return listed


def _from_its_start(instance: Instance) -> Instance:
    if not (instance.now or instance.progress):
        return instance
    warn("a chromosome holds every operation, so the audit plans the whole shop from its start, without its progress")
    return changed_copy(instance, now=None, progress=None)


def _has_plan(instance: Instance) -> bool:
    try:
        _task_order(OpenWork(instance))
    except NoScheduleError:
        return False
    return True


def _task_order(work: OpenWork) -> list[list[int]]:
    try:
        return work.task_order()
    except (MaintenanceConflictError, PinsUnsettledError) as conflict:
        raise NoScheduleError(str(conflict)) from None
    except TimeoutError:
        raise NoScheduleError("no order of the maintenance tasks was found in time; widen their windows") from None


def _new_folder(wanted: Path) -> Path:
    if wanted.name in ("", ".."):
        wanted /= "audit-finding"
    wanted.parent.mkdir(parents=True, exist_ok=True)
    folder, numbers = wanted, count(2)
    while True:
        with suppress(FileExistsError):
            folder.mkdir()
            return folder
        folder = wanted.with_name(f"{wanted.name}-{next(numbers)}")


class _OurDecoder:
    """The compiled decoder behind the interface of a user's. The last shop stays packed."""

    _instance: Instance | None = None

    def __call__(self, instance: Instance, chromosome: Chromosome) -> Schedule:
        import numpy as np

        from hybridfjsp.heuristics.plans.decoder import GENE, decode_plan
        from hybridfjsp.heuristics.plans.packed import pack_shop

        if instance is not self._instance:
            work = OpenWork(instance)
            self._instance, self._shop = instance, work.shop
            self._packed = pack_shop(self._shop, _task_order(work))
        shop = self._shop
        keys = (shop.mode_operation * shop.machine_count + shop.mode_machine)[self._packed.option_first_mode[:-1]]
        options = np.searchsorted(keys, np.arange(shop.operation_count) * shop.machine_count + chromosome.machines)
        operations = (operation for job in instance.jobs for operation in job.operations)
        speeds = [  # the packed shop lacks the modes that can never run, or that a pin rules out
            [m for m in usable_modes(instance, operation) if m.machine == mode.machine].index(mode)
            for operation, mode in zip(operations, chromosome.modes(instance), strict=True)
        ]
        genes = np.array([chromosome.order, options, speeds], GENE)
        return decode_plan(self._packed, genes).to_schedule(shop)
