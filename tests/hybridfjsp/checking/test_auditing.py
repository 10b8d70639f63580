import os
import signal
import sys
from dataclasses import replace
from functools import partial
from time import sleep

import pytest

import hybridfjsp as hf
from hybridfjsp.checking.auditing import Chromosome, audit, read_chromosome
from hybridfjsp.cli import run
from hybridfjsp.validation.audit.chromosomes import sample_chromosomes
from tests.random_shops import random_shop
from tests.validation import shift_shop

SHOP = hf.read("demo")


def decode(instance, chromosome, fault=None):
    """Maintenance at its earliest start, and each operation in the first room after it. No setups."""
    delay = {"late maintenance": 1000}.get(fault, 0)
    tasks = [
        hf.ScheduledMaintenance(n, t.machine, t.earliest_start + delay, t.earliest_start + delay + t.duration)
        for n, t in enumerate(instance.maintenance, 1)
    ]
    rows, free, last = [], {}, {}
    for job, number, mode in chromosome.steps(instance):
        levels = [other for other in job.operations[number - 1].modes if other.machine == mode.machine]
        mode = levels[0] if fault == "speed ignored" else mode
        time = levels[0].time if fault == "wrong speed's time" else mode.time
        place, ready = last.get(job.name, (instance.transport.origin, job.release))
        trip = 0 if fault == "no transport" else instance.transport.time(place, mode.machine)
        start = max(ready + trip, 0 if fault == "overlap" else free.get(mode.machine, 0))
        for task in sorted(tasks, key=lambda task: task.start):
            if task.machine == mode.machine and start < task.end and task.start < start + time:
                start = task.end
        rows.append(hf.ScheduledOperation(job.name, number, mode.machine, mode.speed, start, start + time))
        free[mode.machine], last[job.name] = start + time, (mode.machine, start + time)
    processing = sum(mode.time * mode.power for mode in chromosome.modes(instance))
    return hf.Schedule(rows, tasks, energy=processing if fault == "wrong energy" else None)


@pytest.mark.parametrize("seed", range(12))
def test_our_decoder_passes(seed):
    outcome = audit(random_shop(seed, jobs=4, setups=seed % 2 == 0), samples=10, seed=seed)
    assert (outcome.finding, outcome.samples) == (None, 10)


@pytest.mark.parametrize("seed", range(12))
def test_our_decoder_passes_with_orders_and_pins(seed):
    shops = (random_shop(seed + 100 * n, orders=True, pins=seed % 2, calendar=seed % 3 == 0) for n in range(100))
    shop = next(shop for shop in shops if hf.solve(shop, method="imod-gwo", iterations=1, workers=1).front)
    assert audit(shop, samples=6, seed=seed).finding is None


def with_steps(change):
    jobs = [replace(job, operations=[change(*step) for step in enumerate(job.operations, 1)]) for job in SHOP.jobs]
    return replace(SHOP, jobs=jobs)


@pytest.mark.parametrize(("rule", "operations"), [("wait", 2), ("release", 1), ("setup", 1)])
def test_a_decoder_that_knows_no_orders_is_shrunk_to_the_rule_that_it_lacks(rule, operations):
    shop = replace(with_steps(lambda _, step: replace(step, **{rule: 500})), transport=hf.Transport(), maintenance=())
    finding = audit(shop, decode).finding
    steps = [step for job in finding.instance.jobs for step in job.operations]
    assert (finding.violations[0].rule, len(steps)) == (rule, operations)
    assert sum(getattr(step, rule) for step in steps) == 500


def test_chromosomes_keep_to_pinned_modes():
    shop = with_steps(lambda _, step: replace(step, pin=hf.Pin(step.modes[-1].machine, step.modes[-1].speed)))
    assert audit(shop, decode, samples=4)
    with pytest.raises(hf.InputError, match="pinned to another mode"):
        audit(shop, decode, chromosomes=list(sample_chromosomes(SHOP, 1, 0)))


def test_ids_leave_shifts_as_downtime_and_progress_is_left_out():
    shop = shift_shop.shop("fit")
    jobs = [replace(job, weight=1, operations=[replace(job.operations[0], id="10")]) for job in shop.jobs]
    with pytest.warns(hf.InputWarning, match="without its progress"):
        assert audit(replace(shop, jobs=jobs, setups=(), now=1), decode, samples=2)


@pytest.mark.parametrize(
    "form",
    [lambda s: s, lambda s: s.to_frame(), lambda s: s.operations, lambda s: (row._asdict() for row in s.operations)],
)
def test_a_right_decoder_passes_in_any_form(form):
    assert audit(SHOP, lambda *case: form(decode(*case)), samples=4).finding is None


@pytest.mark.parametrize(
    ("fault", "rule", "operations"),
    [
        ("no transport", "transport", 2),
        ("late maintenance", "window", 1),
        ("wrong speed's time", "duration", 1),
        ("overlap", "overlap", 2),
        ("wrong energy", "energy", 2),
        ("speed ignored", "chromosome", 1),
    ],
)
def test_a_wrong_decoder_is_caught_shrunk_and_replayed(fault, rule, operations, tmp_path):
    wrong = partial(decode, fault=fault)
    finding = audit(SHOP, wrong).finding
    assert {violation.rule for violation in finding.violations} == {rule}
    assert finding.instance.operation_count <= operations
    assert len(finding.instance.maintenance) <= 1
    folder = finding.save(tmp_path / "finding")
    shop = hf.read(folder / "shop.json")
    saved = [read_chromosome(folder / "chromosome.json", shop)]
    assert audit(shop, wrong, chromosomes=saved).finding.violations == finding.violations
    assert audit(shop, decode, chromosomes=saved)


@pytest.mark.parametrize(
    ("decoder", "rule"),
    [
        (lambda *_: 1 / 0, "exception"),
        (lambda *_: sys.exit(0), "exception"),
        (lambda: None, "exception"),
        (lambda *_: None, "output"),
        (lambda *_: (12.0, 80.5), "output"),
        (lambda *_: [("J", 1, "M", "1", float("nan"), 1)], "output"),
        (lambda *case: replace(decode(*case), energy="low"), "output"),
        (lambda *_: [], "missing"),
    ],
)
def test_nonsense_is_a_finding(decoder, rule):
    finding = audit(SHOP, decoder).finding
    assert (finding.violations[0].rule, finding.instance.operation_count) == (rule, 1)


def test_rows_that_leave_no_room_for_maintenance_are_a_finding():
    job = hf.Job("J", [hf.Operation([hf.Mode("M", 5)])])
    shop = hf.Instance([hf.Machine("M")], [job], maintenance=[hf.Maintenance("M", 1, 2, 1)])
    assert "maintenance 1" in audit(shop, lambda *_: [("J", 1, "M", "1", 0, 5)]).finding.violations[0].message
    assert audit(shop, lambda *_: [("J", 1, "M", "1", 2, 7)], samples=1)


@pytest.mark.parametrize(
    ("name", "source"), [("makespan", "makespan_bound"), ("energy", "Bounds.energy"), ("tardiness", "tardiness_bound")]
)
def test_a_beaten_bound_is_a_finding(name, source, monkeypatch):
    monkeypatch.setattr(f"hybridfjsp.models.bounds.proven.{source}", lambda *_: 2)
    later = hf.Maintenance("M", 5, 5, 1)  # so that a makespan of 2 is within the horizon
    job = hf.Job("J", [hf.Operation([hf.Mode("M", 1)])], due=1)
    violation = audit(hf.Instance([hf.Machine("M")], [job], maintenance=[later])).finding.violations[0]
    assert (violation.rule, violation.message.split()[0]) == ("bound", name)


def with_speeds(rule):
    """The first speed fits no shift."""
    modes = [hf.Mode("Mill", time, speed=str(time)) for time in (9, 5, 3)]
    jobs = [hf.Job(name, [hf.Operation(modes)]) for name in "ABC"]
    return shift_shop.shop(rule, jobs=jobs, setups=(), maintenance=[hf.Maintenance("Mill", 10, 12, 1)])


@pytest.mark.parametrize("shop", [with_speeds("fit"), with_speeds("pause"), with_speeds("run_on"), shift_shop.TROUBLED])
def test_our_decoder_passes_in_open_time(shop):
    assert audit(shop, samples=8).finding is None


def test_a_mode_that_fits_no_shift_is_refused():
    with pytest.raises(hf.InputError, match="never open for so long"):
        audit(with_speeds("fit"), chromosomes=[Chromosome([0, 1, 2], [0, 0, 0], [0, 1, 1])])


def test_a_decoder_that_knows_only_maintenance_gets_shifts_as_that():
    assert audit(with_speeds("fit"), decode, samples=8).finding is None


def test_a_finding_keeps_only_the_calendar_that_matters():
    shop = replace(shift_shop.TROUBLED, setups=(), maintenance=())
    finding = audit(shop, decode).finding
    small = finding.instance
    assert {violation.rule for violation in finding.violations} == {"duration"}
    assert (small.operation_count, small.calendar, small.jobs[0].weight, small.when_closed) == (1, (), 1, "pause")
    assert small.machines[0].shifts == shop.machines[0].shifts
    assert audit(small, decode, chromosomes=[finding.chromosome]).finding.violations == finding.violations


def test_bad_input_is_refused():
    for options in (
        {"samples": 0},
        {"time_limit": 0},
        {"time_limit": "1"},
        {"decoder": "name"},
        {"chromosomes": [Chromosome([0], [0], [0])]},
    ):
        with pytest.raises(hf.InputError):
            audit(SHOP, **options)
    with pytest.raises(hf.NoScheduleError, match="maintenance 1 and 2"):
        audit(replace(SHOP, maintenance=[hf.Maintenance(SHOP.machines[0].name, 0, 1, 5)] * 2))


def test_command_saves_a_finding_beside_the_users_files_and_replays_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "mine.py").write_text("def decode(instance, chromosome):\n    raise KeyError('gene')\n")
    (tmp_path / "audit-finding").write_text("notes")
    assert run(["audit", "demo", "--samples", "2"]) == 0
    assert run(["audit", "demo", "--decoder", "mine:decode"]) == 1
    assert (tmp_path / "audit-finding").read_text() == "notes"
    assert run(capsys.readouterr().out.splitlines()[-1].split()[1:]) == 1
    assert "KeyError at mine.py line 2" in capsys.readouterr().out
    for reference in ("mine", "mine:decod", "absent:decode", "absent.py:decode"):
        assert run(["audit", "demo", "--decoder", reference]) == 2


def spin():
    while True:
        pass


def chromosomes_tried(samples):
    seen = []
    assert audit(SHOP, lambda *case: seen.append(case[1]) or decode(*case), samples=samples, time_limit=None)
    return seen


@pytest.mark.skipif(not hasattr(os, "fork"), reason="a thread cannot be stopped")
@pytest.mark.parametrize("hang", [spin, lambda: sleep(600), lambda: sum(range(10**15))], ids=["loop", "sleep", "C"])
def test_a_hang_is_a_finding_and_leaves_no_process(hang, tmp_path):
    second = chromosomes_tried(2)[1]

    def decoder(instance, chromosome):
        (tmp_path / "pid").write_text(str(os.getpid()))
        return hang() if chromosome == second else decode(instance, chromosome)

    outcome = audit(SHOP, decoder, time_limit=1)
    assert (outcome.samples, outcome.finding.chromosome, outcome.finding.instance) == (2, second, SHOP)
    assert str(*outcome.finding.violations).startswith("hang: the decoder did not return within 1 s")
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


def test_without_a_limit_a_decoder_runs_in_the_callers_process():
    calls = []
    assert audit(SHOP, lambda *given: calls.append(given) or decode(*given), samples=3)
    assert len(calls) == 3


def test_without_fork_a_thread_stands_in(monkeypatch):
    monkeypatch.delattr(os, "fork", raising=False)
    assert audit(SHOP, decode, samples=2)
    assert audit(SHOP, lambda *_: sleep(5), time_limit=0.1).finding.violations[0].rule == "hang"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it would end the tests")
def test_a_decoder_that_ends_its_process_is_a_finding():
    finding = audit(SHOP, lambda *_: os._exit(7), time_limit=30).finding
    assert str(*finding.violations) == "crash: the decoder ended its process (exit status 7)"
    assert finding.instance.operation_count == 1


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs signals")
@pytest.mark.parametrize(
    ("ctrl_c", "limit", "status", "words"), [(0, "0.1", 1, "failed"), (1, "60", 130, "was interrupted")]
)
def test_command_saves_the_chromosome_of_a_hang(ctrl_c, limit, status, words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    press = f"time.sleep(0.1); os.kill({os.getpid()}, {signal.SIGINT:d})" if ctrl_c else "pass"
    (tmp_path / "stuck.py").write_text(f"import os, time\ndef decode(*_):\n    {press}\n    sum(range(10**15))\n")
    assert run(["audit", "demo", "--decoder", "stuck:decode", "--time-limit", limit]) == status
    said = capsys.readouterr().out
    assert f"stuck:decode {words} on chromosome 1." in said
    assert f"--time-limit {limit}" in said
    assert [read_chromosome(tmp_path / "audit-finding" / "chromosome.json", SHOP)] == chromosomes_tried(1)
